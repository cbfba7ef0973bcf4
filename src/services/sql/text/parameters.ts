// Turns `?` and `:name` into the driver's placeholders. No value is ever written into the text.
import { types } from 'node:util';
import { didYouMean } from '../../../core/errors/suggest.js';
import { kindOf } from '../../../core/expression/values.js';
import { InvalidDataAccessApiUsageException } from '../exceptions.js';
import type { Dialect } from './lexer.js';
import { placeholdersIn, type InList, type Placeholder } from './placeholders.js';

/** An array for `?`. An object or a Map for `:name`. */
export type SqlArguments = readonly unknown[] | object;

export interface BoundSql {
  readonly sql: string;
  readonly values: readonly unknown[];
}

export function misuse(reason: string, sql?: string): InvalidDataAccessApiUsageException {
  return new InvalidDataAccessApiUsageException(reason, { sql });
}

const isList = (value: unknown): value is Iterable<unknown> =>
  Array.isArray(value) || (typeof value === 'object' && types.isSet(value));
const keysOf = (owner: object): string[] => (types.isMap(owner) ? [...owner.keys()].map(String) : Object.keys(owner));

/** An entry, a property, or the result of a getter such as `getName()`. */
function memberOf(owner: object, key: string): { readonly value: unknown } | undefined {
  if (types.isMap(owner)) return owner.has(key) ? { value: owner.get(key) } : undefined;
  const members = owner as Record<string, unknown>;
  if (key in owner && !(key in Object.prototype) && typeof members[key] !== 'function') return { value: members[key] };
  const suffix = key[0]!.toUpperCase() + key.slice(1);
  const getter = members[`get${suffix}`] ?? members[`is${suffix}`];
  return typeof getter === 'function' ? { value: getter.call(owner) } : undefined;
}

function valueNamed(args: object, name: string, sql: string): unknown {
  return name.split('.').reduce<unknown>((owner, key) => {
    if (owner === null || owner === undefined) return null;
    const member = typeof owner === 'object' ? memberOf(owner, key) : undefined;
    if (member) return member.value;
    const fix = (typeof owner === 'object' && didYouMean(key, keysOf(owner))) || 'Add it to the arguments.';
    throw misuse(`No value was given for :${name}. ${fix}`, sql);
  }, args);
}

/** What a value is, if a driver would store nonsense for it. */
function unfit(value: unknown): string | undefined {
  if (typeof value === 'function' || typeof value === 'symbol') return kindOf(value);
  if (types.isPromise(value)) return 'a promise';
  if (types.isMap(value)) return 'a Map';
  return types.isDate(value) && Number.isNaN(value.getTime()) ? 'an invalid Date' : undefined;
}

function toDriver(value: unknown, dialect: Dialect, sql: string): unknown {
  if (typeof value === 'string' || typeof value === 'number') return value;
  const kind = unfit(value);
  if (kind) throw misuse(`An argument is ${kind}, which SQL cannot hold.`, sql);
  if (typeof value !== 'object' || value === null || types.isDate(value)) return value ?? null;
  if (ArrayBuffer.isView(value)) return Buffer.from(value.buffer, value.byteOffset, value.byteLength);
  if (dialect === 'postgresql' && isList(value)) return [...value];
  if (dialect === 'postgresql' && 'toPostgres' in value) return value;
  // Some drivers would send "[object Object]", and others put a URL or a Decimal in JSON's quotes.
  const json = JSON.stringify(isList(value) ? [...value] : value);
  return json.startsWith('"') ? JSON.parse(json) : json;
}

function emptyList({ isNegated, width }: InList, dialect: Dialect): string {
  if (dialect === 'postgresql') return isNegated ? "<> ALL('{}')" : "= ANY('{}')";
  return `${isNegated ? 'NOT ' : ''}IN (SELECT ${Array(width).fill('NULL').join(', ')} FROM DUAL WHERE FALSE)`;
}

/** Refuses arguments that do not suit the placeholders, and gives the style of those that take them. */
function styleFor(args: SqlArguments, sql: string, dialect: Dialect): Placeholder['style'] {
  const placeholders = placeholdersIn(sql, dialect);
  const count = (wanted: Placeholder['style']): number =>
    placeholders.reduce((sum, { style }) => sum + Number(style === wanted), 0);
  const marks = count('positional');
  if (!Array.isArray(args)) {
    // Beside names, a `?` is PostgreSQL's operator.
    const isOperator = dialect === 'postgresql' && (count('named') > 0 || keysOf(args).length === 0);
    if ((marks === 0 || isOperator) && count('native') === 0) return 'named';
    throw misuse(count('named') > 0 ? 'Use either ? or :name, not both.' : 'Pass an array for ? parameters.', sql);
  }
  if (count('native') > 0) return 'native';
  if (marks === 0 && count('named') > 0 && args.length > 0) throw misuse('Pass an object for :name parameters.', sql);
  if (marks === args.length) return 'positional';
  throw misuse(`The SQL has ${marks} ? parameter(s), and was given ${args.length} value(s).`, sql);
}

/** Without arguments, only `??` is replaced. */
export function bind(sql: string, args: SqlArguments | undefined, dialect: Dialect): BoundSql {
  if (args === undefined && !sql.includes('??')) return { sql, values: [] };
  const wanted = args && styleFor(args, sql, dialect);
  const positional = args as readonly unknown[];
  const values = wanted === 'native' ? positional.map((value) => toDriver(value, dialect, sql)) : [];

  function mark(value: unknown): string {
    values.push(toDriver(value, dialect, sql));
    return dialect === 'mysql' ? '?' : `$${values.length}`;
  }
  function marksFor(value: unknown, role: Placeholder['role']): string {
    // PostgreSQL cannot work out the type of `$1 IS NULL` or `CONCAT($1)`.
    if (role === 'null test' && dialect === 'postgresql') return `${mark((value ?? null) === null ? null : '')}::text`;
    if (role === 'text' && dialect === 'postgresql') return `${mark(value)}::text`;
    // MySQL takes no number with a fraction for a limit.
    if (role === 'limit' && dialect === 'mysql' && Number.isSafeInteger(value)) return mark(String(value));
    if (role !== 'list item' || !isList(value)) return mark(value);
    const items = [...value].map((item) => (isList(item) ? `(${[...item].map(mark).join(', ')})` : mark(item)));
    if (items.length === 0) throw misuse('An empty array must be all that its IN (…) holds.', sql);
    return items.join(', ');
  }

  let [text, copied, next] = ['', 0, 0];
  function replace({ from, to }: InList | Placeholder, by: string): void {
    // In `LIMIT?`, the `$1` would become part of the word.
    const space = (at: number): string => (/[\w$\u0080-\uffff]/.test(sql[at] ?? '') ? ' ' : '');
    text += sql.slice(copied, from) + space(from - 1) + by + space(to);
    copied = to;
  }
  for (const placeholder of placeholdersIn(sql, dialect)) {
    const { style, name, role, list } = placeholder;
    if (style === 'escape') replace(placeholder, '?');
    if (style !== wanted || style === 'native') continue;
    const value = name === undefined ? positional[next++] : valueNamed(args!, name, sql);
    if (list && isList(value) && [...value].length === 0) replace(list, emptyList(list, dialect));
    else replace(placeholder, marksFor(value, role));
  }
  return { sql: text + sql.slice(copied), values };
}
