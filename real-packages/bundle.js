import { join } from 'node:path';
import { build } from 'esbuild';

/** Makes the minified app.cjs that a deployment would have in `folder`, and returns its path. */
export async function bundleInto(folder, entry, { external } = {}) {
  const outfile = join(folder, 'app.cjs');
  await build({
    entryPoints: [entry],
    outfile,
    external,
    bundle: true,
    minify: true,
    platform: 'node',
    target: 'node20',
    logLevel: 'error',
  });
  return outfile;
}
