const ignore = () => {};

/** pg reports a lost connection as an `error` event, which ends the process unless something listens. */
export class PoolErrors {
  /** @param {import('pg').Pool} pool */
  constructor(pool) {
    pool.on('error', (error) => console.error(`Lost an idle database connection: ${error.message}`));
    // While a connection is borrowed, the query that fails reports it.
    pool.on('acquire', (client) => client.on('error', ignore));
    pool.on('release', (_, client) => client.off('error', ignore));
  }
}
