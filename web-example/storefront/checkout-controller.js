import { field } from '../web/forms.js';
import { Page } from './page.js';

/** Control characters (\p{Cc}) are refused, except for the line breaks of an address. */
const RULES = {
  name: /^\P{Cc}{1,100}$/u,
  email: /^[^\s@\p{Cc}]{1,64}@[^\s@\p{Cc}]{1,189}$/u,
  address: /^[\P{Cc}\r\n]{1,300}$/u,
};
const FIELDS = Object.keys(RULES);

export class CheckoutController extends Page {
  #cart;
  #catalogue;
  #checkout;

  /**
   * @param {import('../shop/cart.js').Cart} cart
   * @param {import('../shop/catalogue.js').Catalogue} catalogue
   * @param {import('../shop/checkout.js').Checkout} checkout
   */
  constructor(cart, catalogue, checkout) {
    super();
    this.#cart = cart;
    this.#catalogue = catalogue;
    this.#checkout = checkout;
  }

  /** @type {import('./page.js').Action} */
  get(req, res) {
    if (this.#cart.count === 0) return res.redirect(303, '/cart');
    return this.#form(res, {}, []);
  }

  /** @type {import('./page.js').Action} */
  async post(req, res) {
    if (this.#cart.count === 0) return res.redirect(303, '/cart');
    const customer = Object.fromEntries(FIELDS.map((name) => [name, field(req, name).trim()]));
    const invalid = FIELDS.filter((name) => !RULES[name].test(customer[name]));
    if (invalid.length > 0) return this.#form(res.status(422), customer, invalid);

    const { id, name, total } = await this.#checkout.placeOrder(customer);
    req.session.receipt = { id, name, total };
    res.redirect(303, '/thanks');
  }

  /**
   * @param {import('express').Response} res
   * @param {Record<string, string>} customer What the visitor has typed.
   * @param {string[]} invalid
   */
  async #form(res, customer, invalid) {
    Object.assign(res.locals, await this.#catalogue.quote(this.#cart.items), { customer, invalid });
    return 'checkout';
  }
}

export class ThanksController extends Page {
  /** @type {import('./page.js').Action} */
  get(req, res) {
    if (!req.session.receipt) return res.redirect(303, '/');
    res.locals.receipt = req.session.receipt;
    return 'thanks';
  }
}
