import { httpError } from '../web/errors.js';

/**
 * Answers a request, or returns the name of a view that shows `res.locals`.
 *
 * @typedef {(req: import('express').Request, res: import('express').Response) => unknown} Action
 */

/** A bean that is named like a path is sent every HTTP method. This passes them to a subclass's `get` and `post`. */
export class Page {
  /** @type {Action} */
  handleRequest(req, res) {
    const actions = { GET: this.get, HEAD: this.get, POST: this.post };
    if (actions[req.method]) return actions[req.method].call(this, req, res);
    const allowed = Object.keys(actions).filter((method) => actions[method]);
    res.set('Allow', allowed.join(', '));
    throw httpError(405);
  }
}
