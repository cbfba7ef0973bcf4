import type { BeanDefinition, Value } from './model.js';

export interface Visitor {
  /** Sees each definition, inner beans too, before its values. */
  definition?(definition: BeanDefinition): BeanDefinition;
  /** Sees each value after the values within it. */
  value?(value: Value, owner: BeanDefinition): Value;
}

/** Maps a list, and keeps it where nothing changed: most definitions pass through untouched. */
function mapList<T>(items: readonly T[], change: (item: T) => T): readonly T[] {
  if (items.length === 0) return items;
  const changed = items.map(change);
  return changed.every((item, at) => item === items[at]) ? items : changed;
}

function mapValue(value: Value, owner: BeanDefinition, visitor: Visitor): Value {
  const map = (inner: Value): Value => mapValue(inner, owner, visitor);
  let result = value;
  if (value.kind === 'bean') result = { ...value, definition: transform(value.definition, visitor) };
  else if ('items' in value) result = { ...value, items: value.items.map(map) };
  else if ('entries' in value)
    result = { ...value, entries: value.entries.map((entry) => ({ key: map(entry.key), value: map(entry.value) })) };
  return visitor.value?.(result, owner) ?? result;
}

export function transform(original: BeanDefinition, visitor: Visitor): BeanDefinition {
  const definition = visitor.definition?.(original) ?? original;
  const holder = <T extends { readonly value: Value }>(item: T): T => {
    const value = mapValue(item.value, definition, visitor);
    return value === item.value ? item : { ...item, value };
  };
  const args = mapList(definition.args, holder);
  const properties = mapList(definition.properties, holder);
  const factory = definition.factory && mapValue(definition.factory, definition, visitor);
  const value = definition.value && mapValue(definition.value, definition, visitor);
  const same =
    args === definition.args &&
    properties === definition.properties &&
    factory === definition.factory &&
    value === definition.value;
  return same ? definition : { ...definition, args, properties, factory, value };
}
