import { execFile } from 'node:child_process';
import { chownSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { promisify } from 'node:util';
import { onTestFinished } from 'vitest';
import { freePort, needProgram } from './programs.js';
import { launch } from './shop.js';

const run = promisify(execFile);

function temporaryFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'shop-test-'));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

/** PostgreSQL refuses to run as root. */
async function unprivileged() {
  if (process.getuid?.() !== 0) return {};
  const id = async (flag) => Number((await run('id', [flag, 'nobody'])).stdout);
  return { uid: await id('-u'), gid: await id('-g') };
}

/** Runs an empty PostgreSQL on loopback until the test ends, and gives its URL. */
export async function startPostgres(test) {
  const initdb = needProgram(test, 'initdb');
  const cwd = temporaryFolder();
  const user = await unprivileged();
  if (user.uid) chownSync(cwd, user.uid, user.gid);
  const options = { cwd, env: { LC_ALL: 'C' }, ...user };
  await run(initdb, ['-D', 'data', '-U', 'shop', '-A', 'trust', '-E', 'UTF8', '--no-sync'], options);
  const port = await freePort();
  const args = ['-D', 'data', '-h', '127.0.0.1', '-p', String(port), '-k', '', '-F'];
  const { stop } = await launch(join(dirname(initdb), 'postgres'), args, { ...options, ready: /ready to accept/ });
  onTestFinished(() => stop('SIGINT'));
  return `postgres://shop@127.0.0.1:${port}/postgres`;
}

/** Runs an empty Redis on loopback until the test ends, and gives its URL. */
export async function startRedis(test) {
  const program = needProgram(test, 'redis-server');
  const port = await freePort();
  const args = ['--bind', '127.0.0.1', '--port', String(port), '--save', ''];
  const { stop } = await launch(program, args, { cwd: temporaryFolder(), ready: /Ready to accept/ });
  onTestFinished(() => stop());
  return `redis://127.0.0.1:${port}`;
}
