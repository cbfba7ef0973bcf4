// One application with zod, valibot and plain types: from its sources, as a minified bundle, and under `check`.
import assert from 'node:assert/strict';
import { execFile } from 'node:child_process';
import { cpSync, mkdirSync, readFileSync, readdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { it } from 'node:test';
import { promisify } from 'node:util';
import { bundleInto } from './bundle.js';
import { scratchFolder } from './scratch.js';

const ROOT = join(import.meta.dirname, '..');

const MODEL = `
export enum Speed { Slow = 'slow', Fast = 'fast' }
export class Line {
  /** @integer @minimum 1 */ quantity = 1;
  constructor(readonly product: string) {}
  describe() { return this.quantity + ' ' + this.product; }
}
export interface Page<T> { /** @minItems 1 */ items: T[] }
export type Order = Page<Line> & { speed?: Speed; gift: false | { note: string } };`;

const SHOP = `
import type { Request, Response } from 'express';
import { GetMapping, PostMapping, RequestHeader, RestController } from 'express-spring-context';
import * as v from 'valibot';
import { z } from 'zod';
import type { Order } from './model.js';

const User = z.object({ name: z.string().trim().min(2) });
const Filter = z.object({ tags: z.array(z.string()), page: z.coerce.number().default(1) });
const Card = v.object({ pin: v.string(), kind: v.pipe(v.string(), v.trim(), v.picklist(['visa'])) });

@RestController()
export class Shop {
  @PostMapping({ path: '/orders/{id}', args: { user: RequestHeader('X-User') } })
  /** @param id @minimum 1 */
  async order(id: number, user: string, order: Order) {
    return [id, user, order.items.map((line) => line.describe())];
  }
  @PostMapping({ path: '/users', body: User }) user(user: z.infer<typeof User>) { return user; }
  @GetMapping({ path: '/users', query: Filter }) users(filter: z.infer<typeof Filter>) { return filter; }
  @PostMapping({ path: '/cards', body: Card }) card(card: v.InferOutput<typeof Card>) { return card; }
  @GetMapping('/later') later(_req: Request, res: Response) { setImmediate(() => res.json('later')); return res.status(200); }
  @GetMapping('/absent') absent(res: Response, id = 2) { return [1].some((each) => each === id) ? [id] : res.status(404); }
  @GetMapping('/old/{id}') old({ params }: Pick<Request, 'params'>) { return params; }
}`;

const REQUESTS = [
  ['/orders/1', { items: [{ product: 'tea' }], gift: false }, [1, 'ann', ['1 tea']]],
  [
    '/orders/0',
    { items: [{ quantity: 0 }], speed: 'x', gift: true },
    'gift id items[0].product items[0].quantity speed',
  ],
  ['/users', { name: ' Al ', admin: true }, { name: 'Al' }],
  ['/users', { name: 'A' }, 'name'],
  ['/users?tags=a', undefined, { tags: ['a'], page: 1 }],
  ['/cards', { pin: '1', kind: ' visa' }, { pin: '1', kind: 'visa' }],
  ['/cards', { pin: 737, kind: ' hunter2 ' }, 'kind pin'],
  ['/later', undefined, 'later'],
  ['/absent', undefined, 404],
  ['/old/3', undefined, { id: '3' }],
];

const main = (head, options) => `${head}
import express from 'express';
import { springContext } from 'express-spring-context';
const root = springContext([], { shutdownHook: false, ${options} });
const app = express().use(root.dispatcherServlet('api', { contextConfigLocation: 'api.xml' }));
const server = root.attach(app.listen(0, '127.0.0.1', async () => {
  const answers = [];
  for (const [path, body] of ${JSON.stringify(REQUESTS)}) {
    const headers = { 'content-type': 'application/json', 'x-user': 'ann' };
    const sent = body ? { method: 'POST', headers, body: JSON.stringify(body) } : {};
    const response = await fetch('http://127.0.0.1:' + server.address().port + path, sent);
    answers.push(await response.json().catch(() => response.status));
  }
  console.log(JSON.stringify(answers));
  await root.close();
}));`;

function application(shop) {
  const cwd = scratchFolder();
  mkdirSync(join(cwd, 'node_modules'));
  symlinkSync(ROOT, join(cwd, 'node_modules/express-spring-context'), 'junction');
  const files = {
    'package.json': '{ "type": "module" }',
    'tsconfig.json': '{ "compilerOptions": { "target": "es2022" } }',
    'root.xml': '<beans/>',
    'api.xml': '<beans><bean id="shop" class="./shop.js#Shop"/></beans>',
    'model.ts': MODEL,
    'shop.ts': shop,
    'main.ts': main('', ''),
    'bundled.ts': main("import generated from './spring-context.generated.js';", 'generated'),
  };
  for (const [name, text] of Object.entries(files)) writeFileSync(join(cwd, name), text);
  return cwd;
}

const node = (cwd, ...args) => promisify(execFile)(process.execPath, args, { cwd });
const cli = (cwd, command) => node(cwd, join(ROOT, 'dist/cli/main.js'), command, 'root.xml', '--child', 'api.xml');

it('binds alike from the sources and in a minified bundle that may not generate code', async () => {
  const [cwd, deployed] = [application(SHOP), scratchFolder()];
  const { stdout, stderr } = await node(cwd, '--import', 'tsx', 'main.ts');
  assert.equal(stderr, '');
  const fieldsOf = ({ errors }) =>
    errors
      ?.map(({ field }) => field)
      .sort()
      .join(' ');
  assert.deepEqual(
    JSON.parse(stdout).map((answer) => fieldsOf(answer) ?? answer),
    REQUESTS.map(([, , expected]) => expected),
  );
  assert.doesNotMatch(stdout, /737|hunter2/);

  await cli(cwd, 'generate');
  cpSync(join(cwd, 'api.xml'), join(deployed, 'api.xml'));
  await bundleInto(deployed, join(cwd, 'bundled.ts'));
  assert.deepEqual(await node(deployed, '--disallow-code-generation-from-strings', 'app.cjs'), { stdout, stderr });
});

it('has `check` name each parameter that lacks its schema, with place and fix', async () => {
  const { code, stdout } = await cli(application(SHOP.replace(/, body: \w+/g, '')), 'check').catch((error) => error);
  assert.equal(code, 1);
  for (const name of ['user', 'card'])
    assert.match(stdout, new RegExp(`"${name}" cannot be bound.*\\n.*shop\\.ts:\\d+[^]*?fix.*Standard Schema`));
});

it('loads the binder only for an application that binds', async () => {
  const dist = join(ROOT, 'dist');
  const chunks = readdirSync(dist).filter(
    (name) =>
      name.endsWith('.js') &&
      /\/\/ src\/\S+\/(binding\/binders|schema\/reader)\.ts/.test(readFileSync(join(dist, name), 'utf8')),
  );
  const hooks = `import { appendFileSync } from 'node:fs';
    export const load = (url, context, next) => (appendFileSync('loaded.txt', url + '\\n'), next(url, context));`;
  async function loadsBinder(type) {
    const cwd = application(`import { GetMapping, RestController } from 'express-spring-context';
      @RestController() export class Shop { @GetMapping() show(id: ${type}) {} }`);
    writeFileSync(join(cwd, 'hooks.js'), hooks);
    writeFileSync(
      join(cwd, 'start.js'),
      `(await import('node:module')).register('./hooks.js', import.meta.url);
      const root = (await import('express-spring-context')).springContext([], { shutdownHook: false });
      root.dispatcherServlet('api', { contextConfigLocation: 'api.xml' });
      await root.ready;
      await root.close();`,
    );
    await node(cwd, '--import', 'tsx', 'start.js');
    return chunks.some((name) => readFileSync(join(cwd, 'loaded.txt'), 'utf8').includes(name));
  }
  assert.deepEqual([await loadsBinder("import('express').Request"), await loadsBinder('string')], [false, true]);
});
