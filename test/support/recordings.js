import { readFileSync } from 'node:fs';

export function readRecordings(url) {
  return readFileSync(url, 'utf8')
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));
}

/** A value in the notation of case.json, which leaves out fields that are null or unset. */
export function notate(value, above = []) {
  if (Object(value) !== value) return value ?? null;
  if (above.includes(value)) return { $cycle: above.indexOf(value) };
  const each = (items) => [...items].map((item) => notate(item, [...above, value]));
  if (value instanceof Date) return { $date: value.toISOString() };
  if (value instanceof Map) return { $map: [...value].map(each) };
  if (value instanceof Set) return { $set: each(value) };
  if (Array.isArray(value)) return each(value);
  const keys = Object.keys(value).filter((key) => value[key] !== null && value[key] !== undefined);
  const fields = Object.fromEntries(keys.map((key) => [key, each([value[key]])[0]]));
  const type = Object.getPrototypeOf(value)?.constructor ?? Object;
  return type === Object ? fields : { $class: type.name, ...fields };
}
