import { isClassSyntax } from '../classes/declarations.js';
import { NO_TYPE, type Type } from '../classes/types/type.js';
import { ContextError } from '../errors/context-error.js';
import { quote } from '../errors/secrets.js';
import { evaluate } from '../expression/evaluate.js';
import { readProperty } from '../expression/members.js';
import { parseTemplate } from '../expression/parser.js';
import type { Linker, Spot } from './linker.js';
import type { Supply } from './model.js';
import { parsePath, readPath } from './paths.js';
import { NOTHING, derived, findReferred, requireReferred, useBean } from './references.js';

/** Whether `class="…"` calls this function rather than constructing it. */
export function isFactoryFunction(value: object, type: Type = NO_TYPE): boolean {
  const { prototype, name } = value as { prototype?: object; name: string };
  if (isClassSyntax(value) || type.kind === 'class') return false;
  // Old-style constructors are told from plain functions by their methods or their capital.
  return !prototype || (Object.getOwnPropertyNames(prototype).length <= 1 && !/^[A-Z]/.test(name));
}

function beanNamed(linker: Linker, spot: Spot, name: string): Supply {
  const referred = requireReferred(linker, spot, name);
  return referred ? useBean(spot, referred) : NOTHING;
}

/** `#{…}`. The beans that it names become dependencies. */
export function supplyExpression(linker: Linker, spot: Spot, source: string, wanted: Type): Supply {
  const template = parseTemplate(source);
  const names = [...template.beans];
  const types = new Map([...template.types].map((name) => [name, linker.loadLater(name, spot, '')]));
  const type = (name: string): object => types.get(name)!.value!;
  const construct = (name: string, args: unknown[]): unknown => {
    const made = type(name) as (...args: unknown[]) => unknown;
    return isFactoryFunction(made) ? made(...args) : Reflect.construct(made, args);
  };
  return derived(
    spot,
    names.map((name) => beanNamed(linker, spot, name)),
    (beans) => {
      const value = evaluate(template, { type, construct, bean: (name) => beans[names.indexOf(name)] });
      return linker.converter.fromValue(value, wanted);
    },
  );
}

/** A bean's name that is itself computed, from the environment alone. */
export function evaluateName(linker: Linker, source: string): string {
  const refuse = (): never => {
    throw new ContextError('UNSUPPORTED', `The name ${quote(source)} depends on beans or classes.`, {
      fix: 'Use value="#{…}" to choose a bean by an expression.',
    });
  };
  const bean = (name: string): unknown => {
    const given = linker.plan.implicit.get(name)?.definition.value;
    return given?.kind === 'object' ? given.value : refuse();
  };
  return String(evaluate(parseTemplate(source), { bean, type: refuse, construct: refuse }));
}

/** `Class.FIELD`. */
export function supplyConstant(linker: Linker, spot: Spot, name: string, wanted: Type): Supply {
  const [, owner, field] = /^(.+)\.([^.]+)$/.exec(name) ?? [];
  if (!owner || !field)
    throw new ContextError('DEFINITION_INVALID', `${quote(name)} does not name a static field.`, {
      fix: 'Write it like com.shop.Limits.MAX.',
    });
  const cell = linker.loadLater(owner, spot, field);
  return derived(spot, [], () => linker.converter.fromValue(readProperty(cell.value, field), wanted));
}

/** `bean.property.property`. A bean's own name may have dots in it. */
export function supplyPath(linker: Linker, spot: Spot, path: string, wanted: Type): Supply {
  const parts = path.split('.');
  const length = parts.findIndex((_, at) => findReferred(linker, parts.slice(0, at + 1).join('.'))) + 1 || 1;
  const segments = parsePath(parts.slice(length).join('.'));
  const bean = beanNamed(linker, spot, parts.slice(0, length).join('.'));
  return derived(spot, [bean], ([start]) => linker.converter.fromValue(readPath(start, segments), wanted));
}
