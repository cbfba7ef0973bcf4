import type { EventEmitter } from 'node:events';
import { fromPostgres, tableFromPostgres, type Driver, type PostgresResult } from './driver.js';

export interface PgClient extends EventEmitter {
  query(config: unknown, values?: unknown): Promise<PostgresResult | PostgresResult[]>;
  release(discard?: boolean): void;
  readonly connection?: { readonly stream: { destroy(): void } };
}

export interface PgPool extends EventEmitter {
  readonly options: { readonly max: number; readonly connectionTimeoutMillis?: number };
  readonly ending: boolean;
  readonly idleCount: number;
  readonly waitingCount: number;
  connect(): Promise<PgClient>;
  connect(callback: (error: unknown, client: PgClient) => void): void;
  end(): Promise<void>;
}

const ignore = (): void => undefined;

export function isPgPool(value: object): value is PgPool {
  return 'totalCount' in value && 'options' in value && 'connect' in value;
}

export function pgDriver(pool: PgPool, onIdleLoss: (error: unknown) => void): Driver {
  // Without a listener, the death of an idle connection would end the process.
  pool.on('error', onIdleLoss);
  const hasIdle = (): boolean => pool.idleCount > pool.waitingCount;
  return {
    kind: 'pg',
    dialect: 'postgresql',
    size: pool.options.max,
    waitLimit: pool.options.connectionTimeoutMillis || undefined,
    hasIdle,
    async connect(onLost) {
      // The pool has taken its own listener off, and an error may follow in the same packet, before a promise settles.
      const client = await new Promise<PgClient>((resolve, reject) => {
        const isPrompt = hasIdle();
        pool.connect((error, taken) => (error ? reject(error) : resolve(taken.on('error', onLost))));
        // An idle client comes in the next tick, or never if the pool is ended before that.
        if (isPrompt) process.nextTick(() => pool.ending && reject(new Error('the pool has been closed')));
      });
      return {
        client,
        query: (sql, values) => client.query(sql, values).then(fromPostgres),
        table: (text, values) => client.query({ text, values, rowMode: 'array' }).then(tableFromPostgres),
        interrupt: () => client.connection?.stream.destroy(),
        release(discard) {
          client.off('error', onLost);
          // A dying connection reports itself more than once.
          if (discard) client.on('error', ignore);
          client.release(discard);
        },
      };
    },
    close: async () => (pool.ending ? undefined : pool.end()),
  };
}
