// Compares two servers under wrk. A shared machine changes speed from one second to the next, so by default
// both run at once on one core, where the scheduler interleaves them and each change affects both alike.
import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { exec, interleave, start, withAll } from './harness.js';

const WARM_UP_REQUESTS = 15_000;
const SECONDS = 2;
const ROUNDS_A_START = 3;

/** Two cores that this process may use, where it can pin others to them. */
function twoCores() {
  if (spawnSync('taskset', ['--version']).error) return undefined;
  const ranges = /Cpus_allowed_list:\s*(.+)/.exec(readFileSync('/proc/self/status', 'utf8'))[1];
  const cores = ranges.match(/\d+/g);
  return cores.length > 1 ? cores.slice(0, 2) : undefined;
}

/**
 * A process keeps its luck with the compiler and the collector, which is worth a few hundredths. So `measure` is called
 * for a few rounds at a time, and starts its servers anew. It gives lists of rates, which are joined.
 */
export async function overSeveralStarts(rounds, measure) {
  const starts = [];
  for (let left = rounds; left > 0; left -= ROUNDS_A_START) starts.push(await measure(Math.min(left, ROUNDS_A_START)));
  return starts[0].map((_, at) => starts.flatMap((lists) => lists[at]));
}

export class Load {
  #cores;

  /** `apart` gives each server the machine in turn. That is also the way where there is no taskset. */
  constructor(apart) {
    this.#cores = apart ? undefined : twoCores();
  }

  get method() {
    return this.#cores ? 'both servers at once on one core' : 'each server in turn';
  }

  /** What starts a program on the servers' core (0) or the clients' (1). */
  launcher(side) {
    return this.#cores ? ['taskset', '-c', this.#cores[side]] : [];
  }

  /** Runs `work` with a server for each list of arguments. */
  withServers(file, argLists, work, execArgv = []) {
    const launch = (at) => start(file, argLists[at], execArgv, this.launcher(0));
    return withAll(Object.keys(argLists), launch, (servers) => work(Object.values(servers)));
  }

  /** Requests a second, over loopback and for a fixed time. */
  async #wrk({ port, path, args }) {
    const options = ['-t1', '-c32', '--timeout=10s', `-d${SECONDS}s`, ...args];
    const [command, ...rest] = [...this.launcher(1), 'wrk', ...options, `http://127.0.0.1:${port}${path}`];
    const { stdout } = await exec(command, rest).catch((error) => {
      throw ['ENOENT', 127].includes(error.code) ? new Error('This benchmark needs wrk on the PATH.') : error;
    });
    if (/Non-2xx|Socket errors/.test(stdout)) throw new Error(`Requests failed:\n${stdout}`);
    return Number(/Requests\/sec:\s+([\d.]+)/.exec(stdout)[1]);
  }

  async #rounds(targets, rounds) {
    if (!this.#cores)
      return Object.values(await interleave(Object.keys(targets), rounds, (at) => this.#wrk(targets[at])));
    const rates = targets.map(() => []);
    for (let round = 0; round < rounds; round++)
      await Promise.all(targets.map(async (target, at) => rates[at].push(await this.#wrk(target))));
    return rates;
  }

  /** Each target's rate in each round. The compiler goes by calls and not by time, so the warm-up does too. */
  async rates(targets, rounds) {
    for (let sent = 0; sent < WARM_UP_REQUESTS;) sent += SECONDS * Math.min(...(await this.#rounds(targets, 1)).flat());
    return this.#rounds(targets, rounds);
  }
}
