// Valid JSON for plain data is bound by generated code.
import { expect, it, onTestFinished } from 'vitest';
import { beans, project } from '../../../support/project.js';
import { run } from '../../../support/install.js';
import { apiScript, startApi } from './types-support.js';

const echoing = (type) => ({
  'api.js': apiScript('echo(data) { return data; }'),
  'api.d.ts': `export declare class Api { echo(data: ${type}): unknown }`,
});

it('takes the names of fields as text', async () => {
  const names = ['"]; throw 1; //', "a'b`${c}", 'back\\slash', 'two\nlines', '*/', 'input'];
  const { post } = await startApi(
    onTestFinished,
    echoing(`{ ${names.map((name) => `${JSON.stringify(name)}: number`).join('; ')} }`),
  );
  const data = Object.fromEntries(names.map((name, at) => [name, at]));
  expect(await post('echo', { ...data, other: 1 })).toEqual({ status: 200, body: data });
});

it('takes no field from Object.prototype', async () => {
  const { post } = await startApi(onTestFinished, echoing('{ name: string; mayAdminister?: boolean }'));
  await post('echo', { name: 'a' });
  Object.defineProperty(Object.prototype, 'mayAdminister', { value: true, writable: true, configurable: true });
  onTestFinished(() => delete Object.prototype.mayAdminister);
  expect(Object.keys((await post('echo', { name: 'a' })).body)).toEqual(['name']);
});

it('runs a constructor once for a body that it refuses', async () => {
  const { post } = await startApi(onTestFinished, {
    'api.js': apiScript(
      'take(data) {}\ncount() { return made; }',
      'let made = 0; export class Part { size; constructor() { made++; } }',
    ),
    'api.d.ts': `export declare class Part { size: number }
      export declare class Api { take(data: { parts: Set<Part>; name: string }): void; count(): number }`,
  });
  expect((await post('take', { parts: [{ size: 1 }], name: 1 })).status).toBe(400);
  expect((await post('count')).body).toBe(1);
});

it.each([
  [64, 200],
  [65, 400],
])('answers JSON of %i levels with %i', async (levels, status) => {
  const { post } = await startApi(onTestFinished, echoing('{ a?: number }'));
  const body = `{"dropped":${'['.repeat(levels - 1)}${']'.repeat(levels - 1)}}`;
  expect((await post('echo', body)).status).toBe(status);
});

it('binds under --disallow-code-generation-from-strings', async () => {
  const cwd = project({
    ...echoing('{ size: number }'),
    'api-servlet.xml': beans('<bean class="./api.js#Api"/>'),
    'main.js': `import { once } from 'node:events';
      import express from 'express';
      import { springContext } from 'express-spring-context';
      const root = springContext([]);
      const app = express().use(root.dispatcherServlet('api', { contextConfigLocation: 'api-servlet.xml' }));
      await root.ready;
      const server = root.attach(app.listen(0, '127.0.0.1'));
      await once(server, 'listening');
      const init = { method: 'POST', headers: { 'content-type': 'application/json' }, body: '{"size":1,"other":2}' };
      console.log(await (await fetch('http://127.0.0.1:' + server.address().port + '/echo', init)).text());
      await root.close();`,
  });
  const { stdout } = await run(cwd, process.execPath, ['--disallow-code-generation-from-strings', 'main.js']);
  expect(stdout).toBe('{"size":1}\n');
});
