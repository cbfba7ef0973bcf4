// The binder and Ajv must give one verdict, for random types and for values that nearly fit them.
// A type that names a class is bound without generated code, so each type is also tried beside a class.
import { validate } from '@readme/openapi-parser';
import express from 'express';
import { springContext } from 'express-spring-context';
import { openApi } from 'express-spring-context/openapi';
import fc from 'fast-check';
import { expect, it, onTestFinished } from 'vitest';
import { ISOLATED, serve } from '../../support/web.js';
import { compiled } from './compiled.js';
import { compilerFor } from './validators.js';

const SEED = Number(process.env.SEED ?? 16);
const [TYPES, VALUES] = process.env.FULL_LOAD === 'true' ? [200, 30] : [50, 16];

const DECLARED = `
  enum Colour { Red = 'red', Blue = 'blue' }
  /** @integer @minimum 1 @exclusiveMaximum 5 */ type Small = number;
  /** @multipleOf 0.5 @maximum 2 */ type Half = number;
  /** @minLength 2 @maxLength 3 @pattern ^a */ type Code = string;
  /** @minimum 2 */ type Narrower = Small | null;
  /** @format date */ type Day = Date;
  /** @format uuid */ type Id = string;
  /** @format email */ type Email = string;
  /** @minItems 1 @maxItems 2 @uniqueItems */ type Few<T> = T[];
  /** @minProperties 1 @maxProperties 2 */ type Some<T> = Record<string, T>;
  interface Box<T> { a: T; b?: number }
  interface Crate<T> extends Box<T> { c: boolean }
  interface Tree<T> { a: T; b?: Tree<T>[]; c?: Partial<Tree<T>> }
  interface Cat<T> { kind: 'cat'; a: T }
  interface Dog { kind: 'dog'; b: number }
  export class Settings { a!: string; b: number = 1; c?: boolean }`;

const JUNK = fc.constantFrom(null, true, 0, 1.5, -1, '', 'a', '1', [], [1], {}, { a: 1 }, { kind: 'cow' });
/** A type's text, with values that mostly fit it. */
const type = (text, values) => ({ text, values: fc.oneof({ arbitrary: values, weight: 7 }, JUNK) });
const leaf = (text, ...values) => type(text, fc.constantFrom(...values));
const fields = (model) =>
  fc
    .record(model)
    .chain((all) =>
      fc.constantFrom('', '', '', 'a', 'b', 'c').map((gone) => ({ ...all, [gone || 'none']: undefined })),
    );
const list = (values) => fc.array(values, { maxLength: 3 });
const keyed = (values, ...keys) => fc.dictionary(fc.constantFrom(...keys), values, { maxKeys: 3 });
const [NUMBER, BOOLEAN, STRING] = [leaf('number', 1, -2.5), leaf('boolean', true, false), leaf('string', 'a', '')];
const box = (of) => fields({ a: of.values, b: NUMBER.values, c: BOOLEAN.values });

const LEAVES = [
  NUMBER,
  BOOLEAN,
  STRING,
  leaf('unknown', 1, 'a'),
  leaf("('x' | 'y' | 3 | true)", 'x', 'y', 3, '3', false),
  leaf('Colour', 'red', 'blue', 'Red'),
  leaf('Small', 1, 4, 5, 2.5),
  leaf('Half', 0.5, 2, 2.5, 0.7),
  leaf('Code', 'ab', 'a😀😀', 'abcd', 'ba'),
  leaf('Narrower', 1, 2, 5, null),
  leaf('bigint', 12, '-123456789012345678901', '1.0', 2 ** 53),
  leaf('Date', '2024-01-16T08:25:20Z', '2024-02-29T08:25:20.5+01:00', '2023-02-29T08:25:20Z', '2024-01-16'),
  leaf('Day', '2024-01-16', '2024-13-01', '2024-01-16T08:25:20Z'),
  leaf('URL', 'https://example.com/a?b', 'mailto:a@example.com', '/relative', 'http://a b'),
  leaf('Id', '123e4567-e89b-12d3-a456-426614174000', '123e4567'),
  leaf('Email', 'ann@example.com', 'ann@example', 'a..b@example.com'),
  type('Settings', box(STRING)),
];
const WRAPPERS = [
  (a) => type(`${a.text}[]`, list(a.values)),
  (a) => type(`Set<${a.text}>`, list(a.values)),
  (a) => type(`Few<${a.text}>`, list(a.values)),
  (a, b) => type(`[${a.text}, ${b.text}?]`, fc.oneof(fc.tuple(a.values, b.values), list(a.values))),
  (a, b) => type(`[${a.text}, ...${b.text}[]]`, fc.tuple(a.values, b.values, b.values)),
  (a, b) => type(`(${a.text} | ${b.text})`, fc.oneof(a.values, b.values)),
  (a) => type(`(${a.text} | null)`, a.values),
  (a, b) => type(`{ a: ${a.text}; b?: ${b.text} }`, fields({ a: a.values, b: b.values })),
  (a, b) => type(`(Box<${a.text}> & { c: ${b.text} })`, fields({ a: a.values, c: b.values })),
  (a) => type(`Some<${a.text}>`, keyed(a.values, 'a', 'b', 'c')),
  (a) => type(`Map<string, ${a.text}>`, keyed(a.values, 'a', 'b')),
  (a) => type(`Record<number, ${a.text}>`, keyed(a.values, '1', '-2.5', 'b')),
  (a) => type(`Record<'a' | 'b', ${a.text}>`, fields({ a: a.values, b: a.values })),
  (a) => type(`Crate<${a.text}>`, box(a)),
  (a) => type(`Partial<Crate<${a.text}>>`, box(a)),
  (a) => type(`Required<Box<${a.text}>>`, box(a)),
  (a) => type(`Pick<Crate<${a.text}>, 'a'>`, box(a)),
  (a) => type(`Omit<Crate<${a.text}>, 'c'>`, box(a)),
  (a) =>
    type(
      `Tree<${a.text}>`,
      fields({ a: a.values, b: list(fields({ a: a.values })), c: fields({ c: fields({ a: a.values }) }) }),
    ),
  (a) => type(`(Cat<${a.text}> | Dog)`, fields({ kind: fc.constantFrom('cat', 'dog'), a: a.values, b: NUMBER.values })),
];

function typesOf(depth) {
  if (depth === 0) return fc.constantFrom(...LEAVES);
  const inner = fc.oneof(typesOf(0), typesOf(depth - 1));
  return fc.tuple(fc.constantFrom(...WRAPPERS), inner, inner).map(([wrap, a, b]) => wrap(a, b));
}

async function post(url, body) {
  const response = await fetch(url, { method: 'POST', headers: { 'content-type': 'application/json' }, body });
  const answer = await response.text();
  return { status: response.status, bound: response.ok ? answer : JSON.stringify(JSON.parse(answer).errors) };
}

it('takes just the bodies that the published schema allows', { timeout: 180_000 }, async () => {
  const types = [...LEAVES, ...fc.sample(typesOf(3), { seed: SEED, numRuns: TYPES, unbiased: true })];
  const methods = types.map(
    ({ text }, at) => `
    @PostMapping('/${at}') m${at}(data: { value: ${text} }): string { return inspect(data, { depth: null }); }
    @PostMapping('/${at}/beside') n${at}(data: { value: ${text}; other?: Settings }): string { return this.m${at}(data); }`,
  );
  const baseDir = await compiled(onTestFinished, {
    'beans.xml': '<beans/>',
    'api-servlet.xml': '<beans><bean class="./api.js#Api"/></beans>',
    'api.ts': `import { inspect } from 'node:util';
      import { PostMapping, RestController } from 'express-spring-context';
      ${DECLARED}
      @RestController() export class Api { ${methods.join('\n')} }`,
  });
  const root = springContext('beans.xml', { baseDir, ...ISOLATED });
  onTestFinished(() => root.close());
  const { url } = await serve(express().use(root, root.dispatcherServlet('api')));
  const document = await openApi(root);
  expect(await validate(structuredClone(document))).toMatchObject({ valid: true });
  const compile = compilerFor(document);
  const [statuses, disagreements] = [[], []];
  for (const [at, { text, values }] of types.entries()) {
    const allows = compile(document.paths[`/${at}`].post.requestBody.content['application/json'].schema);
    const samples = fc.sample(values, { seed: SEED + at, numRuns: VALUES, unbiased: true });
    for (const body of new Set(samples.map((value) => JSON.stringify({ value })))) {
      const [own, beside] = await Promise.all([post(`${url}/${at}`, body), post(`${url}/${at}/beside`, body)]);
      statuses.push(own.status);
      if (own.status !== (allows(JSON.parse(body)) ? 200 : 400)) disagreements.push({ text, body, own });
      if (own.status !== beside.status || own.bound !== beside.bound) disagreements.push({ text, body, own, beside });
    }
  }
  expect(disagreements).toEqual([]);
  for (const status of [200, 400])
    expect(statuses.filter((each) => each === status).length).toBeGreaterThan(statuses.length / 5);
});
