// Writes code that binds valid JSON to a type of plain data. It only accepts: the binders decide about all else, and say what is wrong.
import { alternativesOf, plainOf, schemasIn, type Of, type Schema } from '../../../core/classes/schema/model.js';
import { binderOf } from './binders.js';
import { Binding, type Binder } from './binding.js';
import { constraintsOf } from './constraints.js';
import { FormNode } from './form.js';

/** Gives undefined for what it does not accept. */
type Acceptor = (input: unknown, trial: Binding) => unknown;

const TESTS: Partial<Record<Schema['kind'], string>> = {
  string: `typeof input === 'string'`,
  number: 'Number.isFinite(input)',
  boolean: `typeof input === 'boolean'`,
};

/** Each schema becomes a function. Field names are written as JSON strings, and all other values are passed in. */
class Writer {
  readonly values: unknown[] = [];
  readonly functions: string[] = [];
  readonly #names = new Map<Schema, string>();

  nameOf(schema: Schema): string {
    if (!this.#names.has(schema)) {
      const name = `accept${this.#names.size}`;
      this.#names.set(schema, name);
      const body = this.#body(schema) ?? `return ${this.#passed(binderOf(schema))}(input, trial);`;
      this.functions.push(`function ${name}(input, trial) { ${body} }`);
    }
    return this.#names.get(schema)!;
  }

  #passed(value: unknown): string {
    return `values[${this.values.push(value) - 1}]`;
  }

  /** Undefined leaves the value to its binder. */
  #body(schema: Schema): string | undefined {
    switch (schema.kind) {
      case 'ref':
        return this.#body(schema.target());
      case 'union':
        return this.#optional(schema);
      case 'documented':
        return this.#constrained(schema);
      case 'array':
        return schema.isSet ? undefined : this.#array(schema);
      case 'object':
        return schema.index || schema.isMap ? undefined : this.#object(schema);
      default:
        return TESTS[schema.kind] && `if (${TESTS[schema.kind]}) return input;`;
    }
  }

  #optional(union: Schema): string | undefined {
    const given = alternativesOf(union).filter((each) => plainOf(each).kind !== 'undefined');
    const [only, other] = given.filter((each) => plainOf(each).kind !== 'null');
    if (!only || other) return undefined;
    return `${given.length > 1 ? 'if (input === null) return null;' : ''} return ${this.nameOf(only)}(input, trial);`;
  }

  #constrained({ of, doc: { rules } }: Of<'documented'>): string | undefined {
    // For other kinds, a rule may change how the value is read, or judge what it is converted to.
    const isReadAsSent = (each: Schema): boolean => /^(string|number|array|object|null)$/.test(plainOf(each).kind);
    if (!alternativesOf(of).every(isReadAsSent)) return undefined;
    const checks = constraintsOf(rules).map(({ holds }) => `if (!${this.#passed(holds)}(input)) return;`);
    return `const value = ${this.nameOf(of)}(input, trial); if (value === undefined) return; ${checks.join(' ')} return value;`;
  }

  #array({ of }: Of<'array'>): string {
    return `if (!Array.isArray(input)) return;
      const items = [];
      for (let at = 0; at < input.length; at++) {
        const item = ${this.nameOf(of)}(input[at], trial);
        if (item === undefined) return;
        items.push(item);
      }
      return items;`;
  }

  #object({ fields }: Of<'object'>): string {
    const steps = fields.map(({ name, optional, schema }) => {
      const key = JSON.stringify(name);
      // What Object.prototype lacks can only be the input's own.
      return `if (${key} in Object.prototype) return;
        if ((value = input[${key}]) !== undefined) {
          if ((value = ${this.nameOf(schema())}(value, trial)) === undefined) return;
          made[${key}] = value;
        } ${optional ? '' : 'else return;'}`;
    });
    return `if (typeof input !== 'object' || input === null || Object.getPrototypeOf(input) !== Object.prototype) return;
      const made = {};
      let value;
      ${steps.join('\n')}
      return made;`;
  }
}

/** Null for a type with a class, whose constructor and setters must not run twice, and where generated code is forbidden. */
function acceptorOf(schema: Schema): Acceptor | null {
  if ([...schemasIn(schema)].some(([, each]) => each.kind === 'object' && each.class)) return null;
  const writer = new Writer();
  const name = writer.nameOf(schema);
  try {
    return new Function('values', `'use strict'; ${writer.functions.join('\n')} return ${name};`)(writer.values);
  } catch (error) {
    if (error instanceof EvalError) return null;
    throw error;
  }
}

/** As `binderOf`, and faster for valid JSON. The code is written when the first JSON comes. */
export function bodyBinderOf(schema: Schema): Binder {
  const binder = binderOf(schema);
  let accept: Acceptor | null | undefined;
  return (input, binding, into) => {
    if (into !== undefined || input instanceof FormNode) return binder(input, binding, into);
    if (accept === undefined) accept = acceptorOf(schema);
    const trial = new Binding(binding.converter, 1);
    const value = accept?.(input, trial);
    return value === undefined || trial.isFull ? binder(input, binding) : value;
  };
}
