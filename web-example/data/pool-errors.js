/** pg reports a lost connection as an `error` event, which ends the process unless something listens. */
export class PoolErrors {
  /** @param {import('pg').Pool} pool */
  constructor(pool) {
    pool.on('error', (error) => console.error(`Lost an idle database connection: ${error.message}`));
    // For a borrowed connection, the query that fails reports it.
    pool.on('connect', (client) => client.on('error', () => {}));
  }
}
