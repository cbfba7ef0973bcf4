import { NO_TYPE, UNKNOWN, awaited, shapeIn } from '../classes/types/type.js';
import { ContextError } from '../errors/context-error.js';
import { planArguments } from './arguments.js';
import { autowire } from './autowire.js';
import { isAsyncMethod, planLifecycle } from './lifecycle.js';
import { spotOf, type Linker } from './linker.js';
import {
  isAsyncFunction,
  lacksMember,
  noSuchMethod,
  prototypeMember,
  returnsPromise,
  signaturesIn,
} from './members.js';
import type { PlannedBean, Recipe, Supply } from './model.js';
import { planProperties } from './properties.js';
import { NOTHING, requireReferred, useBean } from './references.js';
import { factoryTypeOf, referredBy } from './typing.js';
import { supplyValue } from './values.js';

type Making = Pick<Recipe, 'args' | 'make' | 'awaits' | 'async'>;
type Methods = Record<string, ((...args: unknown[]) => unknown) | undefined>;

/** The recipe of a bean that is just a value. */
export function valueRecipe(supply: Supply): Recipe {
  return {
    dependsOn: [],
    args: [supply],
    make: ([value]) => value,
    awaits: 'nothing',
    injections: [],
    lookups: [],
    init: [],
    destroyers: () => [],
    async: false,
    foreign: true,
  };
}

function planMaking(linker: Linker, bean: PlannedBean): Making {
  const { factory, factoryMethod: name } = bean.definition;
  const type = factoryTypeOf(linker, bean);
  const source = bean.source as (new (...args: unknown[]) => unknown) & ((...args: unknown[]) => unknown) & Methods;
  if (!type) {
    const args = planArguments(
      linker,
      bean,
      shapeIn(bean.ownType)?.constructors ?? signaturesIn(linker.declarations.typeOf(source)),
      source.name,
    );
    return { args, make: (values) => new source(...values), awaits: 'nothing', async: false };
  }
  const declaredAsync = returnsPromise(type);
  const awaits = declaredAsync ? 'thenable' : 'promise';
  if (name === undefined) {
    const args = planArguments(linker, bean, signaturesIn(type), source.name || 'the function');
    return { args, make: (values) => source(...values), awaits, async: declaredAsync || isAsyncFunction(source) };
  }
  if (!factory) {
    if (typeof source[name] !== 'function') {
      const error = noSuchMethod(bean.label, 'static factory-method', name, source);
      throw prototypeMember(source, name)
        ? new ContextError(error.code, error.reason, { fix: 'Make it static, or call it on a bean with factory-bean.' })
        : error;
    }
    const args = planArguments(linker, bean, signaturesIn(type), name);
    return {
      args,
      make: (values) => source[name]!(...values),
      awaits,
      async: declaredAsync || isAsyncFunction(source[name]),
    };
  }
  const owner = referredBy(linker, factory)?.bean;
  if (owner && !owner.isFactory && !owner.overridden && !linker.hasPostProcessors && lacksMember(owner, name)) {
    throw noSuchMethod(bean.label, 'factory-method', name, owner.ownClass!.prototype);
  }
  const target = supplyValue(linker, spotOf(bean, 'factory-bean'), factory, UNKNOWN);
  const make = ([holder, ...values]: unknown[]): unknown => {
    if (typeof (holder as Methods)[name] !== 'function') throw noSuchMethod(bean.label, 'factory-method', name, holder);
    return (holder as Methods)[name]!(...values);
  };
  const async = !owner?.overridden && (declaredAsync || isAsyncFunction(prototypeMember(owner?.class, name)));
  return { args: [target, ...planArguments(linker, bean, signaturesIn(type), name)], make, awaits, async };
}

function planLookups(linker: Linker, bean: PlannedBean): Recipe['lookups'] {
  return (bean.definition.lookups ?? []).map(({ method, bean: name, place }) => {
    const spot = spotOf(bean, `lookup-method "${method}"`, 'lookup', place, method);
    if (lacksMember(bean, method) && !shapeIn(bean.ownType)?.body.mentions) {
      linker.report(spot, noSuchMethod(bean.label, 'lookup-method', method, bean.ownClass!.prototype));
    }
    const returns = awaited(signaturesIn(shapeIn(bean.ownType)?.member(method)?.type())[0]?.returns ?? NO_TYPE);
    const referred = name === undefined ? undefined : requireReferred(linker, spot, name);
    const supply =
      name === undefined
        ? linker.attempt(spot, () => autowire(linker, spot, returns, { required: true }, false))
        : referred && useBean(spot, referred);
    return { method, supply: supply ?? NOTHING, async: isAsyncMethod(bean, method) };
  });
}

export function planRecipe(linker: Linker, bean: PlannedBean): Recipe {
  const { definition } = bean;
  if (definition.value) return valueRecipe(supplyValue(linker, spotOf(bean, 'value'), definition.value, UNKNOWN));
  const dependsOn = (definition.dependsOn ?? []).flatMap((name) => {
    const spot = spotOf(bean, 'depends-on', 'depends-on');
    const referred = requireReferred(linker, spot, name);
    return referred ? [useBean(spot, referred)] : [];
  });
  const { args, make, awaits, async } = planMaking(linker, bean);
  const injections = planProperties(linker, bean, args.length > 0);
  const { init, destroyers } = planLifecycle(linker, bean);
  const lookups = planLookups(linker, bean);
  return {
    dependsOn,
    args,
    make,
    awaits,
    injections,
    lookups,
    init,
    destroyers,
    async: async || init.some(({ name }) => isAsyncMethod(bean, name)),
  };
}
