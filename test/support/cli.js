import { join } from 'node:path';
import { run } from './install.js';
import { ROOT } from './project.js';

/** Runs the command, and gives its exit code with what it printed. */
export async function cli(cwd, args, env) {
  const result = await run(
    cwd,
    process.execPath,
    [join(ROOT, 'dist/cli/main.js'), ...args.split(' ').filter(Boolean)],
    env,
  ).catch((error) => error);
  return { code: result.code ?? 0, out: result.stdout, err: result.stderr };
}
