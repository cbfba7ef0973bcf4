export class Guard {
  /** @param {import('express').Request} req */
  admits(req) {
    return req.session?.isAdmin === true;
  }

  /** @type {import('express').RequestHandler} */
  doFilter(req, res, next) {
    if (!this.admits(req)) return res.redirect(303, '/admin/login');
    res.set('Cache-Control', 'no-store');
    next();
  }
}
