import { join } from 'node:path';
import { interleave, median, ratios, spread, start, table, withAll } from '../lib/harness.js';
import requestBeans from './request-beans.js';
import advice from './advice.js';

const OURS = 'express-spring-context';
const PEERS = ['inversify', 'inversify, jitless: false', 'awilix', 'tsyringe'];
const NAMES = ['by hand', OURS, ...PEERS];

/** Each workload has processes of its own, so that it does not shape how the next is compiled. */
function measure(names, workload, rounds) {
  return withAll(
    names,
    (name) => start(join(import.meta.dirname, 'contender.js'), [name]),
    async (running) => {
      await interleave(names, 3, (name) => running[name].ask(workload));
      return interleave(names, rounds, (name) => running[name].ask(workload));
    },
  );
}

export default async function run({ rounds }) {
  const times = {};
  for (const workload of ['singleton', 'crowd', 'graph']) times[workload] = await measure(NAMES, workload, rounds);
  table(
    'Lookups, in nanoseconds',
    ['Contender', 'A singleton by name, of 8 in turn', 'of 256 in turn', 'A prototype graph of ten'],
    NAMES.map((name) => [name, ...Object.values(times).map((results) => spread(results[name], 0))]),
  );
  const titles = { singleton: 'one of 8 singletons', crowd: 'one of 256 singletons', graph: 'the graph' };
  for (const [workload, results] of Object.entries(times)) {
    const [fastest] = PEERS.toSorted((a, b) => median(results[a]) - median(results[b]));
    const lead = ratios(results[fastest], results[OURS]);
    console.log(`\nFor ${titles[workload]}, times as fast as ${fastest}, the fastest peer: ${spread(lead)}`);
  }
  console.log(`\nA call through a scoped proxy: ${spread((await measure([OURS], 'proxy', rounds))[OURS], 0)} ns`);
  await requestBeans(rounds);
  await advice({ rounds });
}
