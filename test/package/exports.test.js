import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import ts from 'typescript';
import { expect, it } from 'vitest';
import { ROOT } from '../support/project.js';

const json = (file) => JSON.parse(readFileSync(join(ROOT, file), 'utf8'));
const entries = Object.entries(json('package.json').exports).filter(([, target]) => target.types);

// A name that has been released stays. A new one is added to the list on purpose.
it('exports exactly the listed values and types', async () => {
  const program = ts.createProgram(
    entries.map(([, { types }]) => join(ROOT, types)),
    { module: ts.ModuleKind.NodeNext, noLib: true, types: [] },
  );
  const checker = program.getTypeChecker();
  const actual = {};
  for (const [entry, target] of entries) {
    const values = Object.keys(await import(join(ROOT, target.default))).sort();
    const module = checker.getSymbolAtLocation(program.getSourceFile(join(ROOT, target.types)));
    const names = checker.getExportsOfModule(module).map(({ name }) => name);
    actual[entry] = { values, types: names.filter((name) => !values.includes(name)).sort() };
  }
  expect(actual).toEqual(json('test/package/exports.json'));
});
