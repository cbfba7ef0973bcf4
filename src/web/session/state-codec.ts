// A bean's state as text. devalue keeps the built-in types and shared references;
// instances and references to beans become tagged plain objects before it sees them.
import { isProxy, isTypedArray } from 'node:util/types';
import type { Class } from '../../classes/declarations.js';
import { isPlainObject, kindOf } from '../../expression/values.js';
import type { PlannedBean } from '../../plan/model.js';
import libraries from '../libraries.cjs';
import {
  SAVE_STATE_FIX,
  declaredFieldsOf,
  privateFieldsOf,
  unsupportedState,
  type KnownClasses,
} from './state-classes.js';

/** For a class whose state is not simply its own fields. */
export interface SessionStateful<State = unknown> {
  saveState(): State;
  restoreState(state: State): void;
}

/** What the codec needs to know about the context. */
export interface Surroundings {
  readonly classes: KnownClasses;
  /** The name of the bean that `value` is, if it is one. */
  nameOfBean(value: object): string | undefined;
  beanNamed(name: string): unknown;
}

type Fields = Record<string, unknown>;
/** An instance: its fields, or what saveState() gave, or for a bean that is a collection its contents. */
type Image = { fields?: Fields; state?: unknown; contents?: unknown };
type Tagged = Image & { $: 'self' | 'bean' | 'buffer' | 'object' | 'instance'; name?: string };

const LEAVES = new Set<unknown>([
  Date.prototype,
  RegExp.prototype,
  URL.prototype,
  URLSearchParams.prototype,
  ArrayBuffer.prototype,
]);

let devalue: ReturnType<typeof libraries.devalue> | undefined;
const stringify = (image: Image): string => (devalue ??= libraries.devalue()).stringify(image);
const parse = (text: string): Image => (devalue ??= libraries.devalue()).parse(text) as Image;

const NO_RESTORE_STATE = 'it came from saveState(), and the class has no restoreState()';

export function isStateful(value: object): value is SessionStateful {
  return typeof (value as Partial<SessionStateful>).saveState === 'function';
}

export function isLeaf(value: object): boolean {
  return LEAVES.has(Object.getPrototypeOf(value)) || isTypedArray(value);
}

/** Copies an array, Set or Map through `each`. The copy is noted before it is filled, so cycles close. */
function copyCollection(
  value: object,
  copies: Map<unknown, unknown>,
  each: (item: unknown, key: string | number) => unknown,
): unknown {
  const prototype: unknown = Object.getPrototypeOf(value);
  const copy =
    prototype === Array.prototype
      ? []
      : prototype === Set.prototype
        ? new Set()
        : prototype === Map.prototype
          ? new Map()
          : undefined;
  if (copy) copies.set(value, copy);
  let at = 0;
  if (copy instanceof Map)
    for (const [key, item] of value as Map<unknown, unknown>) copy.set(each(key, at), each(item, at++));
  else if (copy instanceof Set) for (const item of value as Set<unknown>) copy.add(each(item, at++));
  else if (copy) for (const item of value as unknown[]) (copy as unknown[]).push(each(item, at++));
  return copy;
}

export function contentsOf(instance: object): unknown {
  if (instance instanceof Map) return new Map(instance);
  if (instance instanceof Set) return new Set(instance);
  return Array.isArray(instance)
    ? [...(instance as unknown[])]
    : instance instanceof Date
      ? new Date(instance)
      : undefined;
}

export function encodeState(
  bean: PlannedBean,
  instance: object,
  wired: ReadonlyMap<string, unknown>,
  around: Surroundings,
): string {
  const copies = new Map<unknown, unknown>([[instance, { $: 'self' }]]);
  const path: (string | number)[] = [];
  const refuse = (what: string, fix?: string): Error => {
    const field = path.map((key, at) => (typeof key === 'number' ? `[${key}]` : at > 0 ? `.${key}` : key)).join('');
    return unsupportedState(bean, field ? `the field "${field}"` : 'it', what, fix);
  };

  function under(value: unknown, key: string | number): unknown {
    if (typeof value !== 'object' && typeof value !== 'function' && typeof value !== 'symbol') return value;
    path.push(key);
    const copied = copy(value);
    path.pop();
    return copied;
  }

  function fieldsOf(owner: object, into: Fields, keys: string[] = Object.keys(owner)): Fields {
    if (Object.getOwnPropertySymbols(owner).some((symbol) => Object.prototype.propertyIsEnumerable.call(owner, symbol)))
      throw refuse('has a field whose key is a symbol');
    if (keys.includes('__proto__')) throw refuse('has a key named __proto__', 'Keep such keys in a Map.');
    for (const key of keys) into[key] = under((owner as Fields)[key], key);
    return into;
  }

  function copyInstance(value: object): Tagged {
    const type = (Object.getPrototypeOf(value) as object).constructor as Class;
    const name = around.classes.nameOf(type);
    if (name === undefined) {
      throw refuse(
        `holds ${kindOf(value)}, a class that the context does not know`,
        `If it is data, list its class in the classes option. Otherwise keep it out of the session, or ${SAVE_STATE_FIX}.`,
      );
    }
    const tagged: Tagged = { $: 'instance', name };
    copies.set(value, tagged);
    if (isStateful(value)) return Object.assign(tagged, { state: under(value.saveState(), 'saveState()') });
    const [hidden] = privateFieldsOf(type);
    if (hidden || contentsOf(value) || value instanceof Error) {
      throw refuse(
        `holds ${kindOf(value)}, ${hidden ? `whose field "${hidden}" is #private` : 'which extends a built-in class'}`,
        `Change that, or ${SAVE_STATE_FIX}.`,
      );
    }
    return Object.assign(tagged, { fields: fieldsOf(value, {}) });
  }

  function copy(value: unknown): unknown {
    if (value === null) return null;
    if (copies.has(value)) return copies.get(value);
    const name = typeof value === 'symbol' ? undefined : around.nameOfBean(value as object);
    if (name !== undefined) return { $: 'bean', name };
    if (typeof value !== 'object' || isProxy(value))
      throw refuse(`holds ${isProxy(value) ? 'a Proxy' : `a ${typeof value}`}`);
    if (Buffer.isBuffer(value)) return copies.set(value, { $: 'buffer', state: value.toString('base64') }).get(value);
    if (isLeaf(value)) return value;
    if (isPlainObject(value)) {
      const fields = (Object.getPrototypeOf(value) ? {} : Object.create(null)) as Fields;
      copies.set(value, Object.hasOwn(value, '$') ? { $: 'object', fields } : fields);
      fieldsOf(value, fields);
      return copies.get(value);
    }
    const collection = copyCollection(value, copies, under);
    if (collection && Object.keys(value).length > (Array.isArray(value) ? value.length : 0))
      throw refuse('is a collection that has fields of its own');
    return collection ?? copyInstance(value);
  }

  if (isStateful(instance)) return stringify({ state: under(instance.saveState(), 'saveState()') });
  const contents = contentsOf(instance);
  const isState = (key: string): boolean =>
    !(wired.has(key) && wired.get(key) === (instance as Fields)[key]) &&
    !(Array.isArray(instance) && /^\d+$/.test(key));
  const fields = fieldsOf(instance, {}, Object.keys(instance).filter(isState));
  return stringify(contents ? { fields, contents: copy(contents) } : { fields });
}

function refill(instance: object, contents: unknown): void {
  if (instance instanceof Date) instance.setTime((contents as Date).getTime());
  else if (Array.isArray(instance)) instance.splice(0, instance.length, ...(contents as unknown[]));
  else {
    (instance as Set<unknown>).clear();
    if (instance instanceof Map) for (const [key, item] of contents as Map<unknown, unknown>) instance.set(key, item);
    else for (const item of contents as Set<unknown>) (instance as Set<unknown>).add(item);
  }
}

/** Gives a nested instance the defaults of the fields that its class has gained since it was stored. */
function addNewFields(instance: Fields, type: Class): object {
  const missing = declaredFieldsOf(type).filter((name) => !(name in instance));
  if (missing.length === 0) return instance;
  try {
    const defaults = Reflect.construct(type, []) as Fields;
    for (const name of missing) if (Object.hasOwn(defaults, name)) instance[name] = defaults[name];
  } catch {
    // A constructor that insists on its arguments has no defaults to give.
  }
  return instance;
}

/** Puts stored state into a freshly wired instance. A field that the state lacks keeps its default. */
export function decodeState(text: string, instance: object, around: Surroundings): void {
  const copies = new Map<unknown, unknown>();

  function assign(target: object, fields: Fields): object {
    for (const key of Object.keys(fields)) {
      if (key === '__proto__') throw new Error('it has a key named __proto__');
      const value = revive(fields[key]);
      if (!(key in target) && Object.isExtensible(target)) (target as Fields)[key] = value;
      // Defining runs no setter, and so no logic of the class. A frozen field must already hold its value.
      else if (
        !Reflect.defineProperty(target, key, { value, writable: true, enumerable: true, configurable: true }) &&
        !Reflect.set(target, key, value) &&
        (target as Fields)[key] !== value
      ) {
        throw new Error(`the field "${key}" is read-only`);
      }
    }
    return target;
  }

  function restore(target: object, image: Image): object {
    if (!('state' in image)) {
      if (image.contents) refill(target, revive(image.contents));
      return assign(target, image.fields!);
    }
    if (!isStateful(target)) throw new Error(NO_RESTORE_STATE);
    target.restoreState(revive(image.state));
    return target;
  }

  function reviveTagged(tagged: Tagged): unknown {
    const { $: tag, name = '' } = tagged;
    if (tag === 'self') return instance;
    if (tag === 'bean') return around.beanNamed(name);
    if (tag === 'buffer') return copies.set(tagged, Buffer.from(tagged.state as string, 'base64')).get(tagged);
    if (tag === 'object') return reviveFields(tagged, tagged.fields!);
    const type = tag === 'instance' ? around.classes.named(name) : undefined;
    if (!type) throw new Error(`it holds an instance of "${name}", a class that the context does not know`);
    if ('state' in tagged && !isStateful(type.prototype as object)) throw new Error(NO_RESTORE_STATE);
    // Only a constructor can install #private fields. Other instances come back without running theirs.
    const target = (
      'state' in tagged ? Reflect.construct(type, []) : Object.create(type.prototype as object)
    ) as object;
    copies.set(tagged, target);
    restore(target, tagged);
    return 'state' in tagged ? target : addNewFields(target as Fields, type);
  }

  function reviveFields(source: object, fields: Fields): object {
    const copy = (Object.getPrototypeOf(fields) ? {} : Object.create(null)) as Fields;
    copies.set(source, copy);
    return assign(copy, fields);
  }

  function revive(value: unknown): unknown {
    if (typeof value !== 'object' || value === null || isLeaf(value)) return value;
    if (copies.has(value)) return copies.get(value);
    if (!isPlainObject(value)) return copyCollection(value, copies, revive);
    return Object.hasOwn(value, '$') ? reviveTagged(value as Tagged) : reviveFields(value, value);
  }

  restore(instance, parse(text));
}
