// What we add to Express's requests and responses. It does nothing for one that has not passed a root.
import type { EventEmitter } from 'node:events';
import type { IncomingMessage } from 'node:http';
import type { Request, Response } from 'express';
import type { Class } from '../../classes/declarations.js';
import libraries from '../libraries.cjs';
import { beanIn, beanInAsync } from './current.js';
import { hookLayers } from './layers.js';
import { currentScope, type RequestScope } from './scope.js';

const SCOPE = Symbol('express-spring-context.scope');
const HOOKED = Symbol('express-spring-context.hooked');

type Carrier = { [SCOPE]?: RequestScope };
type Method = ((this: never, ...args: unknown[]) => unknown) & { [HOOKED]?: true };
type Hookable = Record<string, Method | undefined>;

export function scopeOf(req: object): RequestScope | undefined {
  return (req as Carrier)[SCOPE];
}

function accessor(name: string, read: (scope: RequestScope) => unknown): PropertyDescriptor {
  return {
    configurable: true,
    get(this: Carrier) {
      return this[SCOPE] && read(this[SCOPE]);
    },
    set(this: object, value: unknown) {
      Object.defineProperty(this, name, { value, writable: true, enumerable: true, configurable: true });
    },
  };
}

const REQUEST_MEMBERS = {
  getBean: accessor('getBean', (scope) => (key: string | Class, type?: Class) => beanIn(scope, key, type)),
  getBeanAsync: accessor(
    'getBeanAsync',
    (scope) => (key: string | Class, type?: Class) => beanInAsync(() => scope, key, type),
  ),
  applicationContext: accessor('applicationContext', (scope) => scope.context),
};

function hook(owner: object, name: string, wrap: (original: () => Method) => Method): void {
  const own = Object.hasOwn(owner, name) ? (owner as Hookable)[name] : undefined;
  const wrapper = wrap(() => own ?? (Object.getPrototypeOf(owner) as Hookable)[name]!);
  wrapper[HOOKED] = true;
  Object.defineProperty(owner, name, { value: wrapper, writable: true, configurable: true });
}

/** Listeners run in the request's scope, whichever socket event set them off. They are not wrapped, so they can be removed. */
function hookEmit(owner: object, isResponse: boolean): void {
  hook(
    owner,
    'emit',
    (original) =>
      function (this: Carrier & EventEmitter & { req?: Carrier }, ...args: unknown[]) {
        const scope = isResponse ? this.req?.[SCOPE] : this[SCOPE];
        const isClose = isResponse && args[0] === 'close';
        if (!scope || (!isClose && scope === currentScope())) return Reflect.apply(original(), this, args);
        const emit = (): unknown => Reflect.apply(original(), this, args);
        const isHeard = this.listenerCount(args[0] as string) > 0;
        if (!isClose) return isHeard ? scope.run(emit) : emit();
        // A listener may end the response, which does not change who was first.
        const wasEnded = (this as Response).writableEnded;
        try {
          return isHeard ? scope.run(emit) : emit();
        } finally {
          for (const each of scope.family ?? [scope]) each.closed(wasEnded);
        }
      },
  );
}

/** `express.request` or `express.response`, which every application's own prototypes extend. Without Express, the object itself. */
function sharedPrototype(object: object, base: object): object {
  for (let at: object | null = object; at; at = Object.getPrototypeOf(at) as object | null) {
    if (Object.getPrototypeOf(at) === base) return at;
  }
  return object;
}

function isHooked(emitter: object): boolean {
  return (emitter as Hookable)['emit']![HOOKED] === true;
}

/** Makes `scope` the request's. The hooks sit on prototypes, so a request gains one property. */
export function bindScope(req: Request, res: Response, scope: RequestScope): void {
  (req as Carrier)[SCOPE] = scope;
  if (isHooked(req) && isHooked(res)) return;
  const requests = sharedPrototype(req, libraries.http().IncomingMessage.prototype);
  const responses = sharedPrototype(res, libraries.http().ServerResponse.prototype);
  if (!Object.hasOwn(requests, 'getBeanAsync')) {
    Object.defineProperties(requests, REQUEST_MEMBERS);
    hookEmit(requests, false);
    hookEmit(responses, true);
    hookLayers(req.app, scopeOf);
  }
  // Other middleware may have given this request an emit of its own.
  if (!isHooked(req)) hookEmit(req, false);
  if (!isHooked(res)) hookEmit(res, true);
}

/** For the upgrade request of a websocket, which Express never sees. */
export function bindUpgrade(req: IncomingMessage, current: () => RequestScope): void {
  Object.defineProperty(req, SCOPE, { get: current, configurable: true });
  Object.defineProperties(req, REQUEST_MEMBERS);
}
