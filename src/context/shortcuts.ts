import type { Class } from '../classes/declarations.js';

/** A dictionary answers a name faster than a Map does. */
function dictionary<T>(): Record<string, T | undefined> {
  return Object.create(null) as Record<string, T | undefined>;
}

/** The answers of a started context that cannot change: its singletons, and the functions that make its plain prototypes. */
export class Shortcuts {
  #singletons = dictionary<unknown>();
  #makers = dictionary<() => unknown>();
  readonly #singletonsByClass = new Map<Class, unknown>();

  get(key: string | Class): unknown {
    return typeof key === 'string'
      ? (this.#singletons[key] ?? this.#makers[key]?.())
      : this.#singletonsByClass.get(key);
  }

  addSingleton(key: string | Class, instance: unknown): void {
    if (typeof key === 'string') this.#singletons[key] = instance;
    else this.#singletonsByClass.set(key, instance);
  }

  addMaker(key: string | Class, maker: (() => unknown) | undefined): void {
    if (typeof key === 'string' && maker) this.#makers[key] = maker;
  }

  clear(): void {
    [this.#singletons, this.#makers] = [dictionary(), dictionary()];
    this.#singletonsByClass.clear();
  }
}
