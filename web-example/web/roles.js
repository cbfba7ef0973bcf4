/**
 * The one rule for the admin's pages, the order feed and the inspector.
 *
 * @param {import('express').Request} req
 */
export function isAdmin(req) {
  return req.session?.isAdmin === true;
}
