import { httpError } from '../web/errors.js';
import { field } from '../web/forms.js';
import { Page } from './page.js';

export class CartController extends Page {
  maxQuantity = 20;
  #cart;
  #catalogue;
  #auditTrail;

  /**
   * @param {import('../shop/cart.js').Cart} cart
   * @param {import('../shop/catalogue.js').Catalogue} catalogue
   * @param {import('../shop/audit.js').AuditTrail} auditTrail
   */
  constructor(cart, catalogue, auditTrail) {
    super();
    this.#cart = cart;
    this.#catalogue = catalogue;
    this.#auditTrail = auditTrail;
  }

  /** @type {import('./page.js').Action} */
  async get(req, res) {
    Object.assign(res.locals, await this.#catalogue.quote(this.#cart.items), { maxQuantity: this.maxQuantity });
    return 'cart';
  }

  /** @type {import('./page.js').Action} */
  post(req, res) {
    const text = field(req, 'quantity').trim();
    return this.change(req, res, () => (/^\d+$/.test(text) ? Number(text) : NaN), '/cart');
  }

  /**
   * @param {import('express').Request} req
   * @param {import('express').Response} res
   * @param {(quantity: number) => number} change
   * @param {string} nextPage
   */
  async change(req, res, change, nextPage) {
    const productId = field(req, 'product');
    if (!(await this.#catalogue.has(productId))) throw httpError(404);

    // No await between reading and writing: a visitor's overlapping requests share this cart.
    const quantity = change(this.#cart.quantityOf(productId));
    if (Number.isNaN(quantity) || quantity > this.maxQuantity) {
      res.locals.problem = res.locals.message('cart.badQuantity', this.maxQuantity);
      return this.get(req, res.status(422));
    }
    this.#cart.set(productId, quantity);
    this.#auditTrail.note(`Cart has ${quantity} × ${productId}`);
    res.redirect(303, nextPage);
  }
}

export class AddToCartController extends Page {
  #cartController;

  /** @param {CartController} cartController */
  constructor(cartController) {
    super();
    this.#cartController = cartController;
  }

  /** @type {import('./page.js').Action} */
  post(req, res) {
    return this.#cartController.change(req, res, (quantity) => quantity + 1, `/#${field(req, 'product')}`);
  }
}
