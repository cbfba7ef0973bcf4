import type { NextFunction, Request, Response } from 'express';
import type { Host } from '../host.js';
import { bindScope, scopeOf } from './express-hooks.js';
import { RequestScope } from './scope.js';
import { shareShapes } from './shapes.js';

/** The request's scope in this root. Passing the root twice gives the same one. */
function scopeFor(host: Host, req: Request, res: Response): RequestScope {
  const last = scopeOf(req);
  if (last?.host === host) return last;
  let scope = last?.family?.find((each) => each.host === host);
  if (scope) {
    bindScope(req, res, scope);
    return scope;
  }
  scope = new RequestScope(host, host.root, req, res);
  if (last) (scope.family = last.family ??= [last]).push(scope);
  else shareShapes(req, res);
  bindScope(req, res, scope);
  host.servers.learn(req, res);
  if (res.closed || req.socket?.destroyed) scope.closed();
  else if (res.socket === null) watchPipelined(scope, req, res);
  return scope;
}

/** A response that is queued behind another is not told when the connection closes. */
function watchPipelined(scope: RequestScope, req: Request, res: Response): void {
  const closed = (): void => scope.closed();
  const { socket } = req;
  socket.setMaxListeners(0).once('close', closed);
  res.once('close', () => socket.off('close', closed));
}

type Entered = (error: unknown, scope?: RequestScope) => void;

function proceed(scope: RequestScope, res: Response, next: Entered): void {
  const { host } = scope;
  if (host.refusal) next(host.refuse(res));
  else if (scope.hasSessionStep || !host.sessions.enabled) next(undefined, scope);
  else openSession(scope, next);
}

function openSession(scope: RequestScope, next: Entered): void {
  scope.hasSessionStep = true;
  scope.host.sessions.open(scope, (error) => scope.run(() => next(error, scope)));
}

/** Opens the request's scope, waits while the host holds requests back, finds the session and goes on inside the scope. */
export function enter(host: Host, req: Request, res: Response, next: Entered): void {
  if (host.refusal) return next(host.refuse(res));
  const scope = scopeFor(host, req, res);
  const go = (): void => proceed(scope, res, next);
  if (host.holdingBack) void host.holdingBack.then(() => scope.run(go));
  else scope.run(go);
}

export function middlewareOf(host: Host): (req: Request, res: Response, next: NextFunction) => void {
  return function springContext(req, res, next) {
    enter(host, req, res, next);
  };
}
