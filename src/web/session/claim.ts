import type { Request } from 'express';
import type { PlannedBean } from '../../plan/model.js';
import type { RequestScope } from '../request/scope.js';
import { noSession } from '../request/web-scopes.js';
import { FIELD } from './record.js';

export function sessionOf(req: Request, bean: PlannedBean): object {
  if (req.session) return req.session;
  throw noSession(
    bean.label,
    'this request has destroyed it',
    'Use session.regenerate() if the request needs a new session.',
  );
}

/** express-session sets a cookie only for a session that has changed, so a new one is marked when it gets its first bean. */
export function claimCookie({ req, res }: RequestScope, bean: PlannedBean): void {
  if (FIELD in req!.session) return;
  if (!res || res.headersSent) {
    throw noSession(
      bean.label,
      'the response has begun, so no cookie can be set for a new one',
      'Use the bean before the response is sent.',
    );
  }
  Object.assign(req!.session, { [FIELD]: true });
}
