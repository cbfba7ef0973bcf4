import { Page } from './page.js';

export class CatalogueController extends Page {
  #catalogue;

  /** @param {import('../shop/catalogue.js').Catalogue} catalogue */
  constructor(catalogue) {
    super();
    this.#catalogue = catalogue;
  }

  /** @type {import('./page.js').Action} */
  async get(req, res) {
    res.locals.products = await this.#catalogue.list();
    return 'catalogue';
  }
}
