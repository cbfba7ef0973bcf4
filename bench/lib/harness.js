import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';

export const exec = promisify(execFile);

/** The value at `fraction` of the way through the sorted values. */
function quantile(values, fraction) {
  const sorted = values.toSorted((a, b) => a - b);
  const at = (sorted.length - 1) * fraction;
  return sorted[Math.floor(at)] + (sorted[Math.ceil(at)] - sorted[Math.floor(at)]) * (at % 1);
}

export const median = (values) => quantile(values, 0.5);

/** The median, with the middle half of the rounds in brackets. */
export function spread(values, digits = 2) {
  const show = (fraction) =>
    quantile(values, fraction).toLocaleString('en', { minimumFractionDigits: digits, maximumFractionDigits: digits });
  return `${show(0.5)} (${show(0.25)}–${show(0.75)})`;
}

/** Each round's value against the same round's other, so that a slow minute affects both. */
export const ratios = (values, others) => values.map((value, round) => value / others[round]);

/** Measures every contender once a round. The order turns, so that none always follows the same one. */
export async function interleave(names, rounds, measure) {
  const results = Object.fromEntries(names.map((name) => [name, []]));
  for (let round = 0; round < rounds; round++) {
    const order = names.map((_, at) => names[(at + (round >> 1)) % names.length]);
    for (const name of round % 2 ? order.reverse() : order) results[name].push(await measure(name));
  }
  return results;
}

/** Starts a contender in a process of its own. It answers each message with one, and ends when we let go. */
export async function start(file, args = [], execArgv = [], launcher = []) {
  const [command, ...rest] = [...launcher, process.execPath, ...execArgv, file, ...args];
  const child = spawn(command, rest, {
    stdio: ['ignore', 'inherit', 'inherit', 'ipc'],
    env: { ...process.env, NODE_ENV: 'production' },
  });
  const exited = once(child, 'exit').then(([code]) =>
    Promise.reject(new Error(`${file} ${args.join(' ')} ended with ${code}`)),
  );
  exited.catch(() => {});
  const next = () => Promise.race([once(child, 'message').then(([message]) => message), exited]);
  return {
    hello: await next(),
    ask: (message) => (child.send(message), next()),
    stop: () => (child.connected && child.disconnect(), exited.catch(() => {})),
  };
}

export async function withAll(names, launch, work) {
  const running = {};
  try {
    for (const name of names) running[name] = await launch(name);
    return await work(running);
  } finally {
    await Promise.all(Object.values(running).map((each) => each.stop()));
  }
}

const folders = [];
process.once('exit', () => folders.forEach((folder) => rmSync(folder, { recursive: true, force: true })));

/** A folder that lasts as long as this process. */
export function scratch(files = {}) {
  const folder = mkdtempSync(join(tmpdir(), 'spring-bench-'));
  folders.push(folder);
  for (const [name, content] of Object.entries(files)) writeFileSync(join(folder, name), content);
  return folder;
}

export function table(title, head, rows) {
  console.log(`\n### ${title}\n`);
  for (const row of [head, head.map(() => '---'), ...rows]) console.log(`| ${row.join(' | ')} |`);
}
