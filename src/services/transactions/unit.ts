// Work that commits or rolls back as one: a whole transaction, or a NESTED part of it behind a savepoint.
import type { Connection } from '../sql/connection.js';
import { IllegalTransactionStateException } from '../sql/exceptions.js';
import { Gate, type Wait } from '../sql/gate.js';
import type { Synchronization } from './status.js';
import { rolledBack, type Transaction } from './transaction.js';

/** Milliseconds that a statement waits for a NESTED call which sends nothing, and for an open stream. */
const NESTED_PATIENCE = 30_000;
const STREAM_PATIENCE = 2000;

export interface Registered {
  readonly synchronization: Synchronization;
  /** It comes from a NESTED part that was rolled back. */
  readonly isUndone?: boolean;
}

/**
 * Statements take turns. A NESTED part keeps its parent's turn from its first statement to its end,
 * so that going back to its savepoint can undo nobody else's work.
 */
export class Unit {
  state: 'active' | 'committing' | 'rolling back' | 'committed' | 'rolled back' = 'active';
  rollbackOnly: { readonly why: string; readonly cause?: unknown } | undefined;
  /** The transactions of other libraries that have begun in it and not ended. */
  openGuards = 0;
  synchronizations: Registered[] = [];
  #isUsed = false;
  #savepoint: string | undefined;
  #ending: Promise<void> | undefined;
  readonly #turns = new Gate(1);
  readonly #children = new Set<Unit>();

  constructor(
    readonly transaction: Transaction,
    readonly name: string,
    readonly parent?: Unit,
  ) {
    if (parent) parent.#children.add(this);
  }

  /** Whether ending it needs the database. */
  get isUsed(): boolean {
    return this.#isUsed;
  }

  /** The caller may be another copy of the package, whose units could not reach this one's private members. */
  nest(name: string): Unit {
    this.checkActive();
    return new Unit(this.transaction, name, this);
  }

  checkActive(): void {
    if (this.state === 'active') return;
    throw new IllegalTransactionStateException(
      `This work has outlived the transaction of ${this.name}. Await it there, or give it a transaction of its own with REQUIRES_NEW or @Async.`,
    );
  }

  #wait(): Wait {
    const { transaction, name } = this;
    function giveUp(): Error | undefined {
      if (transaction.closeStream)
        return new IllegalTransactionStateException(
          `A cursor or stream has the connection of ${name}. Read it to its end, or close it, before the next statement.`,
        );
      if (performance.now() - transaction.idleSince < NESTED_PATIENCE) return undefined;
      return new IllegalTransactionStateException(
        `A NESTED call in ${name} has sent nothing for ${NESTED_PATIENCE / 1000} s while other work waits for its end. It must not await work that was started outside it.`,
      );
    }
    return { patience: STREAM_PATIENCE, giveUp };
  }

  /** Gives a promise unless a statement can be sent at once. */
  #takeTurn(): Promise<void> | undefined {
    this.#isUsed = true;
    const turn = this.#turns.enter(this.#turns.taken > 0 ? this.#wait() : undefined);
    return turn || this.parent || this.state !== 'active' ? this.#beginTurn(turn) : undefined;
  }

  /** What was given before a commit still runs. What was given before a rollback need not. */
  async #beginTurn(turn: Promise<void> | undefined): Promise<void> {
    if (turn) await turn;
    try {
      if (this.state !== 'committing') this.checkActive();
      if (this.parent && !this.#savepoint) await this.#openIn(this.parent);
    } catch (error) {
      this.#turns.leave();
      throw error;
    }
  }

  async #openIn(parent: Unit): Promise<void> {
    await parent.#takeTurn();
    try {
      if (this.state !== 'committing') this.checkActive();
      const savepoint = this.transaction.nextSavepoint();
      await this.#command(`SAVEPOINT ${savepoint}`);
      this.#savepoint = savepoint;
    } catch (error) {
      parent.#turns.leave();
      throw error;
    }
  }

  #command(sql: string): Promise<unknown> {
    return this.transaction.perform((connection) => connection.query(sql));
  }

  async send<T>(work: (connection: Connection) => Promise<T>): Promise<T> {
    if (this.transaction.failure && this.state === 'active') throw this.transaction.failure;
    this.checkActive();
    const wait = this.#takeTurn();
    if (wait) await wait;
    try {
      return await this.transaction.perform(work);
    } finally {
      this.#turns.leave();
    }
  }

  /** Gives a promise only if it has sent something. A commit that turns into a rollback is an error, and so is the commit of a part that has outlived its parent. */
  end(commits: boolean): Promise<void> | undefined {
    if (this.state !== 'active') {
      if (commits) this.parent!.checkActive();
      return this.#ending;
    }
    // From here on it takes no statement, so none can slip in beside the COMMIT.
    this.state = commits && !this.rollbackOnly ? 'committing' : 'rolling back';
    for (const child of this.#children) if (child.state === 'active') void child.end(false);
    if (this.#isUsed) return (this.#ending = this.#end(commits));
    try {
      if (commits) this.#checkMayCommit();
      this.#settle(commits);
    } catch (error) {
      this.#settle(false);
      throw error;
    } finally {
      if (!this.parent) this.transaction.forget();
    }
    return undefined;
  }

  #checkMayCommit(): void {
    this.transaction.check();
    if (this.rollbackOnly) throw rolledBack(this.name, this.rollbackOnly.why, this.rollbackOnly.cause);
    if (this.openGuards > 0) throw rolledBack(this.name, "a library's own transaction in it had not ended", undefined);
  }

  async #end(commits: boolean): Promise<void> {
    const { transaction, parent } = this;
    if (!parent || this.#savepoint) transaction.closeStream?.();
    await this.#turns.enter();
    try {
      if (commits) this.#checkMayCommit();
      await (commits ? (parent ? this.#release() : transaction.commit()) : this.#rollBack());
      this.#settle(commits);
    } catch (error) {
      await this.#rollBack();
      this.#settle(false);
      throw error;
    } finally {
      if (parent && this.#savepoint) parent.#turns.leave();
      this.#turns.leave();
    }
  }

  async #release(): Promise<void> {
    if (!this.#savepoint) return;
    const { firstError } = this.transaction;
    await this.#command(`RELEASE SAVEPOINT ${this.#savepoint}`).catch((error: unknown) => {
      throw this.transaction.failure ?? rolledBack(this.name, 'a statement in it had failed', firstError ?? error);
    });
  }

  async #rollBack(): Promise<void> {
    const { transaction } = this;
    if (!this.parent) return transaction.rollback();
    if (!this.#savepoint || transaction.failure) return;
    try {
      await this.#command(`ROLLBACK TO SAVEPOINT ${this.#savepoint}`);
      transaction.firstError = undefined;
      await this.#command(`RELEASE SAVEPOINT ${this.#savepoint}`);
    } catch (error) {
      transaction.fail(rolledBack(transaction.name, `the work of ${this.name} could not be undone`, error));
    }
  }

  #settle(isCommitted: boolean): void {
    const { parent } = this;
    this.state = isCommitted ? 'committed' : 'rolled back';
    if (!parent) return;
    parent.#children.delete(this);
    for (const each of this.synchronizations.splice(0))
      parent.synchronizations.push(isCommitted ? each : { ...each, isUndone: true });
  }
}
