// npm run bench -- [controllers] [http] [micro] [start] [sessions] [transactions] [--rounds 12] [--only PATTERN] [--apart]
import { cpus } from 'node:os';
import { parseArgs } from 'node:util';

const SUITES = ['controllers', 'http', 'micro', 'start', 'sessions', 'transactions'];
const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { rounds: { type: 'string', default: '12' }, only: { type: 'string' }, apart: { type: 'boolean' } },
});
const rounds = Number(values.rounds);
if (positionals.some((name) => !SUITES.includes(name)) || !(Number.isInteger(rounds) && rounds > 0)) {
  console.error(`Name any of ${SUITES.join(', ')}, and give --rounds a whole number.`);
  process.exit(2);
}

console.log(
  `Node ${process.version}, ${cpus().length} × ${cpus()[0].model}, ${rounds} rounds. Medians, with the middle half of the rounds in brackets.`,
);
for (const name of positionals.length > 0 ? positionals : SUITES) {
  await (await import(`./${name}/run.js`)).default({ ...values, rounds, only: values.only && new RegExp(values.only) });
}
