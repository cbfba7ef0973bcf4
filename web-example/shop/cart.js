/** @typedef {{ productId: string, quantity: number }} Item */

/** One visitor's cart. Its state is in plain fields, so any session store can keep it. */
export class Cart {
  /**
   * Replaced by a new array at each change.
   *
   * @type {Item[]}
   */
  items = [];

  get count() {
    return this.items.reduce((sum, { quantity }) => sum + quantity, 0);
  }

  /** @param {string} productId */
  quantityOf(productId) {
    return this.items.find((item) => item.productId === productId)?.quantity ?? 0;
  }

  /**
   * @param {string} productId
   * @param {number} quantity Zero removes the product.
   */
  set(productId, quantity) {
    this.items = this.items.filter((item) => item.productId !== productId);
    if (quantity > 0) this.items.push({ productId, quantity });
  }

  /** @param {Item[]} items */
  remove(items) {
    for (const { productId, quantity } of items) this.set(productId, this.quantityOf(productId) - quantity);
  }
}
