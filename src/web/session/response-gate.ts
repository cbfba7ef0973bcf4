import type { Response } from 'express';

type Output = 'writeHead' | 'flushHeaders' | 'write' | 'end';
type Methods = Record<Output, (...args: unknown[]) => unknown>;

export interface GateHooks {
  /** Stores what must be stored before the client hears anything. Returns nothing if there is nothing to wait for. */
  save(): Promise<void> | undefined;
  /** The response has begun, or failed to. */
  opened(): void;
  /** A save failed while nothing had been sent. The handler has ended the response, and an error may take its place. */
  replace(error: unknown): void;
}

const OUTPUTS: readonly Output[] = ['writeHead', 'flushHeaders', 'write', 'end'];
/** They describe the response that is being withdrawn. Those that middleware set for every response stay. */
const WITHDRAWN =
  /^(content-(type|length|encoding|language|range|disposition|location)|etag|last-modified|location|cache-control|expires|transfer-encoding)$/;

function refuseHeader(): never {
  throw Object.assign(new Error('Cannot set headers after they are sent to the client'), {
    code: 'ERR_HTTP_HEADERS_SENT',
  });
}

/** Holds back the start and the end of a response until `save` has finished. */
export function gateResponse(res: Response, hooks: GateHooks): void {
  const target = res as unknown as Methods;
  const inner = Object.fromEntries(OUTPUTS.map((name) => [name, target[name].bind(res)])) as Methods;
  let held: [Output, unknown[]][] | undefined;
  let state: 'new' | 'begun' | 'over' | 'withdrawn' = res.headersSent ? 'begun' : 'new';

  /** To the application, a held response looks sent. Returns how to end the pretence. */
  function pretendSent(): () => void {
    const { statusCode } = res;
    const shadows = { headersSent: true, setHeader: refuseHeader };
    const before = Object.keys(shadows).map((name) => [name, Object.getOwnPropertyDescriptor(res, name)] as const);
    for (const [name, value] of Object.entries(shadows))
      Object.defineProperty(res, name, { value, configurable: true, writable: true });
    return () => {
      for (const [name, descriptor] of before) Object.defineProperty(res, name, descriptor ?? inherited(res, name));
      res.statusCode = statusCode;
    };
  }

  function replay(calls: readonly [Output, unknown[]][]): void {
    hooks.opened();
    try {
      calls.forEach(([name, args], at) => (at === 0 ? inner[name](...args) : call(name, args)));
      if (calls.some(([name]) => name === 'write') && !held && !res.writableNeedDrain) res.emit('drain');
    } catch (error) {
      withdraw(error, true);
    }
  }

  function withdraw(error: unknown, handlerIsDone: boolean): void {
    hooks.opened();
    if (res.headersSent) return void res.destroy();
    for (const name of res.getHeaderNames()) if (WITHDRAWN.test(name)) res.removeHeader(name);
    res.statusCode = (error as { status?: number }).status ?? 500;
    state = 'over';
    if (handlerIsDone) return hooks.replace(error);
    // The handler is still writing, and an error page could not be told from what it writes.
    inner.end();
    state = 'withdrawn';
  }

  function call(name: Output, args: unknown[]): unknown {
    const result = name === 'write' ? false : res;
    if (state === 'withdrawn') return result;
    if (held) return (held.push([name, args]), result);
    if (state === 'over' || (state === 'begun' && name !== 'end')) return inner[name](...args);
    const wasSent = res.headersSent;
    state = name === 'end' ? 'over' : 'begun';
    const saving = hooks.save();
    if (!saving) return (hooks.opened(), inner[name](...args));
    const calls = (held = [[name, args]]);
    const stopPretending = pretendSent();
    const resume = (then: () => void): void => {
      held = undefined;
      stopPretending();
      then();
    };
    saving.then(
      () => resume(() => replay(calls)),
      (error: unknown) =>
        resume(() =>
          wasSent
            ? replay(calls)
            : withdraw(
                error,
                calls.some(([output]) => output === 'end'),
              ),
        ),
    );
    return result;
  }

  for (const name of OUTPUTS) target[name] = (...args) => call(name, args);
}

/** What the object would have under this name without a property of its own. Deleting one would slow the object down. */
function inherited(object: object, name: string): PropertyDescriptor {
  const prototype = Object.getPrototypeOf(object) as object;
  return Object.getOwnPropertyDescriptor(prototype, name) ?? inherited(prototype, name);
}
