import type { Class } from '../classes/declarations.js';
import { shapeIn, type Type } from '../classes/types/type.js';
import type { Callback } from '../definitions/model.js';
import { classesOf } from './fit.js';
import { spotOf, type Linker } from './linker.js';
import { isAsyncFunction, lacksMember, noSuchMethod, prototypeMember, returnsPromise } from './members.js';
import type { LifecycleCall, PlannedBean, Recipe } from './model.js';

const INFERRED = '(inferred)';
const NONE: readonly string[] = [];
const AFTER_PROPERTIES: readonly LifecycleCall[] = [{ name: 'afterPropertiesSet', optional: true }];

function isDisposable(type: Type): boolean {
  return shapeIn(type)?.ancestors.some(({ name }) => name === 'DisposableBean') ?? false;
}

function checkExists(linker: Linker, bean: PlannedBean, callback: Callback | undefined, role: string): void {
  if (!callback?.method || callback.optional || callback.method === INFERRED || !lacksMember(bean, callback.method))
    return;
  linker.report(spotOf(bean, role), noSuchMethod(bean.label, role, callback.method, bean.ownClass!.prototype));
}

export function isAsyncMethod({ ownClass, ownType }: PlannedBean, name: string): boolean {
  return isAsyncFunction(prototypeMember(ownClass, name)) || returnsPromise(shapeIn(ownType)?.member(name)?.type());
}

export function planLifecycle(linker: Linker, bean: PlannedBean): Pick<Recipe, 'init' | 'destroyers'> {
  const { init, destroy } = bean.definition;
  checkExists(linker, bean, init, 'init-method');
  checkExists(linker, bean, destroy, 'destroy-method');

  const declaresDestroy = (instance: object): boolean => {
    if (isDisposable(bean.ownType)) return true;
    const [actual] = bean.ownClass === bean.source ? [] : classesOf(Object.getPrototypeOf(instance));
    return actual !== undefined && isDisposable(linker.declarations.instanceType(actual as Class));
  };

  function destroyers(instance: object): readonly (string | symbol)[] {
    const has = (name: string | symbol): boolean =>
      typeof (instance as Record<string | symbol, unknown>)[name] === 'function';
    const named = destroy?.method === INFERRED ? ['close', 'shutdown'].find(has) : destroy?.method;
    if (named && !has(named) && !destroy!.optional) throw noSuchMethod(bean.label, 'destroy-method', named, instance);
    const own = has('destroy') && declaresDestroy(instance) ? ['destroy'] : NONE;
    if (named && has(named) && !own.includes(named)) return [...own, named];
    if (own.length > 0 || named === '') return own;
    // Like Java's AutoCloseable, these apply only where nothing else was asked for.
    return has(Symbol.asyncDispose) ? [Symbol.asyncDispose] : has(Symbol.dispose) ? [Symbol.dispose] : NONE;
  }

  const named = init?.method ? [{ name: init.method, optional: init.optional }] : [];
  return {
    init:
      named.length === 0
        ? AFTER_PROPERTIES
        : init!.method === 'afterPropertiesSet'
          ? named
          : [...AFTER_PROPERTIES, ...named],
    destroyers,
  };
}
