import type { Class } from '../classes/declarations.js';

const PLACES = 256;

/** A dictionary answers a name faster than a Map does. */
function dictionary<T>(): Record<string, T | undefined> {
  return Object.create(null) as Record<string, T | undefined>;
}

/** A hash that is cheaper than the engine's lookup. Names that collide are still found in the dictionary. */
function placeOf(name: string): number {
  return (name.length * 37 + name.charCodeAt(0) * 7 + name.charCodeAt(name.length - 1)) & (PLACES - 1);
}

/** The answers of a started context that cannot change: its singletons, and the functions that make its plain prototypes. */
export class Shortcuts {
  /** The first singleton that was asked for in each place, and its name. */
  readonly #names = new Array<string>(PLACES).fill('');
  readonly #placed = new Array<unknown>(PLACES).fill(undefined);
  #singletons = dictionary<unknown>();
  #makers = dictionary<() => unknown>();
  readonly #singletonsByClass = new Map<Class, unknown>();

  get(key: string | Class): unknown {
    if (typeof key !== 'string') return this.#singletonsByClass.get(key);
    const place = placeOf(key);
    return this.#names[place] === key ? this.#placed[place] : (this.#singletons[key] ?? this.#makers[key]?.());
  }

  addSingleton(key: string | Class, instance: unknown): void {
    if (typeof key !== 'string') return void this.#singletonsByClass.set(key, instance);
    this.#singletons[key] = instance;
    const place = placeOf(key);
    if (this.#names[place] !== '') return;
    this.#names[place] = key;
    this.#placed[place] = instance;
  }

  addMaker(key: string | Class, maker: (() => unknown) | undefined): void {
    if (typeof key === 'string' && maker) this.#makers[key] = maker;
  }

  clear(): void {
    this.#names.fill('');
    this.#placed.fill(undefined);
    [this.#singletons, this.#makers] = [dictionary(), dictionary()];
    this.#singletonsByClass.clear();
  }
}
