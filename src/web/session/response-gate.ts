import type { Response } from 'express';

type Output = 'writeHead' | 'flushHeaders' | 'write' | 'end';
type Call = readonly [Output, unknown[]];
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

function outputsOf({ writeHead, flushHeaders, write, end }: Methods): Methods {
  return { writeHead, flushHeaders, write, end };
}

/**
 * Makes a held response look sent, and returns how to end the pretence. Node derives `headersSent`
 * and its refusal of late headers from `_header`, and older middleware reads that field itself.
 */
function pretendSent(res: Response): () => void {
  const { statusCode, _header } = res as Response & { _header: string | null };
  Object.assign(res, { _header: _header ?? 'held' });
  return () => void Object.assign(res, { statusCode, _header });
}

/** A handler may be waiting for the callback of a write that will never happen. */
function drop([, args]: Call): void {
  const callback = args.at(-1);
  if (typeof callback === 'function') process.nextTick(callback);
}

/** Holds back the start and the end of a response until `save` has finished. */
export function gateResponse(res: Response, hooks: GateHooks): void {
  const target = res as unknown as Methods;
  const inner: Methods = outputsOf(target);
  let held: Call[] | undefined;
  let state: 'new' | 'begun' | 'over' | 'withdrawn' = res.headersSent ? 'begun' : 'new';

  function replay(calls: readonly Call[]): void {
    hooks.opened();
    try {
      calls.forEach(([name, args], at) => (at === 0 ? inner[name].apply(res, args) : call(name, args)));
      if (calls.some(([name]) => name === 'write') && !held && !res.writableNeedDrain) res.emit('drain');
    } catch (error) {
      withdraw(error, calls);
    }
  }

  function withdraw(error: unknown, calls: readonly Call[]): void {
    hooks.opened();
    state = 'withdrawn';
    calls.forEach(drop);
    if (res.headersSent) return void res.destroy();
    for (const name of res.getHeaderNames()) if (WITHDRAWN.test(name)) res.removeHeader(name);
    res.statusCode = (error as { status?: number }).status ?? 500;
    // Wrappers that were added after ours have had their response, and may refuse a second.
    const wrapped = outputsOf(target);
    Object.assign(res, inner);
    if (calls.some(([name]) => name === 'end')) return hooks.replace(error);
    // The handler is still writing, and an error page could not be told from what it writes.
    res.end();
    Object.assign(res, wrapped);
  }

  function call(name: Output, args: unknown[]): unknown {
    if (held) held.push([name, args]);
    else if (state === 'withdrawn') drop([name, args]);
    else if (state === 'over' || (state === 'begun' && name !== 'end')) return inner[name].apply(res, args);
    else {
      state = name === 'end' ? 'over' : 'begun';
      const saving = hooks.save();
      if (!saving) return (hooks.opened(), inner[name].apply(res, args));
      hold(saving, [[name, args]]);
    }
    return name === 'write' ? false : res;
  }

  function hold(saving: Promise<void>, calls: Call[]): void {
    held = calls;
    const wasSent = res.headersSent;
    const stopPretending = pretendSent(res);
    const resume = (failure?: { error: unknown }): void => {
      held = undefined;
      stopPretending();
      if (failure && !wasSent) withdraw(failure.error, calls);
      else replay(calls);
    };
    saving.then(
      () => resume(),
      (error: unknown) => resume({ error }),
    );
  }

  for (const name of OUTPUTS) target[name] = (...args) => call(name, args);
}
