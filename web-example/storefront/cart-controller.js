import { field } from '../web/forms.js';

export class CartController {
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
    this.#cart = cart;
    this.#catalogue = catalogue;
    this.#auditTrail = auditTrail;
  }

  /** @type {import('express').RequestHandler} */
  async show(req, res) {
    res.render('cart', { ...(await this.#catalogue.quote(this.#cart.items)), maxQuantity: this.maxQuantity });
  }

  /** @type {import('express').RequestHandler} */
  async add(req, res) {
    await this.#change(req, res, (quantity) => quantity + 1, `/#${field(req, 'product')}`);
  }

  /** @type {import('express').RequestHandler} */
  async update(req, res) {
    const text = field(req, 'quantity').trim();
    await this.#change(req, res, () => (/^\d+$/.test(text) ? Number(text) : NaN), '/cart');
  }

  /**
   * @param {import('express').Request} req
   * @param {import('express').Response} res
   * @param {(quantity: number) => number} change
   * @param {string} nextPage
   */
  async #change(req, res, change, nextPage) {
    const productId = field(req, 'product');
    if (!(await this.#catalogue.has(productId))) return res.status(404).render('error', { code: 'error.notFound' });

    // No await between reading and writing: a visitor's overlapping requests share this cart.
    const quantity = change(this.#cart.quantityOf(productId));
    if (Number.isNaN(quantity) || quantity > this.maxQuantity) {
      res.locals.problem = res.locals.message('cart.badQuantity', this.maxQuantity);
      return this.show(req, res.status(422));
    }
    this.#cart.set(productId, quantity);
    this.#auditTrail.note(`Cart has ${quantity} × ${productId}`);
    res.redirect(303, nextPage);
  }
}
