// Sends work to the current transaction, or where there is none, to a connection of its own.
import type { Connection } from '../sql/connection.js';
import type { Database } from '../sql/database.js';
import { IllegalTransactionStateException } from '../sql/exceptions.js';
import { controlsIn, leavesOpen, type Control } from '../sql/text/control.js';
import { definitionOf } from './definition.js';
import { currentUnit, enclosing } from './frames.js';
import { propagate } from './propagation.js';
import type { Unit } from './unit.js';

export function connectApart(database: Database): Promise<Connection> {
  return database.acquire(enclosing(database).filter(({ isHolding }) => isHolding));
}

export function refuseControl({ command, kind }: Control, unit: Unit): never {
  const why = kind === 'settings' ? 'would change it' : 'would end it';
  throw new IllegalTransactionStateException(
    `${command} is refused in the transaction of ${unit.name}, because it ${why}. Send it outside any transaction.`,
  );
}

const isSavepoint = ({ kind }: Control): boolean => kind === 'savepoint' || kind === 'release' || kind === 'undo';

type Work<T> = (connection: Connection) => Promise<T>;

export function withConnection<T>(database: Database, sql: string, work: Work<T>): Promise<T> {
  try {
    const [unit, controls] = [currentUnit(database), controlsIn(sql, database.driver.dialect)];
    if (!unit) return withOwnConnection(database, controls, work);
    for (const control of controls)
      if (!isSavepoint(control) && control.kind !== 'settings') refuseControl(control, unit);
    return unit.send(work);
  } catch (error) {
    return Promise.reject(error);
  }
}

async function withOwnConnection<T>(database: Database, controls: readonly Control[], work: Work<T>): Promise<T> {
  if (leavesOpen(controls))
    throw new IllegalTransactionStateException(
      'A transaction cannot be begun by a statement, since the next one may get another connection. Use @Transactional or a TransactionTemplate.',
    );
  const connection = await connectApart(database);
  let mayBeOpen = controls.some(({ kind }) => kind === 'begin' || kind === 'settings');
  try {
    const result = await work(connection);
    mayBeOpen &&= controls.at(-1)!.kind === 'settings';
    return result;
  } finally {
    await connection.release(mayBeOpen);
  }
}

const REQUIRED = definitionOf({});

/** In the current transaction, or else in one of its own. */
export async function atomically<T>(database: Database, name: string, work: () => Promise<T>): Promise<T> {
  return currentUnit(database)
    ? work()
    : (propagate({ database, policy: {}, definition: REQUIRED, name }, work) as Promise<T>);
}
