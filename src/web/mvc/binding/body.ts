// Reads the bytes of a body. Express's parsers differ by version, and skip an HTTP/2 body that has no stated length.
import type { Readable, Transform } from 'node:stream';
import { createBrotliDecompress, createGunzip, createInflate } from 'node:zlib';
import type { Request } from 'express';
import { BindException } from '../bind-exception.js';

const INFLATERS: ReadonlyMap<string, () => Transform> = new Map([
  ['gzip', createGunzip],
  ['deflate', createInflate],
  ['br', createBrotliDecompress],
]);

function cutOff(): BindException {
  return new BindException(400, 'The body is damaged or incomplete.');
}

function inflaterFor({ headers }: Request): Transform | undefined {
  const encoding = headers['content-encoding']?.trim().toLowerCase() || 'identity';
  if (encoding === 'identity') return undefined;
  const create = INFLATERS.get(encoding);
  if (create) return create();
  throw new BindException(415, `The Content-Encoding must be one of ${[...INFLATERS.keys()].join(', ')}.`);
}

/** Whether middleware or a platform has taken the body from the stream. */
export function isConsumed(req: Request): boolean {
  return req.readableEnded || req.readableDidRead || (req as { _body?: boolean })._body === true;
}

/** `limit` holds for the bytes as they are sent, and also once they are inflated. */
export function readBody(req: Request, limit: number, TooLarge: typeof BindException = BindException): Promise<Buffer> {
  return new Promise((resolve, reject) => {
    const tooLarge = (): BindException => new TooLarge(413, `The body has more than ${limit} bytes.`);
    if (Number(req.headers['content-length']) > limit) throw tooLarge();
    if (req.destroyed) throw cutOff();
    const inflater = inflaterFor(req);
    const source: Readable = inflater ?? req;
    let chunks: Buffer[] | undefined = [];

    /** The rest is read and dropped, so that the client gets the answer and not a reset. */
    function fail(error: BindException): void {
      chunks = undefined;
      if (inflater) req.unpipe(inflater.destroy());
      req.resume();
      reject(error);
    }

    for (const stream of inflater ? [req, inflater] : [req]) {
      let size = 0;
      stream.on('data', (chunk: Buffer | string) => {
        if (!chunks) return;
        if ((size += Buffer.byteLength(chunk)) > limit) fail(tooLarge());
        else if (stream === source) chunks.push(typeof chunk === 'string' ? Buffer.from(chunk) : chunk);
      });
      stream.on('error', () => fail(cutOff()));
    }
    const onClose = (): unknown => req.readableEnded || fail(cutOff());
    req.on('close', onClose);
    source.on('end', () => {
      // An event that has a listener is emitted in the request's scope, which takes time to enter.
      req.off('close', onClose);
      // An HTTP/2 request ends even where its client has given up.
      if (req.aborted || !chunks) return fail(cutOff());
      resolve(chunks.length === 1 ? chunks[0]! : Buffer.concat(chunks));
      chunks = undefined;
    });
    // This tells the parsers of Express 4 that there is nothing left for them.
    (req as { _body?: boolean })._body = true;
    if (inflater) req.pipe(inflater);
    req.resume();
  });
}
