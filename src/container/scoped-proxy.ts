import { inspect } from 'node:util';
import { isClassSyntax } from '../classes/declarations.js';
import { shapeIn } from '../classes/types/type.js';
import { isAsyncFunction, prototypeMember, returnsPromise } from '../plan/members.js';
import type { PlannedBean } from '../plan/model.js';
import { Pending } from './task.js';

type Target = Record<string | symbol, unknown>;
type Method = (...args: unknown[]) => unknown;

export interface ProxySource {
  /** The instance of the current scope. */
  target(): unknown;
  targetOrPending(): unknown;
  isActive(): boolean;
}

/** What the runtime and test tools probe any object for. */
function isProbe(key: string | symbol): boolean {
  return typeof key === 'symbol'
    ? key !== Symbol.iterator && key !== Symbol.asyncIterator
    : key === 'then' || key === 'constructor';
}

/** A function in a field keeps its identity, unless it needs the real instance as `this`. */
function needsRealThis(value: Method): boolean {
  return !isClassSyntax(value) && /\bthis\.#/.test(Function.prototype.toString.call(value));
}

/**
 * Stands in for whichever instance the current scope has. It never holds one: even a method
 * that is taken from it and kept finds its instance anew at each call.
 */
export function scopedProxy(bean: PlannedBean, source: ProxySource): object {
  const known = bean.class;
  const prototype = known?.prototype as object | undefined;
  const shape = shapeIn(bean.type);
  const target = source.target as () => Target;
  const methods = new Map<string | symbol, Method>();

  function methodFor(key: string | symbol, waits: boolean): Method {
    const call = (instance: Target, args: unknown[]): unknown => {
      const result = (instance[key] as Method)(...args);
      return result === instance ? proxy : result;
    };
    const method: Method = waits
      ? async (...args) => {
          // Where the instance is there, the method starts at once, as it would without a proxy.
          const found = source.targetOrPending();
          const [instance] = Pending.is(found) ? await found.promise : [found];
          const result = await call(instance as Target, args);
          return result === instance ? proxy : result;
        }
      : (...args) => call(target(), args);
    methods.set(key, method);
    return method;
  }

  function declaredMethod(key: string | symbol): Method | undefined {
    const own = prototypeMember(known, key);
    const declared = typeof key === 'string' ? shape?.member(key) : undefined;
    if (typeof own !== 'function' && (prototype || declared?.kind !== 'method' || declared.optional)) return undefined;
    return methodFor(key, isAsyncFunction(own) || returnsPromise(declared?.type()));
  }

  function get(_: object, key: string | symbol): unknown {
    const method = methods.get(key);
    if (method) return method;
    if (key === inspect.custom) return describe;
    // A proxy is never a promise: injecting or returning it must not start anything.
    if (key === 'then') return undefined;
    if (isProbe(key) && (prototype || !source.isActive()) && typeof prototypeMember(known, key) !== 'function')
      return prototypeMember(known, key);
    if (key === 'constructor' && known) return known;
    const declared = declaredMethod(key);
    if (declared) return declared;
    const instance = target();
    const value = instance[key];
    if (typeof value !== 'function' || key === 'constructor') return value;
    const isField = Object.hasOwn(instance, key) || typeof prototypeMember({ prototype: instance }, key) !== 'function';
    return isField && !needsRealThis(value as Method)
      ? value
      : (...args: unknown[]) => (target()[key] as Method)(...args);
  }

  const describe = (): string =>
    `[${known?.name ?? shape?.name ?? 'Object'}: proxy of the ${bean.scope} bean "${bean.name}"]`;
  const isArray = bean.type.kind === 'array' || known === Array || prototype instanceof Array;
  // Array.isArray and typeof look at the shell. So does util.inspect, which runs no traps.
  const shell: object = isArray ? [] : bean.type.kind === 'function' ? (): void => undefined : {};
  Object.defineProperty(shell, inspect.custom, { value: describe, configurable: true });
  const proxy: object = new Proxy(shell, {
    get,
    set: (_, key, value) => Reflect.set(target(), key, value),
    has: (_, key) => (prototype && key in prototype) || (!(isProbe(key) && !source.isActive()) && key in target()),
    deleteProperty: (_, key) => Reflect.deleteProperty(target(), key),
    defineProperty: (_, key, descriptor) => Reflect.defineProperty(target(), key, descriptor),
    ownKeys: () => Reflect.ownKeys(target()),
    getOwnPropertyDescriptor(_, key) {
      const descriptor = Reflect.getOwnPropertyDescriptor(target(), key);
      return (
        descriptor && { ...descriptor, ...(isArray && key === 'length' ? { writable: true } : { configurable: true }) }
      );
    },
    getPrototypeOf: () =>
      prototype ?? (source.isActive() ? (Object.getPrototypeOf(target()) as object) : Object.prototype),
    setPrototypeOf: () => false,
    preventExtensions: () => false,
    apply: (_, self, args) => Reflect.apply(target() as unknown as Method, self, args),
  });
  return proxy;
}
