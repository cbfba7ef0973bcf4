import { AsyncLocalStorage } from 'node:async_hooks';

/** Runs a function inside one async context. It may be called any number of times. */
export type Runner = <T>(work: () => T) => T;

/** Carries a value through async calls. */
export interface ScopeStorage {
  /** Makes an async context that holds `value`. */
  open(value: unknown): Runner;
  /** The value of the current async context. */
  get(): unknown;
}

const storage = new AsyncLocalStorage<unknown>();

export const asyncLocalStorage: ScopeStorage = {
  open: (value) => (work) => storage.run(value, work),
  get: () => storage.getStore(),
};

/** The storages of the roots that brought their own, once for each such root. */
export const otherStorages: ScopeStorage[] = [];

export function currentValue(): unknown {
  let value = storage.getStore();
  for (let at = 0; value === undefined && at < otherStorages.length; at++) value = otherStorages[at]!.get();
  return value;
}

/** Runs `work`, and all that it starts, with no value in any storage. */
export function outside<T>(work: () => T): T {
  if (currentValue() === undefined) return work();
  const holders = [asyncLocalStorage, ...otherStorages].filter((each) => each.get() !== undefined);
  return holders.reduce((inner, each) => () => each.open(undefined)(inner), work)();
}
