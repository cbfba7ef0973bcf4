/**
 * @typedef {object} Queryable
 * @property {(sql: string, values?: unknown[]) => Promise<{ rows: any[] }>} query
 */

/**
 * What the shop needs of a database.
 *
 * @typedef {object} Database
 * @property {Queryable['query']} query
 * @property {<T>(work: (transaction: Queryable) => Promise<T>) => Promise<T>} transaction
 */

export {};
