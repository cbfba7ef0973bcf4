// Imports follow the pipeline: a folder under src/ may import only itself and the folders before it.
import { readFileSync, readdirSync } from 'node:fs';
import { dirname, join, relative, sep } from 'node:path';
import ts from 'typescript';

const order = [
  'errors',
  'resources',
  'environment',
  'expression',
  'xml',
  'classes',
  'decorators',
  'builtins',
  'definitions',
  'plan',
  'container',
  'context',
  'web',
  'cli',
];
const src = process.argv[2] ?? 'src';
const folderOf = (file) => relative(src, file).split(sep)[0];
const faults = [];
const files = readdirSync(src, { recursive: true }).filter((name) => /\.c?ts$/.test(name) && name.includes(sep));

for (const file of files.map((name) => join(src, name))) {
  const from = folderOf(file);
  if (!order.includes(from)) faults.push(`${file}: src/${from} is not a stage of the pipeline`);
  for (const { fileName } of ts.preProcessFile(readFileSync(file, 'utf8'), true, true).importedFiles) {
    if (/^express(-session)?$/.test(fileName) && from !== 'web')
      faults.push(`${file}: only web may import ${fileName}`);
    if (!fileName.startsWith('.')) continue;
    const to = order.indexOf(folderOf(join(dirname(file), fileName)));
    if (to < 0 || to > order.indexOf(from)) faults.push(`${file}: ${fileName} comes later in the pipeline`);
  }
}

console.log(faults.join('\n') || `Imports follow the pipeline in ${files.length} files.`);
process.exitCode = faults.length > 0 ? 1 : 0;
