/** A singleton. Its cart is the current visitor's, and its audit trail the current request's. */
export class Checkout {
  #cart;
  #catalogue;
  #orders;
  #auditTrail;
  #events;
  /** Orders that are being stored, by their items, so that a double click joins the first click's. */
  #running = new Map();

  /**
   * @param {import('./cart.js').Cart} cart
   * @param {import('./catalogue.js').Catalogue} catalogue
   * @param {import('./orders.js').Orders} orders
   * @param {import('./audit.js').AuditTrail} auditTrail
   * @param {import('node:events').EventEmitter} events
   */
  constructor(cart, catalogue, orders, auditTrail, events) {
    this.#cart = cart;
    this.#catalogue = catalogue;
    this.#orders = orders;
    this.#auditTrail = auditTrail;
    this.#events = events;
  }

  /** @param {import('./orders.js').Customer} customer */
  placeOrder(customer) {
    const { items } = this.#cart;
    if (!this.#running.has(items)) {
      const order = this.#store(customer, items).finally(() => this.#running.delete(items));
      this.#running.set(items, order);
    }
    return this.#running.get(items);
  }

  /**
   * @param {import('./orders.js').Customer} customer
   * @param {import('./cart.js').Item[]} items
   */
  async #store(customer, items) {
    const { lines } = await this.#catalogue.quote(items);
    if (lines.length === 0) throw new Error('Nothing in the cart is for sale.');
    const order = await this.#orders.add(customer, lines);
    // Only now, so that a failure leaves the cart as it was.
    this.#cart.remove(items);
    this.#auditTrail.note(`Stored order ${order.id}`);
    this.#events.emit('order', order);
    return order;
  }
}
