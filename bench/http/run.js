import assert from 'node:assert/strict';
import { join } from 'node:path';
import { interleave, median, ratios, spread, start, table, target, warmUp, withAll, wrk } from '../lib/harness.js';

const [BASE, OURS, MANY, NEST] = [
  'hand-wired Express',
  'express-spring-context',
  'express-spring-context, 1,000 request beans defined',
  'NestJS request scope',
];
const NAMES = [
  BASE,
  OURS,
  MANY,
  'bare AsyncLocalStorage',
  'tsyringe',
  'awilix-express',
  'cls-hooked',
  'nestjs-cls',
  NEST,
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

export default async function run({ rounds, only }) {
  const names = NAMES.filter((name) => !only || name === BASE || only.test(name));
  const rates = await withAll(
    names,
    (name) => start(join(import.meta.dirname, 'server.js'), [name]),
    async (servers) => {
      const load = (name, seconds) => wrk(servers[name].hello.port, '/work', seconds, ['-H', 'x-user: ann']);
      for (const name of names) await warmUp((seconds) => load(name, seconds));
      const results = await interleave(names, rounds, (name) => load(name, 1));
      for (const name of names) await verify(servers[name].hello.port);
      return results;
    },
  );
  table(
    'HTTP',
    ['Contender', 'Requests a second', 'Ratio to hand-wired'],
    names.map((name) => [name, spread(rates[name], 0), spread(ratios(rates[name], rates[BASE]))]),
  );
  const check = (text, name, other, least) =>
    rates[name] &&
    rates[other] &&
    target(`${text}: ${spread(ratios(rates[name], rates[other]))}`, median(ratios(rates[name], rates[other])) >= least);
  check('0.93 of hand-wired Express', OURS, BASE, 0.93);
  check('twice NestJS', OURS, NEST, 2);
  check('1,000 request beans within 3%', MANY, OURS, 0.97);
}
