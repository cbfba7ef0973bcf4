import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { ratios, scratch, spread, table } from '../lib/harness.js';
import { Load, overSeveralStarts } from '../lib/load.js';

const VISITORS = 256;
const IDLE_SESSIONS = 10_000;

async function startRedis(load) {
  const probe = createServer().listen(0, '127.0.0.1');
  await once(probe, 'listening');
  const { port } = probe.address();
  await once(probe.close(), 'close');
  const options = ['--port', port, '--bind', '127.0.0.1', '--save', '', '--dir', scratch()];
  const [command, ...rest] = [...load.launcher(1), 'redis-server', ...options];
  const child = spawn(command, rest);
  await new Promise((resolve, reject) => {
    const fail = () => reject(new Error('This benchmark needs redis-server on the PATH.'));
    child.once('error', fail).once('exit', fail);
    child.stdout.on('data', (text) => /Ready to accept/.test(text) && resolve());
  });
  return { port, stop: () => child.kill() };
}

async function visit(port, method, cookie) {
  const response = await fetch(`http://127.0.0.1:${port}/cart`, { method, headers: cookie ? { cookie } : {} });
  return { body: await response.json(), cookie: response.headers.get('set-cookie')?.split(';')[0] ?? cookie };
}

async function newVisitors(port, count) {
  const cookies = [];
  while (cookies.length < count)
    cookies.push(...(await Promise.all(Array.from({ length: 16 }, async () => (await visit(port, 'POST')).cookie))));
  return cookies;
}

/** A wrk script that sends each visitor's cookie in turn. */
function script(method, cookies) {
  const text = `local cookies, requests, at = {${cookies.map((cookie) => JSON.stringify(cookie)).join(',')}}, {}, 0
    init = function() for i, cookie in ipairs(cookies) do requests[i] = wrk.format("${method}", nil, { Cookie = cookie }) end end
    request = function() at = at % #requests + 1; return requests[at] end`;
  return join(scratch({ 'visitors.lua': text }), 'visitors.lua');
}

/** The rates of express-session alone and of a session bean, for each case. */
async function measure(load, servers, cases, rounds) {
  const ports = servers.map(({ hello }) => hello.port);
  const cookies = await Promise.all(ports.map((port) => newVisitors(port, VISITORS)));
  const carts = () => Promise.all(ports.map(async (port, at) => (await visit(port, 'GET', cookies[at][0])).body));
  const rates = [];
  for (const { name, method, path = '/cart' } of cases) {
    const targets = ports.map((port, at) => ({ port, path, args: ['-s', script(method, cookies[at])] }));
    rates.push(...(await load.rates(targets, rounds)));
    for (const { items, changes } of await carts())
      assert.ok(items.length === 3 && (method === 'GET' ? changes === 1 : changes > 1), `${name}: a cart was lost`);
  }
  return rates;
}

async function bytesPerSession(server) {
  const before = await server.ask('heap');
  await newVisitors(server.hello.port, IDLE_SESSIONS);
  return Math.round(((await server.ask('heap')) - before) / IDLE_SESSIONS);
}

export default async function run({ rounds, only, apart }) {
  const load = new Load(apart);
  const withServers = (redisPort, work) =>
    load.withServers(
      join(import.meta.dirname, 'server.js'),
      ['alone', 'ours'].map((name) => [name, redisPort]),
      work,
      ['--expose-gc'],
    );
  const rows = [];
  for (const store of ['In memory', 'Redis']) {
    const cases = [
      { name: `${store}, reads`, method: 'GET' },
      { name: `${store}, cart not used`, method: 'GET', path: '/other' },
      { name: `${store}, writes`, method: 'POST' },
    ].filter(({ name }) => only?.test(name) ?? true);
    if (cases.length === 0) continue;
    const redis = store === 'Redis' ? await startRedis(load) : undefined;
    const rates = await overSeveralStarts(rounds, (some) =>
      withServers(redis?.port ?? '', (servers) => measure(load, servers, cases, some)),
    ).finally(redis?.stop);
    for (const { name } of cases) {
      const [alone, ours] = rates.splice(0, 2);
      rows.push({ name, alone, ours, ratio: ratios(ours, alone) });
    }
  }
  table(
    `Sessions, in requests a second, ${load.method}`,
    ['Case', 'express-session alone', 'Session bean', 'Ratio'],
    rows.map(({ name, alone, ours, ratio }) => [name, spread(alone, 0), spread(ours, 0), spread(ratio)]),
  );
  if (only) return;
  const [alone, ours] = await withServers('', (servers) => Promise.all(servers.map(bytesPerSession)));
  console.log(`\nAn idle session with its cart: ${ours} bytes of heap; in express-session's MemoryStore, ${alone}.`);
}
