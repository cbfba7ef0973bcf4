/**
 * A form field as text. One that is missing, or was sent twice, is empty.
 *
 * @param {import('express').Request} req
 * @param {string} name
 */
export function field(req, name) {
  const value = req.body?.[name];
  return typeof value === 'string' ? value : '';
}
