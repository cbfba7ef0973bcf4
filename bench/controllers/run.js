import assert from 'node:assert/strict';
import { join } from 'node:path';
import { ratios, scratch, spread, table } from '../lib/harness.js';
import { Load, overSeveralStarts } from '../lib/load.js';
import { CHOSEN, ORDER, ROUTES, itemOf, receiptOf } from './api.js';

const [OURS, EXPRESS] = ['express-spring-context', 'hand-written Express'];
const HEADERS = { 'content-type': 'application/json' };

const GET = {
  path: `/things${CHOSEN}/42?count=3`,
  args: () => [],
  async verify(origin) {
    assert.deepEqual(await (await fetch(origin + this.path)).json(), itemOf(CHOSEN, 42, 3));
    for (const path of ['x?count=3', '42?count=x', '42'])
      assert.equal((await fetch(`${origin}/things${CHOSEN}/${path}`)).status, 400);
  },
};

const POST = {
  path: '/orders',
  args() {
    const script = `wrk.method = "POST"\nwrk.headers["Content-Type"] = "application/json"\nwrk.body = [==[${JSON.stringify(ORDER)}]==]`;
    return ['-s', join(scratch({ 'post.lua': script }), 'post.lua')];
  },
  async verify(origin) {
    const post = (order) =>
      fetch(origin + this.path, { method: 'POST', headers: HEADERS, body: JSON.stringify(order) });
    assert.deepEqual(await (await post(ORDER)).json(), receiptOf(ORDER));
    assert.equal((await post({ ...ORDER, lines: [{ ...ORDER.lines[0], quantity: 0 }] })).status, 400);
  },
};

/** A workload, its number of routes, a contender and what that is compared with. */
const PAIRS = [
  [`GET, ${ROUTES} routes`, GET, ROUTES, OURS, EXPRESS],
  [`GET, ${ROUTES} routes`, GET, ROUTES, OURS, 'NestJS'],
  [`GET, ${ROUTES} routes`, GET, ROUTES, 'Fastify', EXPRESS],
  ['GET, one route', GET, 1, OURS, EXPRESS],
  ['POST', POST, 1, OURS, EXPRESS],
  ['POST', POST, 1, OURS, 'NestJS'],
];

export default async function run({ rounds, only, apart }) {
  const load = new Load(apart);
  const rows = [];
  for (const [title, workload, routes, name, other] of PAIRS) {
    if (only && !only.test(`${title} : ${name} : ${other}`)) continue;
    const argLists = [name, other].map((each) => [each, String(routes)]);
    const [own, others] = await overSeveralStarts(rounds, (some) =>
      load.withServers(join(import.meta.dirname, 'server.js'), argLists, async (servers) => {
        const targets = servers.map(({ hello: { port } }) => ({ port, path: workload.path, args: workload.args() }));
        const rates = await load.rates(targets, some);
        for (const { port } of targets) await workload.verify(`http://127.0.0.1:${port}`);
        return rates;
      }),
    );
    rows.push([title, name, other, spread(own, 0), spread(ratios(own, others))]);
  }
  table(`Controllers, ${load.method}`, ['Workload', 'Contender', 'Compared with', 'Requests a second', 'Ratio'], rows);
}
