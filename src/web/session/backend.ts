import type { Store as SessionStore } from 'express-session';
import { outside } from '../request/storage.js';
import { FIELD, conflict, revisionOf, type SessionRecord, type StoredBeans } from './record.js';

/** The right to change a session, which one process has at a time. */
export interface Lease {
  /** The session as it stands now that nobody else can change it. Undefined if it has ended. */
  readonly current: { readonly stored: unknown } | undefined;
  /** Renews the lease. False if another process is waiting for it, or has it by now. */
  isUncontested(): Promise<boolean>;
  release(): Promise<void>;
}

/** How sessions are written, so that neither the beans nor the rest of the record undo the other. */
export interface Backend {
  read(id: string): Promise<SessionRecord | undefined>;
  /** Writes only if the revision before this one is what is stored. `record` is the request's, and starts a session that is `fresh`. */
  writeBeans(id: string, stored: StoredBeans, record: SessionRecord, fresh: boolean): Promise<void>;
  /** Keeps the stored beans. Unless `fresh`, it does not bring back a session that has ended. */
  writeRecord(id: string, record: SessionRecord, fresh: boolean): Promise<void>;
  touch(id: string, record: SessionRecord): Promise<unknown>;
  /** A touch that nobody need wait for: it is one step, which can neither undo a write nor bring a session back. */
  renew?(id: string, record: SessionRecord): Promise<unknown>;
  /** Returns what was removed. */
  remove(id: string): Promise<SessionRecord | undefined>;
  acquire?(id: string): Promise<Lease>;
  /** Whether the store is working on a `read` of this session. */
  isReading?(id: string): boolean;
}

/** Under this key a store offers a backend of its own. */
export const BACKEND = Symbol.for('express-spring-context.sessionBackend');

export const ENDED = 'the session ended while the request was running';
export const OVERTAKEN = 'another request changed them first';

type Callback = (error?: unknown, result?: unknown) => void;

/** For any express-session store. It reads before it writes, which is exact within one process and a close check across several. */
export function genericBackend(store: SessionStore): Backend {
  const [get, set, destroy, touch] = (['get', 'set', 'destroy', 'touch'] as const).map((name) => {
    const method = store[name] as ((...args: unknown[]) => void) | undefined;
    return (
      method &&
      ((...args: unknown[]) =>
        new Promise<unknown>((resolve, reject) => {
          const callback: Callback = (error, result) =>
            error && (error as { code?: string }).code !== 'ENOENT' ? reject(error) : resolve(result);
          outside(() => method.call(store, ...args, callback));
        }))
    );
  });
  const reading = new Set<string>();
  async function read(id: string): Promise<SessionRecord | undefined> {
    reading.add(id);
    return ((await get!(id).finally(() => reading.delete(id))) as SessionRecord | null) ?? undefined;
  }
  return {
    read,
    isReading: (id) => reading.has(id),
    async writeBeans(id, stored, record, fresh) {
      const current = (await read(id)) ?? (fresh ? record : undefined);
      if (!current) throw conflict(ENDED);
      if (revisionOf(current[FIELD]) !== stored.revision - 1) throw conflict(OVERTAKEN);
      // Stores take the time to live from the cookie, and the request's is the one that has been renewed.
      await set!(id, { ...current, cookie: record['cookie'], [FIELD]: stored });
    },
    async writeRecord(id, record, fresh) {
      const current = await read(id);
      if (current || fresh)
        await set!(id, current && FIELD in current ? { ...record, [FIELD]: current[FIELD] } : record);
    },
    async touch(id, record) {
      // Some stores touch by writing the whole record, so they are given the one that they have.
      const current = await read(id);
      if (current) await touch!(id, { ...current, cookie: record['cookie'] });
    },
    async remove(id) {
      const current = await read(id).catch(() => undefined);
      await destroy!(id);
      return current;
    },
  };
}
