import { once } from 'node:events';
import { existsSync, readdirSync } from 'node:fs';
import { createServer } from 'node:net';
import { delimiter, join } from 'node:path';

const POSTGRES = '/usr/lib/postgresql';

/** The path of the first of these programs that is installed. */
export function findProgram(...names) {
  const debian = existsSync(POSTGRES) ? readdirSync(POSTGRES).map((version) => join(POSTGRES, version, 'bin')) : [];
  const folders = [...debian, ...process.env.PATH.split(delimiter)];
  return names.flatMap((name) => folders.map((folder) => join(folder, name))).find(existsSync);
}

/** As `findProgram`. Without the program the test is skipped, or under CI fails. */
export function needProgram({ skip }, ...names) {
  const path = findProgram(...names);
  if (path) return path;
  const why = `${names[0]} is not installed`;
  if (process.env.CI === 'true') throw new Error(why);
  return skip(why);
}

export async function freePort() {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address();
  await new Promise((resolve) => server.close(resolve));
  return port;
}
