/** Requests that fail, or that nothing answers, are forwarded here with `res.locals.status`. */
export class ErrorController {
  /** @type {import('./page.js').Action} */
  handleRequest(req, res) {
    const { status = 404 } = res.locals;
    res.status(status);
    // The failure may be that the cart cannot be read, or that the request has ended.
    if (status >= 500) delete res.locals.cart;
    res.locals.code = status >= 500 ? 'error.failed' : status === 404 ? 'error.notFound' : 'error.badRequest';
    return 'error';
  }
}
