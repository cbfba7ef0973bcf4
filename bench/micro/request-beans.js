// What a request bean's callbacks add to its creation.
import { join } from 'node:path';
import { interleave, ratios, spread, start, table, withAll } from '../lib/harness.js';

const PLAIN = 'plain';
const KINDS = [PLAIN, 'with an init method', 'with a post-processor', 'beside an advised bean', 'advised itself'];

export default async function run(rounds) {
  const times = await withAll(
    KINDS,
    (kind) => start(join(import.meta.dirname, 'request-bean-contender.js'), [kind]),
    async (running) => {
      await interleave(KINDS, 3, (kind) => running[kind].ask('measure'));
      return interleave(KINDS, rounds, (kind) => running[kind].ask('measure'));
    },
  );
  const ratioOf = (kind) => ratios(times[kind], times[PLAIN]);
  table(
    'The first use of a request bean in its request',
    ['Bean', 'Nanoseconds', 'Ratio to a plain one'],
    KINDS.map((kind) => [kind, spread(times[kind], 0), spread(ratioOf(kind))]),
  );
}
