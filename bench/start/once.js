// One cold start, imports included. Prints its milliseconds and the memory that it added.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';

const [kind, folder, file, count] = process.argv.slice(2);
const before = process.resourceUsage().maxRSS;
const started = performance.now();
let check;

if (kind === 'parser') {
  const { XMLParser, XMLValidator } = createRequire(import.meta.url)('fast-xml-parser');
  const text = readFileSync(join(folder, file), 'utf8');
  const valid = XMLValidator.validate(text);
  const [root] = new XMLParser({ preserveOrder: true, ignoreAttributes: false }).parse(text);
  check = () => assert.deepEqual([valid, root.beans.length], [true, Number(count)]);
} else if (kind === 'imports') {
  const modules = [];
  for (let at = 0; at < count; at++) modules.push(await import(join(folder, `class${at}.mjs`)));
  check = () => assert.equal(typeof modules.at(-1).Part, 'function');
} else {
  const { loadContext } = await import('../../dist/index.js');
  const generated = kind === 'generated' ? (await import(join(folder, 'generated.mjs'))).default : undefined;
  const context = await loadContext(file, { baseDir: folder, generated });
  const last = context.getBean(`b${count - 1}`);
  check = () => assert.deepEqual([last.size, last.next], [count - 1, context.getBean(`b${(count - 1) >> 1}`)]);
}

const milliseconds = performance.now() - started;
check();
console.log(JSON.stringify({ milliseconds, megabytes: (process.resourceUsage().maxRSS - before) / 1024 }));
