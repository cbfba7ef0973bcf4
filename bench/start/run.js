import { readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { exec, interleave, scratch, spread, table } from '../lib/harness.js';

const ROOT = join(import.meta.dirname, '../..');
const CLASSES = 500;
const SCRIPT =
  'export class Part {\n  size;\n  next;\n  total() {\n    return this.size + (this.next?.total() ?? 0);\n  }\n}\n';
const TYPES = 'export declare class Part {\n  size?: number;\n  next?: { total(): number };\n  total(): number;\n}\n';

/** Each bean has a number and a reference. */
function xmlOf(count, classOf) {
  const bean = (at) => `  <bean id="b${at}" class="./class${classOf(at)}.mjs#Part">
    <property name="size" value="${at}"/>
    <property name="next" ref="b${at >> 1}"/>
  </bean>`;
  return `<beans xmlns="http://www.springframework.org/schema/beans">\n${Array.from({ length: count }, (_, at) => bean(at)).join('\n')}\n</beans>`;
}

async function installedMegabytes() {
  const folder = scratch({ 'package.json': '{}' });
  await exec('npm', ['pack', '--ignore-scripts', '--pack-destination', folder], { cwd: ROOT });
  await exec(
    'npm',
    ['install', '--omit=peer', '--prefer-offline', `./${readdirSync(folder).find((name) => name.endsWith('.tgz'))}`],
    { cwd: folder },
  );
  const sizeOf = (path) =>
    readdirSync(path, { recursive: true }).reduce(
      (sum, name) => sum + (statSync(join(path, name)).isFile() ? statSync(join(path, name)).size : 0),
      0,
    ) / 1e6;
  return [sizeOf(join(folder, 'node_modules/express-spring-context')), sizeOf(join(folder, 'node_modules'))].map(
    (size) => size.toFixed(1),
  );
}

export default async function run({ rounds, only }) {
  const modules = Array.from({ length: CLASSES }, (_, at) => [
    [`class${at}.mjs`, SCRIPT],
    [`class${at}.d.mts`, TYPES],
  ]);
  const folder = scratch({
    ...Object.fromEntries(modules.flat()),
    '1000.xml': xmlOf(1000, () => 0),
    '10000.xml': xmlOf(10_000, () => 0),
    'classes.xml': xmlOf(CLASSES, (at) => at),
  });
  await exec(process.execPath, [join(ROOT, 'dist/cli/main.js'), 'generate', 'classes.xml', '--out', 'generated.mjs'], {
    cwd: folder,
  });
  const cases = {
    '1,000 beans': ['context', '1000.xml', 1000],
    '10,000 beans': ['context', '10000.xml', 10_000],
    'fast-xml-parser alone, 10,000 beans': ['parser', '10000.xml', 10_000],
    '500 classes in separate files': ['context', 'classes.xml', CLASSES],
    'the same, with types from `generate`': ['generated', 'classes.xml', CLASSES],
    'importing those 500 files alone': ['imports', 'classes.xml', CLASSES],
  };
  const names = Object.keys(cases);
  const results = await interleave(names, Math.ceil(rounds / 2), async (name) => {
    const [kind, file, count] = cases[name];
    return JSON.parse(
      (await exec(process.execPath, [join(import.meta.dirname, 'once.js'), kind, folder, file, count])).stdout,
    );
  });
  const column = (name, key) => results[name].map((result) => result[key]);
  table(
    'Cold start',
    ['Case', 'Milliseconds', 'Peak memory added, MB'],
    names.map((name) => [name, spread(column(name, 'milliseconds'), 0), spread(column(name, 'megabytes'), 0)]),
  );
  if (only) return;
  const [own, all] = await installedMegabytes();
  console.log(`\nInstalled size: ${own} MB, and ${all} MB with its dependencies, Express aside.`);
}
