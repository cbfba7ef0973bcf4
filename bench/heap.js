// Checks that the heap does not grow with the number of requests: node bench/heap.js
// The clients run in a process of their own, so that only the server's heap is measured.
import { fork } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { Agent, request } from 'node:http';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setImmediate as turn, setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import express from 'express';
import { getBean, requestSignal, springContext } from '../dist/index.js';

const MARKS = [20_000, 200_000];
const LIMIT_MB = 5;
const AT_ONCE = 200;
const MIX = ['plain', 'plain', 'plain', 'json', 'json', 'child', 'cart', 'throws', 'missing', 'abort'];
const STATUS = { throws: 500, missing: 404 };
const XML = `<beans xmlns:aop="http://www.springframework.org/schema/aop">
  <bean id="audit" class="Audit" scope="request" destroy-method="end"><aop:scoped-proxy/></bean>
  <bean id="cart" class="Cart" scope="session"/>
  <bean id="service" class="Service"><constructor-arg ref="audit"/></bean>
</beans>`;

/** Sends as many requests as each message from the server asks for, and answers when they are done. */
function runClients(port) {
  const agent = new Agent({ keepAlive: true });
  const visitors = Array.from({ length: AT_ONCE }, () => ({ 'Content-Type': 'application/json' }));
  const send = (kind, headers) =>
    new Promise((resolve, reject) => {
      const req = request({ host: '127.0.0.1', port, path: `/${kind}`, method: 'POST', agent, headers }, (res) => {
        if (res.statusCode !== (STATUS[kind] ?? 200)) return reject(new Error(`/${kind} gave ${res.statusCode}`));
        if (kind === 'abort') return resolve(res.destroy());
        if (res.headers['set-cookie']) headers.cookie = res.headers['set-cookie'][0].split(';')[0];
        res.resume().on('end', resolve);
      });
      req.on('error', reject).end('{}');
    });
  process.on('disconnect', () => process.exit());
  process.on('message', async (count) => {
    let sent = 0;
    await Promise.all(
      visitors.map(async (headers) => {
        while (sent < count) await send(MIX[sent++ % MIX.length], headers);
      }),
    );
    process.send('done');
  });
}

const counts = { created: 0, destroyed: 0 };

class Audit {
  serial = ++counts.created;
  notes = [];
  end() {
    counts.destroyed++;
  }
}
class Cart {
  visits = 0;
}
class Service {
  constructor(audit) {
    this.audit = audit;
  }
  note(text) {
    return this.audit.notes.push(text);
  }
}

function application(root) {
  const answer = (req, res) => res.json(getBean('service').note(req.url));
  const child = root.dispatcherServlet('child', { contextConfigLocation: '' });
  child.post('/child', async (req, res) => answer(req, await turn(res)));
  child.post('/throws', () => Promise.reject(new Error('planned')));
  return (
    express()
      .use(root, (req, res, next) => (getBean('service').note('begun'), next()))
      .post('/plain', answer)
      .post('/json', express.json(), answer)
      .post('/cart', (req, res) => res.json(++getBean('cart').visits))
      .post('/abort', (req, res) => {
        requestSignal().addEventListener('abort', () => res.end());
        res.write('begun');
      })
      .use(child)
      // eslint-disable-next-line @typescript-eslint/no-unused-vars
      .use((error, req, res, next) => res.sendStatus(500))
  );
}

async function heapMegabytes() {
  setFlagsFromString('--expose-gc');
  const collect = runInNewContext('gc');
  for (let pass = 0; pass < 3; pass++) {
    await sleep(200);
    // Given any argument, even undefined, newer versions of V8 collect only the young generation.
    collect();
  }
  return process.memoryUsage().heapUsed / 1e6;
}

async function measure() {
  const baseDir = mkdtempSync(join(tmpdir(), 'heap-'));
  writeFileSync(join(baseDir, 'beans.xml'), XML);
  const root = springContext('beans.xml', { baseDir, classes: { Audit, Cart, Service } });
  const server = application(root).listen(0, '127.0.0.1');
  // On a busy machine, a socket that timed out between two rounds would fail a request.
  server.keepAliveTimeout = 0;
  await Promise.all([root.ready, once(server, 'listening')]).finally(() => rmSync(baseDir, { recursive: true }));
  const clients = fork(fileURLToPath(import.meta.url), [server.address().port]);
  clients.on('exit', (code) => code !== 0 && process.exit(1));

  const heaps = [];
  for (const [at, mark] of MARKS.entries()) {
    clients.send(mark - (MARKS[at - 1] ?? 0));
    await once(clients, 'message');
    heaps.push(await heapMegabytes());
    const beans = `${counts.created} request beans created, ${counts.destroyed} destroyed`;
    console.log(`after ${mark.toLocaleString('en')} requests: ${heaps[at].toFixed(2)} MB (${beans})`);
  }
  const growth = heaps[1] - heaps[0];
  console.log(`growth: ${growth.toFixed(2)} MB (limit: ${LIMIT_MB} MB)`);
  if (growth > LIMIT_MB || counts.destroyed !== MARKS.at(-1)) process.exitCode = 1;
  clients.disconnect();
  await root.close();
}

if (process.send) runClients(Number(process.argv[2]));
else await measure();
