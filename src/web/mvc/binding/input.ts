// The query and the body of one request, each read once, and alike on Express 4 and 5.
import { TextDecoder } from 'node:util';
import type { Request, Response } from 'express';
import { ContextError } from '../../../core/errors/context-error.js';
import { MAX_DEPTH } from '../../../core/errors/limits.js';
import { splitUrl } from '../../routing/readings.js';
import { BindException, MaxUploadSizeExceededException } from '../bind-exception.js';
import { essenceOf, isJsonType } from '../media-types.js';
import { isConsumed, readBody } from './body.js';
import { MOST_FIELDS, tooDeep, tooManyFields, type Pair } from './form.js';
import type { Limits } from './limits.js';
import { pairsIn, parseForm, parsePairs, recordOf } from './pairs.js';
import { checkMulter, filesOf, parseMultipart } from './uploads.js';

export type BodyKind = 'none' | 'json' | 'form' | 'multipart' | 'other';

const INPUT = Symbol('express-spring-context.input');
const UTF8 = new TextDecoder();

function kindOf({ headers, httpVersionMajor, method }: Request): BodyKind {
  const [given, length] = [headers['content-type'], headers['content-length']];
  const type = given === undefined || given === 'application/json' ? (given ?? '') : essenceOf(given);
  const mayStream =
    headers['transfer-encoding'] !== undefined || (httpVersionMajor === 2 && type !== '' && method !== 'GET');
  if (length === undefined ? !mayStream : Number(length) === 0) return 'none';
  if (isJsonType(type)) return 'json';
  return type === 'application/x-www-form-urlencoded' ? 'form' : type === 'multipart/form-data' ? 'multipart' : 'other';
}

function checkDepth(value: unknown, depth: number): void {
  if (typeof value !== 'object' || value === null) return;
  if (depth > MAX_DEPTH) throw tooDeep();
  if (Array.isArray(value)) for (const item of value) checkDepth(item, depth + 1);
  else for (const key in value) checkDepth((value as Record<string, unknown>)[key], depth + 1);
}

/** Text with few brackets cannot nest deeply, and counting them is faster than a walk through the data. */
function mayBeDeep(text: string): boolean {
  let count = 0;
  for (const bracket of ['{', '['])
    for (let at = text.indexOf(bracket); at >= 0; at = text.indexOf(bracket, at + 1))
      if (++count > MAX_DEPTH) return true;
  return false;
}

function parseJson(text: string): unknown {
  try {
    return text.trim() === '' ? undefined : JSON.parse(text);
  } catch {
    // The parser's own message quotes the text.
    throw new BindException(400, 'The body is not valid JSON.', [
      { field: '', in: 'body', code: 'malformed', message: 'must be JSON' },
    ]);
  }
}

function isUnparsed(body: unknown): body is Buffer | string {
  return Buffer.isBuffer(body) || typeof body === 'string';
}

function bodyIsGone(why: string): ContextError {
  return new ContextError('ROUTE_INVALID', `The body cannot be bound, because middleware has ${why}.`, {
    fix: 'Mount that middleware only on other paths, or use express.raw() in its place.',
  });
}

export class Input {
  readonly kind: BodyKind;
  /** A Buffer, or whatever other middleware has made of the body. */
  #body: Promise<unknown> | undefined;
  #fields: Promise<readonly Pair[]> | undefined;
  #query: { readonly url: string; readonly pairs: readonly Pair[] } | undefined;
  #files: Promise<readonly Pair[]> | undefined;

  private constructor(
    private readonly req: Request,
    private readonly res: Response,
    public limits: Limits,
  ) {
    this.kind = kindOf(req);
  }

  static of(req: Request, res: Response, limits: Limits): Input {
    return ((req as { [INPUT]?: Input })[INPUT] ??= new Input(req, res, limits));
  }

  get isForm(): boolean {
    return this.kind === 'form' || this.kind === 'multipart';
  }

  /** A forward changes it. */
  query(): readonly Pair[] {
    const { url } = this.req;
    if (this.#query?.url !== url) this.#query = { url, pairs: parsePairs(splitUrl(url)[1]) };
    return this.#query.pairs;
  }

  /** The text fields of a form in the body. */
  fields(): Promise<readonly Pair[]> {
    return (this.#fields ??= this.#readFields().then((pairs) =>
      pairs.length > MOST_FIELDS ? Promise.reject(tooManyFields()) : pairs,
    ));
  }

  /** Apart from the fields, because the application's own multer may have left large ones on disk. */
  async files(): Promise<readonly Pair[]> {
    if (this.kind !== 'multipart') return [];
    await this.fields();
    return (this.#files ??= filesOf(this.req));
  }

  /** Undefined for an empty body. */
  async json(): Promise<unknown> {
    const body = await this.#read();
    if (!isUnparsed(body)) return (checkDepth(body, 1), body);
    const text = this.#decode(body);
    const data = this.#publish(body, parseJson(text));
    if (mayBeDeep(text)) checkDepth(data, 1);
    return data;
  }

  async bytes(): Promise<Buffer> {
    const body = await this.#read();
    if (Buffer.isBuffer(body)) return body;
    throw bodyIsGone('parsed its bytes');
  }

  async text(): Promise<string> {
    const body = await this.#read();
    if (isUnparsed(body)) return this.#decode(body);
    if (this.kind === 'json') return JSON.stringify(body);
    if (this.kind === 'form') return new URLSearchParams(pairsIn(body) as [string, string][]).toString();
    throw bodyIsGone('parsed its text');
  }

  async #readFields(): Promise<readonly Pair[]> {
    const { req, res, limits, kind } = this;
    if (!this.isForm) return [];
    if (kind === 'multipart' && !isConsumed(req)) checkMulter();
    const body = await this.#read();
    if (!isUnparsed(body)) return pairsIn(body);
    if (kind === 'multipart') {
      await parseMultipart(await this.bytes(), req, res, limits);
      return pairsIn(req.body);
    }
    const pairs = parseForm(this.#decode(body), this.#decoder());
    this.#publish(body, recordOf(pairs));
    return pairs;
  }

  /** Puts what we have parsed in `req.body`, unless the application's own parser has left its text or bytes there. */
  #publish(source: Buffer | string, parsed: unknown): unknown {
    if (this.req.body !== source) this.req.body = parsed;
    return parsed;
  }

  #decoder(): TextDecoder {
    const type = this.req.headers['content-type'];
    const charset = type?.includes(';') ? /;\s*charset="?([\w-]+)/i.exec(type)?.[1] : undefined;
    try {
      return charset === undefined || /^utf-8$/i.test(charset) ? UTF8 : new TextDecoder(charset);
    } catch {
      throw new BindException(415, 'The charset is not supported.');
    }
  }

  #decode(body: Buffer | string): string {
    return typeof body === 'string' ? body : this.#decoder().decode(body);
  }

  #read(): Promise<unknown> {
    const { req, limits, kind } = this;
    if (this.#body) return this.#body;
    if (!isConsumed(req))
      return (this.#body =
        kind === 'multipart'
          ? readBody(req, limits.multipart, MaxUploadSizeExceededException)
          : readBody(req, limits.body));
    return req.body === undefined ? Promise.reject(bodyIsGone('read it and kept nothing')) : Promise.resolve(req.body);
  }
}
