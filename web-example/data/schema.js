import { readFile } from 'node:fs/promises';

export class Schema {
  #dataSource;

  /** @param {import('./database.js').Queryable} dataSource */
  constructor(dataSource) {
    this.#dataSource = dataSource;
  }

  async create() {
    await this.#dataSource.query(await readFile(new URL('schema.sql', import.meta.url), 'utf8'));
  }
}
