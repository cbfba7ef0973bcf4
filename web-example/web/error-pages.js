export class ErrorPages {
  /** @type {import('express').RequestHandler} */
  notFound(req, res) {
    res.status(404).render('error', { code: 'error.notFound' });
  }

  /** @type {import('express').ErrorRequestHandler} */
  failed(error, req, res, next) {
    if (res.headersSent) return next(error);
    const status = error.status ?? 500;
    if (status >= 500) console.error(error);
    // A request that failed before it reached the view helpers cannot render a page.
    if (!res.locals.message) return res.sendStatus(status);
    res.status(status).render('error', { code: status >= 500 ? 'error.failed' : 'error.badRequest' });
  }
}
