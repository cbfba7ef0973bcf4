export class CatalogueController {
  #catalogue;

  /** @param {import('../shop/catalogue.js').Catalogue} catalogue */
  constructor(catalogue) {
    this.#catalogue = catalogue;
  }

  /** @type {import('express').RequestHandler} */
  async list(req, res) {
    res.render('catalogue', { products: await this.#catalogue.list() });
  }
}
