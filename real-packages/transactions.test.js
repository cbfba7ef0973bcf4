// Transactions in processes of their own: under faults, and in a bundle.
import assert from 'node:assert/strict';
import { execFile } from 'node:child_process';
import { cpSync, mkdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { get } from 'node:http';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { it } from 'node:test';
import { setTimeout as sleep } from 'node:timers/promises';
import { promisify } from 'node:util';
import { launch } from '../test/support/programs.js';
import { bundleInto } from './bundle.js';
import { DATABASES } from './own-databases.js';
import { scratchFolder } from './scratch.js';

const ROOT = join(import.meta.dirname, '..');
const FIXTURES = join(import.meta.dirname, 'transactions');
const [ACCOUNTS, BALANCE] = [20, 1000];
const UNKNOWN = 'CommitOutcomeUnknownException';
const NOT_BEGUN = 'CannotGetJdbcConnectionException';

async function until(condition) {
  const deadline = Date.now() + 60_000;
  while (!(await condition())) {
    assert.ok(Date.now() < deadline, `It never came true: ${condition}`);
    await sleep(10);
  }
}

function transferOf(number) {
  const [from, to] = [number % ACCOUNTS, Math.floor(number / 3) ** 2 % (ACCOUNTS - 1)];
  const faults = { throws: number % 7 === 0, aborts: number % 11 === 0, careless: number % 3 === 0 };
  return { from, to, amount: 1 + (number % 23), ...faults };
}

/** Each request has a socket of its own. One that aborts does so in the middle of its transaction. */
function request(port, path, aborts) {
  return new Promise((resolve) => {
    const call = get({ host: '127.0.0.1', port, path, agent: false }, (response) => {
      if (aborts && !response.headers['content-length']) call.destroy();
      text(response).then(resolve, () => resolve('no answer'));
    }).on('error', () => resolve('no answer'));
  });
}

for (const [name, start] of Object.entries(DATABASES)) {
  it(`5,000 transfers at once keep their word under faults on ${name}`, { timeout: 300_000 }, async (test) => {
    const database = await start(test);
    if (!database) return;
    const { query } = database;
    await query('CREATE TABLE accounts (id INT PRIMARY KEY, balance INT)');
    await query('CREATE TABLE transfers (id INT PRIMARY KEY, source INT, target INT, amount INT)');
    await query(`INSERT INTO accounts VALUES ${Array.from({ length: ACCOUNTS }, (_, id) => `(${id}, ${BALANCE})`)}`);
    const options = { ready: /port (\d+)/, env: { DB_URL: database.jdbcUrl } };
    const app = await launch(process.execPath, [join(FIXTURES, 'server.js')], options);
    test.after(() => app.stop('SIGKILL'));
    const port = app.match[1];

    const answers = new Map();
    let [attempts, ended, restarting] = [0, 0, undefined];
    async function transfer(number) {
      const given = { id: ++attempts, ...transferOf(number) };
      const answer = await request(port, `/transfer?json=${encodeURIComponent(JSON.stringify(given))}`, given.aborts);
      answers.set(given.id, answer);
      if (answer !== NOT_BEGUN) return ended++;
      await restarting;
      return transfer(number);
    }
    const wave = (count) => Promise.all(Array.from({ length: count }, (_, number) => transfer(number)));

    const first = wave(5000);
    for (let round = 1; round <= 40; round++) {
      await until(() => ended >= round * 110);
      await (round === 25 ? (restarting = database.restart()) : database.killConnections());
    }
    await first;
    const totals = await Promise.race([
      request(port, '/totals'),
      sleep(20_000, 'A connection has leaked.', { ref: false }),
    ]);
    assert.equal(totals, JSON.stringify(Array(4).fill(ACCOUNTS * BALANCE)));
    await until(async () => (await database.transactions()).length === 0);
    await until(async () => (await database.connections()).length <= 4);

    const second = wave(1000);
    await until(() => ended >= 5100);
    assert.deepEqual([await app.stop('SIGTERM'), app.output.stderr], [[0, null], '']);
    await second;

    const rows = await query('SELECT * FROM transfers');
    const balances = Array(ACCOUNTS).fill(BALANCE);
    for (const { source, target, amount } of rows) {
      balances[source] -= amount;
      balances[target] += amount;
    }
    const found = await query('SELECT balance FROM accounts ORDER BY id');
    assert.deepEqual(
      found.map(({ balance }) => balance),
      balances,
    );

    const saved = new Set(rows.map(({ id }) => id));
    const calls = new Map([...app.output.stdout.matchAll(/^(\d+) (\w+)$/gm)].map(([, id, how]) => [Number(id), how]));
    const wrong = [...answers].filter(([id, answer]) => {
      const outcome = calls.get(id);
      return (answer === 'ok' && !saved.has(id)) || (outcome !== UNKNOWN && saved.has(id) !== (outcome === 'ok'));
    });
    assert.deepEqual(
      wrong.map(([id]) => [id, calls.get(id)]),
      [],
    );

    const counts = {};
    for (const outcome of calls.values()) counts[outcome] = (counts[outcome] ?? 0) + 1;
    test.diagnostic(JSON.stringify(counts));
    assert.ok(counts.ok > 3000 && counts.RangeError > 500, 'Most transfers come to their end.');
    assert.ok(counts[NOT_BEGUN] > 0 && counts.UnexpectedRollbackException > 0, 'The faults have hit.');
  });
}

it('a minified bundle works with each kind of decorator, and generates no code', async (test) => {
  const database = await DATABASES.PostgreSQL(test);
  if (!database) return;
  const env = { DATABASE_URL: database.jdbcUrl.replace('jdbc:', '') };
  const node = (cwd, ...args) => promisify(execFile)(process.execPath, args, { cwd, env, timeout: 60_000 });
  for (const experimentalDecorators of [false, true]) {
    await database.query('DROP TABLE IF EXISTS orders; CREATE TABLE orders (item text)');
    const [folder, deployed] = [scratchFolder(), scratchFolder()];
    cpSync(FIXTURES, folder, { recursive: true });
    cpSync(join(FIXTURES, 'decorators.xml'), join(deployed, 'decorators.xml'));
    mkdirSync(join(folder, 'node_modules'));
    symlinkSync(ROOT, join(folder, 'node_modules/express-spring-context'), 'junction');
    const files = {
      'package.json': '{ "type": "module" }',
      'tsconfig.json': JSON.stringify({ compilerOptions: { experimentalDecorators, target: 'es2022' } }),
      'main.ts': `import { loadContext } from 'express-spring-context';
        import generated from './spring-context.generated.js';
        void loadContext('decorators.xml', { generated }).then(async (context) => {
          const orders = context.getBean('orders');
          for (const item of ['plain', 'wrong', 'rare']) await orders.place(item).catch(() => {});
          console.log((await orders.items()).join());
          await context.close();
        });`,
    };
    for (const [file, content] of Object.entries(files)) writeFileSync(join(folder, file), content);
    const command = ['--import', 'tsx', join(ROOT, 'dist/cli/main.js')];
    const { stdout: report } = await node(folder, ...command, 'check', 'decorators.xml');
    assert.match(report, /orders\.place\(\) +REQUIRED, 30 s, \+OutOfStock +transactionManager/);
    await node(folder, ...command, 'generate', 'decorators.xml');
    const outfile = await bundleInto(deployed, join(folder, 'main.ts'));
    assert.deepEqual(await node(deployed, '--disallow-code-generation-from-strings', outfile), {
      stdout: 'confirmed plain\nconfirmed rare\nplain,rare\n',
      stderr: '',
    });
  }
});
