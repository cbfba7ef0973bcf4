// Sends what `res.json()` would, without its parsing and copying. Whatever is out of the ordinary is left to Express.
import type { Response } from 'express';
import libraries from '../libraries.cjs';

const verdicts = new WeakMap<object, boolean>();
const SIGNS = { json: 'json replacer', send: 'etag fn', generateETag: 'etag(buf' };

/** It goes by the function's text, since a wrapper may have been put on Express's prototype before we could look. */
function isExpressOwn(method: unknown, name: keyof typeof SIGNS): boolean {
  if (typeof method !== 'function') return false;
  let verdict = verdicts.get(method);
  if (verdict === undefined)
    verdicts.set(
      method,
      (verdict = method.name === name && Function.prototype.toString.call(method).includes(SIGNS[name])),
    );
  return verdict;
}

let nodeEnd: unknown;
let hash: typeof import('node:crypto').hash | undefined;

function isOrdinary(res: Response): boolean {
  const { req, statusCode, app } = res;
  const { settings } = app;
  const { headers } = req;
  return (
    (statusCode < 204 || (statusCode > 205 && statusCode !== 304)) &&
    req.method !== 'HEAD' &&
    headers['if-none-match'] === undefined &&
    headers['if-modified-since'] === undefined &&
    isExpressOwn(res.json, 'json') &&
    isExpressOwn(res.send, 'send') &&
    !(settings['json replacer'] || settings['json spaces'] || settings['json escape']) &&
    (settings['etag fn'] === undefined ||
      (settings.etag === 'weak' && isExpressOwn(settings['etag fn'], 'generateETag'))) &&
    !(res.hasHeader('content-type') || res.hasHeader('etag') || res.hasHeader('transfer-encoding'))
  );
}

export function sendJson(res: Response, data: unknown): void {
  if (!isOrdinary(res)) return void res.json(data);
  const body = JSON.stringify(data) as string | undefined;
  if (body === undefined) return void res.json(undefined);
  const length = Buffer.byteLength(body);
  const hasTag = res.app.settings['etag fn'] !== undefined;
  res.setHeader('Content-Type', 'application/json; charset=utf-8');
  res.setHeader('Content-Length', String(length));
  if (hasTag)
    res.setHeader(
      'ETag',
      `W/"${length.toString(16)}-${(hash ??= libraries.crypto().hash)('sha1', body, 'base64').slice(0, 27)}"`,
    );
  // Node writes text and headers in one go. Middleware that has wrapped end() gets the bytes that Express would give it.
  const isWrapped = res.end !== (nodeEnd ??= libraries.http().ServerResponse.prototype.end);
  if (isWrapped && (hasTag || body.length >= 1000)) res.end(Buffer.from(body), undefined as never);
  else res.end(body, 'utf8');
}
