// Tasks in processes of their own, and their lock on each kind of Redis client and in a table.
import assert from 'node:assert/strict';
import { execFile } from 'node:child_process';
import { cpSync, mkdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { it } from 'node:test';
import { setTimeout as sleep } from 'node:timers/promises';
import { promisify } from 'node:util';
import { Cluster, Redis } from 'ioredis';
import { Redis as Valkey } from 'iovalkey';
import * as redis5 from 'redis';
import * as redis4 from 'redis4';
import * as redis6 from 'redis6';
import { loadContext } from '../dist/index.js';
import { freePort, launch, needProgram } from '../test/support/programs.js';
import { bundleInto } from './bundle.js';
import { DATABASES } from './own-databases.js';
import { scratchFolder } from './scratch.js';

const ROOT = join(import.meta.dirname, '..');
const FIXTURES = join(import.meta.dirname, 'tasks');
const node = (cwd, ...args) => promisify(execFile)(process.execPath, args, { cwd, timeout: 30_000 });

async function until(condition) {
  const deadline = Date.now() + 20_000;
  while (!(await condition())) {
    assert.ok(Date.now() < deadline, `It never came true: ${condition}`);
    await sleep(20);
  }
}

async function startRedis(test, ...flags) {
  const program = needProgram({ skip: (why) => test.skip(why) }, 'redis-server');
  if (!program) return undefined;
  const port = await freePort();
  const args = ['--port', port, '--bind', '127.0.0.1', '--save', '', '--dir', scratchFolder(), ...flags].map(String);
  const server = await launch(program, args, { ready: /Ready to accept/ });
  const url = `redis://127.0.0.1:${port}`;
  const admin = new Redis(url).on('error', () => {});
  test.after(() => (admin.disconnect(), server.stop('SIGKILL')));
  return { url, admin };
}

/** Two contexts share a task through clients of one kind. */
async function takeTurns(test, make) {
  const baseDir = scratchFolder();
  const task = '<task:scheduled ref="job" method="run" fixed-delay="5" lock="redis"/>';
  writeFileSync(
    join(baseDir, 'beans.xml'),
    `<beans xmlns:task="http://www.springframework.org/schema/task"><bean id="job" class="Job"/>
      <bean id="redis" class="Job"/><task:scheduled-tasks>${task}</task:scheduled-tasks></beans>`,
  );
  const [log, logged] = [[], []];
  class Job {
    async run() {
      log.push('(');
      // The first run needs its lease renewed.
      await sleep(log.length === 1 ? 700 : 10);
      log.push(')');
    }
  }
  const logger = { warn: (text) => logged.push(text), error: (text) => logged.push(text) };
  const properties = { 'spring.task.lock.lease-time': 600 };
  const contexts = [];
  for (const redis of [make(), make()]) {
    if (!('status' in redis)) await redis.connect();
    const context = await loadContext('beans.xml', {
      baseDir,
      classes: { Job },
      overrides: { redis },
      logger,
      properties,
    });
    test.after(() => context.close().then(() => (redis.destroy ?? redis.disconnect).call(redis)));
    contexts.push(context);
  }
  await until(() => log.length >= 8 || logged.length > 0);
  await Promise.all(contexts.map((context) => context.close()));
  assert.deepEqual(logged, []);
  assert.match(log.join(''), /^(\(\)){4,}$/);
}

it('a lock works on each client', async (test) => {
  const { url } = (await startRedis(test)) ?? {};
  if (!url) return;
  const buffers = { typeMapping: { [redis6.RESP_TYPES.BLOB_STRING]: Buffer } };
  const clients = {
    ioredis: () => new Redis(url),
    'ioredis, lazy and with a keyPrefix': () => new Redis(url, { lazyConnect: true, keyPrefix: 'shop:' }),
    iovalkey: () => new Valkey(url),
    'redis 4': () => redis4.createClient({ url }),
    'redis 4, legacy mode': () => redis4.createClient({ url, legacyMode: true }),
    'redis 5, RESP 3': () => redis5.createClient({ url, RESP: 3 }),
    'redis 6, with Buffers': () => redis6.createClient({ url, commandOptions: buffers }),
    'redis 6, pool': () => redis6.createClientPool({ url }),
  };
  for (const [name, make] of Object.entries(clients)) await test.test(name, (each) => takeTurns(each, make));
});

it('a lock works on a cluster', async (test) => {
  const flags = ['--cluster-enabled', 'yes', '--cluster-port', await freePort(), '--cluster-announce-ip', '127.0.0.1'];
  const { url, admin } = (await startRedis(test, ...flags)) ?? {};
  if (!url) return;
  await admin.cluster('ADDSLOTSRANGE', 0, 16383);
  await until(async () => (await admin.cluster('INFO')).includes('cluster_state:ok'));
  const clusters = {
    ioredis: () => new Cluster([url]),
    'redis 4': () => redis4.createCluster({ rootNodes: [{ url }] }),
    'redis 6': () => redis6.createCluster({ rootNodes: [{ url }] }),
  };
  for (const [name, make] of Object.entries(clusters)) await test.test(name, (each) => takeTurns(each, make));
});

/** The runs are written to Redis, wherever the lock is. */
async function surviveKill(test, settings) {
  const { url, admin } = (await startRedis(test)) ?? {};
  if (!url) return;
  const workers = {};
  for (const [WORKER, [SKEW, LAG]] of Object.entries({ ahead: [3_600_400, 0], behind: [-600_300, 200] })) {
    const env = {
      WORKER,
      SKEW,
      LAG,
      REDIS_URL: url,
      JOB_CRON: '* * * * * *',
      SPRING_TASK_LOCK_LEASE_TIME: '2500',
      ...settings,
    };
    workers[WORKER] = await launch(process.execPath, [join(FIXTURES, 'worker.js')], { ready: /started/, env });
    test.after(() => workers[WORKER].stop('SIGKILL'));
  }
  const runs = async () => (await admin.lrange('runs', 0, -1)).map((text) => JSON.parse(text));
  await admin.del('runs');
  await until(async () => (await runs()).length >= 3);
  await admin.set('hang', 1);
  await until(async () => (await runs()).some(({ hangs }) => hangs));
  const before = await runs();
  const { worker: victim, second } = before.at(-1);
  await workers[victim].stop('SIGKILL');
  await until(async () => (await runs()).length >= before.length + 2);

  const all = await runs();
  const seconds = all.map((run) => run.second);
  assert.deepEqual(seconds, [...new Set(seconds)]);
  const later = all.slice(before.length);
  assert.ok(later.every(({ worker }) => worker !== victim));
  assert.ok(later[0].second > second + 2, "The dead process's lease holds until it runs out.");
  assert.deepEqual(
    Object.values(workers).map(({ output }) => output.stderr),
    ['', ''],
  );
}

it('of two processes whose clocks differ, one runs each firing, and goes on when the other is killed', (test) =>
  surviveKill(test));

for (const [name, start] of Object.entries(DATABASES)) {
  it(`the same holds for a lock in a table of ${name}`, async (test) => {
    const database = await start(test);
    if (!database) return;
    await surviveKill(test, { BEANS: 'table-worker.xml', DB_URL: database.jdbcUrl });
    assert.deepEqual(await database.query('SELECT name FROM spring_task_lock'), [{ name: 'spring:task:job.run' }]);
  });
}

function application(files) {
  const folder = scratchFolder();
  cpSync(FIXTURES, folder, { recursive: true });
  mkdirSync(join(folder, 'node_modules'));
  symlinkSync(ROOT, join(folder, 'node_modules/express-spring-context'), 'junction');
  for (const [name, text] of Object.entries({ 'package.json': '{ "type": "module" }', ...files }))
    writeFileSync(join(folder, name), text);
  return folder;
}

for (const [opener, experimentalDecorators] of [
  ['loadContext', false],
  ['springContext', true],
]) {
  it(`a bundle with ${opener} stays alive for its tasks, and finishes them on SIGTERM`, async (test) => {
    const folder = application({
      'tsconfig.json': JSON.stringify({ compilerOptions: { experimentalDecorators, target: 'es2022' } }),
      'main.ts': `import { ${opener} } from 'express-spring-context';
        import generated from './spring-context.generated.js';
        void ${opener}('beans.xml', { generated, shutdownHook: true });`,
    });
    const command = ['--import', 'tsx', join(ROOT, 'dist/cli/main.js')];
    // It would run until the time-out if it started a timer.
    assert.doesNotMatch((await node(folder, ...command, 'check', 'beans.xml')).stdout, /swept/);
    await node(folder, ...command, 'generate', 'beans.xml');
    const deployed = scratchFolder();
    cpSync(join(folder, 'beans.xml'), join(deployed, 'beans.xml'));
    const outfile = await bundleInto(deployed, join(folder, 'main.ts'));

    const options = { cwd: deployed, env: { REPORTS_FIRST: '200' }, ready: /noted/ };
    const app = await launch(process.execPath, ['--disallow-code-generation-from-strings', outfile], options);
    test.after(() => app.stop('SIGKILL'));
    assert.deepEqual(await app.stop('SIGTERM'), [0, null], app.output.stderr);
    assert.deepEqual(app.output, {
      stdout: 'swept\nnote gave undefined\nsending the daily report\nnoted it\nclosed with 1 sent\n',
      stderr: '',
    });
  });
}

it('an application without tasks loads neither croner nor the scheduler', async () => {
  const folder = application({
    'none.xml': '<beans/>',
    'some.xml': `<beans xmlns:task="http://www.springframework.org/schema/task"><bean id="list" class="java.util.ArrayList"/>
      <task:scheduled-tasks><task:scheduled ref="list" method="pop" cron="@daily"/></task:scheduled-tasks></beans>`,
    'main.js': `import { Session } from 'node:inspector';
      import { loadContext } from 'express-spring-context';
      await (await loadContext(process.argv[2])).close();
      const session = new Session();
      session.connect();
      session.on('Debugger.scriptParsed', ({ params: { url, scriptId } }) => {
        if (url.includes('/croner/')) console.log('croner');
        if (url.includes('/dist/')) ids.push(scriptId);
      });
      const ids = [];
      session.post('Debugger.enable');
      for (const scriptId of ids)
        session.post('Debugger.getScriptSource', { scriptId }, (_, { scriptSource }) => {
          if (scriptSource.includes('TASK_FAILED')) console.log('scheduler');
        });`,
  });
  assert.equal((await node(folder, 'main.js', 'none.xml')).stdout, '');
  assert.equal((await node(folder, 'main.js', 'some.xml')).stdout, 'croner\nscheduler\n');
});
