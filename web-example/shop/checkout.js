/** A singleton. Its cart is the current visitor's, and its audit trail the current request's. */
export class Checkout {
  #cart;
  #catalogue;
  #orders;
  #auditTrail;

  /**
   * @param {import('./cart.js').Cart} cart
   * @param {import('./catalogue.js').Catalogue} catalogue
   * @param {import('./orders.js').Orders} orders
   * @param {import('./audit.js').AuditTrail} auditTrail
   */
  constructor(cart, catalogue, orders, auditTrail) {
    this.#cart = cart;
    this.#catalogue = catalogue;
    this.#orders = orders;
    this.#auditTrail = auditTrail;
  }

  /** @param {import('./orders.js').Customer} customer */
  async placeOrder(customer) {
    // Taken before the first await, so that a double click cannot order the same items twice.
    const items = this.#cart.takeAll();
    let order;
    try {
      const { lines } = await this.#catalogue.quote(items);
      if (lines.length === 0) throw new Error('Nothing in the cart is for sale.');
      order = await this.#orders.add(customer, lines);
    } catch (error) {
      this.#cart.putBack(items);
      this.#auditTrail.note('Could not store an order');
      throw error;
    }
    this.#auditTrail.note(`Stored order ${order.id}`);
    return order;
  }
}
