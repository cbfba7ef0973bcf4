import { join } from 'node:path';
import { interleave, spread, start, table, withAll } from '../lib/harness.js';

const [BY_HAND, OURS] = ['a wrapper by hand', 'express-spring-context'];
const NAMES = [BY_HAND, 'the same behind a Proxy', OURS];
const WORKLOADS = { sync: 'A synchronous method', async: 'An async method, awaited' };

export default async function run({ rounds }) {
  const times = {};
  for (const workload of Object.keys(WORKLOADS)) {
    times[workload] = await withAll(
      NAMES,
      (name) => start(join(import.meta.dirname, 'advice-contender.js'), [name]),
      async (running) => {
        await interleave(NAMES, 3, (name) => running[name].ask(workload));
        return interleave(NAMES, rounds, (name) => running[name].ask(workload));
      },
    );
  }
  table(
    'A call through one around-advice, in nanoseconds',
    ['Contender', ...Object.values(WORKLOADS)],
    NAMES.map((name) => [name, ...Object.values(times).map((results) => spread(results[name], 0))]),
  );
}
