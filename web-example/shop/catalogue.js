/** @typedef {{ id: string, colour: string, listPrice: number, price: number }} Product */
/** @typedef {Product & { quantity: number }} Line */

export class Catalogue {
  #database;
  #pricing;

  /**
   * @param {import('../data/database.js').Database} database
   * @param {import('./pricing.js').Pricing} pricing
   */
  constructor(database, pricing) {
    this.#database = database;
    this.#pricing = pricing;
  }

  /** @returns {Promise<Product[]>} */
  async list() {
    const { rows } = await this.#database.query('SELECT id, colour, price FROM products ORDER BY position');
    return rows.map((row) => ({ ...row, listPrice: row.price, price: this.#pricing.priceOf(row.price) }));
  }

  /** @param {string} id */
  async has(id) {
    return (await this.list()).some((product) => product.id === id);
  }

  /**
   * What these items cost today.
   *
   * @param {import('./cart.js').Item[]} items
   * @returns {Promise<{ lines: Line[], total: number }>}
   */
  async quote(items) {
    const quantities = new Map(items.map(({ productId, quantity }) => [productId, quantity]));
    const lines = (await this.list())
      .map((product) => ({ ...product, quantity: quantities.get(product.id) ?? 0 }))
      .filter(({ quantity }) => quantity > 0);
    return { lines, total: lines.reduce((sum, { price, quantity }) => sum + price * quantity, 0) };
  }
}
