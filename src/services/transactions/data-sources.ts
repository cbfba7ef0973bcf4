// The one Database of each data source, so that all who use a pool share its transactions.
import { ContextError } from '../../core/errors/context-error.js';
import { messageOf } from '../../core/errors/secrets.js';
import { kindOf } from '../../core/expression/values.js';
import { targetOf } from '../../core/builtins/advice-chain.js';
import { shared } from '../../core/runtime/copies.js';
import { Database } from '../sql/database.js';
import { mysqlDriver, mysqlPoolOf } from '../sql/drivers/mysql2.js';
import { isPgPool, pgDriver } from '../sql/drivers/pg.js';
import { isPglite, pgliteDriver } from '../sql/drivers/pglite.js';
import { makeTakeTurns } from './pglite-turns.js';

/** A pool of pg, a pool of mysql2, or a PGlite. */
export type DataSource = object;

const databases = shared('databases', () => new WeakMap<object, Database>());

function open(source: object): Database | undefined {
  if (isPgPool(source)) {
    const onIdleLoss = (error: unknown): void =>
      void database.logger.warn(`An idle database connection was lost: ${messageOf(error)}`);
    const database: Database = new Database(source, pgDriver(source, onIdleLoss));
    return database;
  }
  if (isPglite(source)) {
    const database = new Database(source, pgliteDriver(source));
    // It sends statements of its own as it starts.
    source.waitReady.then(() => makeTakeTurns(database)).catch(() => undefined);
    return database;
  }
  const pool = mysqlPoolOf(source);
  return pool && (databases.get(pool) ?? new Database(pool, mysqlDriver(pool)));
}

export function findDatabase(dataSource: unknown): Database | undefined {
  if (typeof dataSource !== 'object' || dataSource === null) return undefined;
  const source = targetOf(dataSource);
  const known = databases.get(source);
  if (known) return known;
  const database = open(source);
  if (database) databases.set(source, database).set(database.source, database);
  return database;
}

/** `user` is who needs it, for the error. */
export function databaseOf(dataSource: unknown, user: string): Database {
  const database = findDatabase(dataSource);
  if (database) return database;
  const given = dataSource === undefined ? 'none' : (Object(dataSource).constructor?.name ?? kindOf(dataSource));
  throw new ContextError('DATA_SOURCE_INVALID', `${user} needs a dataSource, and was given ${given}.`, {
    fix: 'Give it a pool of pg, a pool of mysql2, or a PGlite. A single client will not do.',
  });
}

/** Makes a stand-in count as the data source behind it. */
export function standFor<T extends object>(standIn: T, database: Database): T {
  databases.set(standIn, database);
  return standIn;
}
