import { setImmediate as nextTurn, setTimeout as sleep } from 'node:timers/promises';
import type { RequestScope } from '../request/scope.js';

const POLL = 10;
/** How long an idle keep-alive socket may still bring a request that its client had already sent. */
const IDLE_GRACE = 100;

export interface Drainable {
  scopes(): RequestScope[];
  hasConnections?(): boolean;
  closeIdle?(): void;
  /** Called when the waiting is over, so that nothing new begins while the rest is ended. */
  onDrained?(): void;
}

/** A stream whose client has left is seldom ended by its handler, and nobody is waiting for it. */
function isWorthWaitingFor({ abandoned, holds, res, state }: RequestScope): boolean {
  return !(abandoned && holds === 0 && res?.headersSent && state === 'open');
}

/** Waits until nothing is running, or until `timeout`. Then it ends what remains, and returns how many that were. */
export async function drain(target: Drainable, timeout: number): Promise<number> {
  const start = performance.now();
  for (;;) {
    const elapsed = performance.now() - start;
    // What has reached a socket by now is read first, so that the socket does not pass for idle.
    await nextTurn();
    for (const scope of target.scopes()) {
      const { res } = scope;
      if (res?.headersSent && !res.writableEnded) scope.abort('The server is shutting down.');
    }
    if (elapsed >= IDLE_GRACE) target.closeIdle?.();
    const isBusy = target.scopes().some(isWorthWaitingFor) || target.hasConnections?.();
    if (!isBusy || elapsed >= timeout) break;
    await sleep(POLL);
  }
  target.onDrained?.();
  const remaining = target.scopes();
  const cut = remaining.filter(isWorthWaitingFor).length;
  for (const scope of remaining) {
    if (!scope.res?.writableFinished) scope.res?.destroy();
    scope.abort('The server has shut down.');
  }
  await Promise.all(remaining.map((scope) => scope.end()));
  return cut;
}
