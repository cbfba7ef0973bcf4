/** An interceptor that counts the visit, and gives the views what every page of the storefront shows. */
export class PageFrame {
  #visits;
  #cart;
  #pricing;

  /**
   * @param {import('../shop/visits.js').Visits} visits
   * @param {import('../shop/cart.js').Cart} cart
   * @param {import('../shop/pricing.js').Pricing} pricing
   */
  constructor(visits, cart, pricing) {
    this.#visits = visits;
    this.#cart = cart;
    this.#pricing = pricing;
  }

  /**
   * @param {import('express').Request} req
   * @param {import('express').Response} res
   */
  preHandle(req, res) {
    if (req.method === 'GET') this.#visits.record();
    res.locals.visits = this.#visits.count;
    res.locals.cart = this.#cart;
    res.locals.percentOff = this.#pricing.percentOff;
    return true;
  }
}
