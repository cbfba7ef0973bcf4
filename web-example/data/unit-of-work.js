/** One request's connection from the pool. Through a scoped proxy, its async methods wait for `borrow()`. */
export class UnitOfWork {
  #pool;
  /** @type {import('pg').PoolClient | undefined} */
  #client;
  /** Queries and transactions that have not finished. */
  #unfinished = 0;

  /** @param {import('pg').Pool} pool */
  constructor(pool) {
    this.#pool = pool;
  }

  async borrow() {
    this.#client = await this.#pool.connect();
  }

  /**
   * @param {string} sql
   * @param {unknown[]} [values]
   */
  async query(sql, values) {
    if (!this.#client) throw new Error('The request has ended, and its connection is back in the pool.');
    return this.#track(() => this.#client.query(sql, values));
  }

  /**
   * Commits before it returns, so a response never confirms what is not stored.
   *
   * @template T
   * @param {(transaction: import('./database.js').Queryable) => Promise<T>} work
   */
  async transaction(work) {
    return this.#track(async () => {
      await this.query('BEGIN');
      try {
        const result = await work(this);
        await this.query('COMMIT');
        return result;
      } catch (error) {
        // ROLLBACK fails only where the connection is gone, and the first error says more.
        await this.query('ROLLBACK').catch(() => {});
        throw error;
      }
    });
  }

  /** A connection that is still busy is closed, which rolls back its transaction, rather than lent again. */
  release() {
    this.#client.release(this.#unfinished > 0);
    this.#client = undefined;
  }

  async #track(work) {
    this.#unfinished++;
    try {
      return await work();
    } finally {
      this.#unfinished--;
    }
  }
}
