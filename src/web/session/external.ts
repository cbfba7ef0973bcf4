import type { Request } from 'express';
import type { Store } from '../../container/store.js';
import { logError } from '../../errors/logger.js';
import type { PlannedBean } from '../../plan/model.js';
import type { RequestScope, SessionAccess } from '../request/scope.js';
import { claimCookie, sessionOf } from './claim.js';
import type { Entry } from './entry.js';
import { sessionEnded, type Generation } from './generation.js';
import { FIELD, storeFailed, tooLarge } from './record.js';
import { gateResponse } from './response-gate.js';
import { recordOf, type Tracker } from './tracker.js';

const SAFE_METHODS = new Set(['GET', 'HEAD', 'OPTIONS', 'TRACE']);

/** One request's use of a session in an external store. */
export class ExternalAccess implements SessionAccess {
  #entry: Entry;
  #session: object;
  #generation: Generation | undefined;
  #leaveTurn: (() => void) | undefined;
  #saving: Promise<void> | undefined;
  #gated = false;
  #failed = false;

  constructor(
    private readonly tracker: Tracker,
    private readonly scope: RequestScope,
    private readonly req: Request,
    private readonly fail: (error: unknown) => void,
  ) {
    this.#entry = tracker.pin(req.sessionID);
    this.#session = req.session;
  }

  /** What must happen before the handler runs, if anything. */
  prepare(): Promise<void> | undefined {
    const { tracker, req, scope } = this;
    const wantsTurn = tracker.backend.acquire && (!scope.res || !SAFE_METHODS.has(req.method));
    const mayBeStale = scope.res && req.headers.cookie && !tracker.hasSeen(this.#session);
    if (!mayBeStale && !(wantsTurn && tracker.loaded.has(this.#session))) return undefined;
    return (async () => {
      if (mayBeStale) await this.#readAgain();
      if (!wantsTurn || !tracker.loaded.has(this.#session)) return;
      this.#leaveTurn = await this.#entry.joinTurn();
      if (scope.state === 'open') this.#gate();
      else this.#giveUpTurn();
    })().catch((error: unknown) => Promise.reject(storeFailed(error)));
  }

  async #readAgain(): Promise<void> {
    const record = await this.tracker.backend.read(this.#entry.id);
    if (record || FIELD in this.#session) this.tracker.loaded.add(this.#session);
    if (record) this.#entry.observe(record[FIELD]);
    else if (this.tracker.loaded.has(this.#session)) this.#entry.dead = true;
  }

  storeFor(bean: PlannedBean): Store {
    const session = sessionOf(this.req, bean);
    if (session !== this.#session && this.req.sessionID !== this.#entry.id) {
      // The session has been regenerated.
      this.#giveUpTurn();
      this.#entry.unpin();
      this.#entry = this.tracker.pin(this.req.sessionID);
      this.#generation = undefined;
    }
    this.#session = session;
    if (this.#entry.dead) throw sessionEnded(bean);
    if (!this.#generation) {
      if (!this.tracker.loaded.has(session)) claimCookie(this.scope, bean);
      this.#generation = this.#entry.generationFor(this.scope.host);
      this.#gate();
    }
    return this.#generation.store;
  }

  #gate(): void {
    const { res } = this.scope;
    if (res && !this.#gated)
      gateResponse(res, { save: () => this.#save(), opened: () => this.#giveUpTurn(), replace: this.fail });
    this.#gated = true;
  }

  #giveUpTurn(): void {
    this.#leaveTurn?.();
    this.#leaveTurn = undefined;
  }

  /** Writes the beans if they have changed. A failure is logged here, whatever the caller makes of it. */
  #save(): Promise<void> | undefined {
    // Beans that were carried over to a new id may have been changed through a reference taken before.
    if (this.#generation && this.#entry.dead && this.req.session && this.req.sessionID !== this.#entry.id)
      this.storeFor(this.scope.host.sessions.beans[0]!);
    const [entry, generation] = [this.#entry, this.#generation];
    if (!generation || entry.dead || this.#failed || this.scope.state === 'ended') return undefined;
    let saving: Promise<void>;
    try {
      if (!generation.changes()) return undefined;
      saving = this.#write(entry, generation);
    } catch (error) {
      saving = Promise.reject(error);
    }
    return (this.#saving = saving.catch((cause: unknown) => {
      const error = storeFailed(cause);
      this.#failed = true;
      entry.discard(generation);
      if (!this.tracker.loaded.has(this.#session)) Reflect.deleteProperty(this.#session, FIELD);
      logError(this.scope.host.logger, error);
      throw error;
    }));
  }

  async #write(entry: Entry, generation: Generation): Promise<void> {
    const { tracker } = this;
    const session = this.#session;
    const leave = this.#leaveTurn || !tracker.loaded.has(session) ? undefined : await entry.joinTurn();
    try {
      await entry.enqueue(async () => {
        // An overlapping request may have written these changes by now.
        const changes = entry.dead ? undefined : generation.changes();
        if (!changes) return;
        const limit = this.scope.host.sessions.maxStateBytes;
        if (Object.values(changes.stored.beans).reduce((sum, state) => sum + Buffer.byteLength(state), 0) > limit)
          throw tooLarge(limit);
        (session as { touch?(): void }).touch?.();
        const record = recordOf(session);
        generation.writing = true;
        await tracker.backend
          .writeBeans(entry.id, changes.stored, tracker.loaded.has(session) ? undefined : record, record)
          .finally(() => (generation.writing = false));
        changes.commit();
        entry.observe(changes.stored);
        tracker.loaded.add(session);
      });
    } finally {
      leave?.();
    }
  }

  release(): Promise<void> | undefined {
    const done = (): undefined => {
      this.#giveUpTurn();
      this.#entry.unpin();
      return undefined;
    };
    // What changed after the response had gone is stored too.
    const last = this.#saving ? this.#saving.then(() => this.#save()) : this.#save();
    return last ? last.then(done, done) : done();
  }
}
