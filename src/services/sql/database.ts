// A data source as this library uses it: who waits for a connection, for how long, and when it is in vain.
import { within } from '../../core/container/destruction.js';
import type { Logger } from '../../core/errors/logger.js';
import { messageOf } from '../../core/errors/secrets.js';
import { outsideTransactions } from '../../core/runtime/ambient.js';
import { Connection } from './connection.js';
import type { Driver } from './drivers/driver.js';
import { CannotGetJdbcConnectionException } from './exceptions.js';
import { Gate } from './gate.js';

/** A transaction that has a connection, and cannot give it back before the caller is done. */
export interface Holder {
  readonly name: string;
  /** It may end first after all, by its timeout or because it has not awaited the caller. */
  readonly isHolding: boolean;
}

const USUAL_WAIT = 30_000;
/** For the work that still runs when a pool is closed. */
const CLOSING_PATIENCE = 5000;

export class Database {
  /** The longest wait for a connection, in milliseconds. */
  waitLimit: number;
  logger: Logger = console;
  readonly #gate: Gate;
  readonly #held = new Set<Connection>();
  /** For each holder, how many calls below it are waiting. */
  readonly #blocked = new Map<Holder, number>();
  #onIdle: (() => void) | undefined;
  #closing: Promise<void> | undefined;
  #isClosed = false;

  constructor(
    readonly source: object,
    readonly driver: Driver,
  ) {
    this.waitLimit = driver.waitLimit ?? USUAL_WAIT;
    this.#gate = new Gate(driver.size);
  }

  async acquire(holders: readonly Holder[] = [], limit: number = this.waitLimit): Promise<Connection> {
    const deadline = performance.now() + limit;
    const giveUp = (): Error =>
      new CannotGetJdbcConnectionException(
        `No connection came within ${Math.ceil(limit)} ms, from a pool of ${this.driver.size}. Keep transactions short, or enlarge the pool.`,
      );
    this.#block(holders, 1);
    try {
      const blocked = holders.length > 0 ? [...this.#blocked.keys()].filter(({ isHolding }) => isHolding) : [];
      if (blocked.length >= this.driver.size) throw this.starvedBy(blocked);
      // Whoever has a connection already frees two by finishing, and so goes first.
      const turn = this.#gate.enter({ isUrgent: holders.length > 0, patience: limit, giveUp });
      if (turn) await turn;
    } finally {
      this.#block(holders, -1);
    }
    if (limit === Infinity || this.driver.hasIdle?.()) return await this.#connect();
    // Others may use the pool too, and a server may not answer.
    const connecting = this.#connect();
    if (await within(Math.max(1, deadline - performance.now()), connecting)) return connecting;
    connecting.then((late) => late.release()).catch(() => undefined);
    throw giveUp();
  }

  /** Whether this is the driver's own object, and no stand-in. */
  isSource(value: object): boolean {
    return value === this.source || (value as { pool?: unknown }).pool === this.source;
  }

  starvedBy(holders: readonly Holder[]): Error {
    const names = [...new Set(holders.map(({ name }) => name))].join(', ');
    const pool =
      this.driver.kind === 'pglite' ? "PGlite's one connection" : `Every connection of the pool of ${this.driver.size}`;
    return new CannotGetJdbcConnectionException(
      `${pool} is held by a transaction (${names}) that waits for a second one, as REQUIRES_NEW and NOT_SUPPORTED do. Use NESTED, do that work after the commit, or give it a pool of its own.`,
    );
  }

  #block(holders: readonly Holder[], change: number): void {
    for (const holder of holders) {
      const count = (this.#blocked.get(holder) ?? 0) + change;
      if (count > 0) this.#blocked.set(holder, count);
      else this.#blocked.delete(holder);
    }
  }

  async #connect(): Promise<Connection> {
    let connection: Connection | undefined;
    // The end of a connection can come in the packet that opens it.
    const early: unknown[] = [];
    const onLost = (error: unknown): void => (connection ? connection.lose(error) : void early.push(error));
    try {
      if (this.#isClosed) throw new Error('the pool has been closed');
      // A socket keeps the async context in which it was opened, and hands it to other callers' callbacks.
      const session = await outsideTransactions(() => this.driver.connect(onLost));
      connection = new Connection(session, () => (this.#held.delete(connection!), this.#leave()));
      this.#held.add(connection);
      early.forEach(onLost);
      return connection;
    } catch (cause) {
      this.#leave();
      const why = messageOf(cause) || String((cause as { code?: string }).code);
      throw new CannotGetJdbcConnectionException(`Could not connect to the database: ${why}`, { cause });
    }
  }

  #leave(): void {
    this.#gate.leave();
    if (this.#gate.taken === 0) this.#onIdle?.();
  }

  /** Lets running work finish. What takes too long loses its connection, and so is rolled back. */
  close(): Promise<void> {
    return (this.#closing ??= this.#close());
  }

  async #close(): Promise<void> {
    if (this.#gate.taken > 0) await within(CLOSING_PATIENCE, new Promise<void>((resolve) => (this.#onIdle = resolve)));
    this.#isClosed = true;
    await Promise.all(
      [...this.#held].map((connection) => {
        const interrupted = connection.session.interrupt();
        connection.lose(new Error('the pool has been closed'));
        return Promise.all([interrupted, connection.release()]);
      }),
    );
    await this.driver.close();
  }
}
