import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createServer } from 'node:net';
import { join } from 'node:path';
import {
  interleave,
  median,
  ratios,
  scratch,
  spread,
  start,
  table,
  target,
  warmUp,
  withAll,
  wrk,
} from '../lib/harness.js';

const NAMES = ['alone', 'ours'];
const VISITORS = 256;
const IDLE_SESSIONS = 10_000;

async function startRedis() {
  const probe = createServer().listen(0, '127.0.0.1');
  await once(probe, 'listening');
  const { port } = probe.address();
  await once(probe.close(), 'close');
  const child = spawn('redis-server', ['--port', port, '--bind', '127.0.0.1', '--save', '', '--dir', scratch()]);
  await new Promise((resolve, reject) => {
    child.once('error', () => reject(new Error('This benchmark needs redis-server on the PATH.')));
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

async function compare(store, redisPort, rounds) {
  const launch = (name) => start(join(import.meta.dirname, 'server.js'), [name, redisPort ?? ''], ['--expose-gc']);
  return withAll(NAMES, launch, async (servers) => {
    const port = (name) => servers[name].hello.port;
    const cookies = {};
    for (const name of NAMES) cookies[name] = await newVisitors(port(name), VISITORS);
    const rows = [];
    for (const method of ['GET', 'POST']) {
      const scripts = Object.fromEntries(NAMES.map((name) => [name, script(method, cookies[name])]));
      const load = (name, seconds = 1) => wrk(port(name), '/cart', seconds, ['-s', scripts[name]]);
      for (const name of NAMES) await warmUp((seconds) => load(name, seconds));
      const rates = await interleave(NAMES, rounds, load);
      rows.push({
        name: `${store}, ${method === 'GET' ? 'reads' : 'writes'}`,
        rates,
        ratio: ratios(rates.ours, rates.alone),
      });
    }
    const bytes = {};
    for (const name of NAMES) {
      const { body } = await visit(port(name), 'GET', cookies[name][0]);
      assert.ok(body.items.length === 3 && body.changes > 1, `${name} lost the cart`);
      const before = await servers[name].ask('heap');
      if (!redisPort) await newVisitors(port(name), IDLE_SESSIONS);
      bytes[name] = Math.round(((await servers[name].ask('heap')) - before) / IDLE_SESSIONS);
    }
    return { rows, bytes };
  });
}

export default async function run({ rounds }) {
  const embedded = await compare('In memory', undefined, rounds);
  const redis = await startRedis();
  const rows = [...embedded.rows, ...(await compare('Redis', redis.port, rounds).finally(redis.stop)).rows];
  table(
    'Sessions, in requests a second',
    ['Case', 'express-session alone', 'Session bean', 'Ratio'],
    rows.map(({ name, rates, ratio }) => [name, spread(rates.alone, 0), spread(rates.ours, 0), spread(ratio)]),
  );
  for (const { name, ratio } of rows.filter((row) => row.name.endsWith('reads')))
    target(`${name}, 0.9 of express-session alone: ${spread(ratio)}`, median(ratio) >= 0.9);
  console.log(
    `\nAn idle session with its cart: ${embedded.bytes.ours} bytes of heap; in express-session's MemoryStore, ${embedded.bytes.alone}.`,
  );
}
