import assert from 'node:assert/strict';
import { join } from 'node:path';
import { ratios, spread, table } from '../lib/harness.js';
import { Load, overSeveralStarts } from '../lib/load.js';

const [BASE, OURS, MANY, NEST] = [
  'hand-wired Express',
  'express-spring-context',
  'express-spring-context, 1,000 request beans defined',
  'NestJS request scope',
];
const DICTIONARIES = 'hand-wired Express, req and res as dictionaries';
const PEERS = ['bare AsyncLocalStorage', 'tsyringe', 'awilix-express', 'cls-hooked', 'nestjs-cls', NEST];
/** A contender and what it is compared with. The first pair shows the method's own error. */
const PAIRS = [
  [BASE, BASE],
  [OURS, BASE],
  [OURS, NEST],
  [MANY, OURS],
  ...(Number.parseInt(process.versions.node) <= 22 ? [[OURS, DICTIONARIES]] : []),
  ['express-spring-context, its scope alone', BASE],
  ...PEERS.map((name) => [name, BASE]),
];

/** Each of many requests at once must see beans of its own. */
async function verify(port) {
  const ask = async (user) => (await fetch(`http://127.0.0.1:${port}/work`, { headers: { 'x-user': user } })).json();
  const users = Array.from({ length: 50 }, (_, at) => `user${at}`);
  assert.deepEqual(
    await Promise.all(users.map(ask)),
    users.map((user) => ({ text: `hello ${user}`, notes: [`${user} ran`] })),
  );
}

export default async function run({ rounds, only, apart }) {
  const load = new Load(apart);
  const results = [];
  for (const [name, other] of PAIRS.filter(([name, other]) => only?.test(`${name} : ${other}`) ?? true)) {
    const [own, others] = await overSeveralStarts(rounds, (some) =>
      load.withServers(join(import.meta.dirname, 'server.js'), [[name], [other]], async (servers) => {
        const targets = servers.map(({ hello: { port } }) => ({ port, path: '/work', args: ['-H', 'x-user: ann'] }));
        const rates = await load.rates(targets, some);
        for (const { port } of targets) await verify(port);
        return rates;
      }),
    );
    results.push({ name, other, own, ratio: ratios(own, others) });
  }
  table(
    `HTTP, ${load.method}`,
    ['Contender', 'Compared with', 'Requests a second', 'Ratio'],
    results.map(({ name, other, own, ratio }) => [name, other, spread(own, 0), spread(ratio)]),
  );
}
