import { once } from 'node:events';
import { Agent, createServer } from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';
import { promisify } from 'node:util';
import express from 'express';
import { getBean, requestSignal } from 'express-spring-context';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { failure, recordingLogger } from '../../support/project.js';
import { rawGet, rawSocket, send, until } from '../../support/sockets.js';
import { gate, serve, webRoot } from '../../support/web.js';

const life = (id, attributes = '') => `<bean id="${id}" class="Life" destroy-method="end" ${attributes}/>`;

/** A root whose beans note their end. `hooks` replace what a bean's `init` or `end` does, by "<id> <method>". */
function world(xml = life('pool') + life('audit', 'scope="request"'), { hooks = {}, ...options } = {}) {
  const [ended, logger] = [[], recordingLogger()];
  class Life {
    setBeanName(name) {
      this.name = name;
    }
    afterPropertiesSet() {
      return hooks[`${this.name} init`]?.();
    }
    end() {
      ended.push(this.name);
      return hooks[`${this.name} end`]?.();
    }
  }
  // The time-out is longer than a test may take, so that a shutdown which waits for it fails the test.
  return { ended, logger, root: webRoot(xml, { classes: { Life }, logger, shutdownTimeout: 40_000, ...options }) };
}

function keepAlive() {
  const agent = new Agent({ keepAlive: true });
  onTestFinished(() => agent.destroy());
  return { agent };
}

describe('readiness', () => {
  it('is 503 while starting, then 200, then 503 while requests are served for shutdownDelay', async () => {
    const slow = gate();
    const { root, ended } = world(undefined, { shutdownDelay: 2000, hooks: { 'pool init': () => slow.opened } });
    const app = express();
    app.get('/ready', root.readiness);
    app.use(root);
    const { url } = await serve(app.use((req, res) => res.end(getBean('pool').name)));
    expect(await send(`${url}/ready`)).toMatchObject({ status: 503, text: 'starting' });
    slow.open();
    await root.ready;
    expect(await send(`${url}/ready`)).toMatchObject({ status: 200, text: 'ready' });
    const closing = root.close();
    const answers = await Promise.all([send(`${url}/ready`), send(url)]);
    expect(answers).toMatchObject([
      { status: 503, text: 'stopping' },
      { status: 200, text: 'pool' },
    ]);
    await closing;
    expect([await send(url), ended]).toEqual([{ error: 'ECONNREFUSED' }, ['pool']]);
  });
});

describe('servers', () => {
  it('stop accepting and lose their idle sockets while a request finishes undisturbed', async () => {
    const { root, ended } = world();
    const arrived = gate();
    const app = express()
      .use(root)
      .get('/quick', (req, res) => res.end('quick'));
    app.get('/', (req, res) => (getBean('audit'), arrived.open({ res, signal: requestSignal() })));
    const { url, port, server } = await serve(app);
    const onClose = vi.fn();
    server.on('close', onClose);
    const [unused, idle] = [await rawSocket(port), await rawSocket(port)];
    idle.write(rawGet('/quick'));
    const running = send(url, keepAlive());
    const { res, signal } = await arrived.opened;
    await until(() => idle.received.endsWith('quick'));

    const closing = root.close();
    await until(() => idle.closed && unused.closed);
    expect([await send(url), signal.aborted, ended]).toEqual([{ error: 'ECONNREFUSED' }, false, []]);
    res.end('done');
    expect(await running).toMatchObject({ status: 200, text: 'done', headers: { connection: 'close' } });
    await closing;
    await until(() => onClose.mock.calls.length > 0);
    expect([ended, onClose.mock.calls.length]).toEqual([['audit', 'pool'], 1]);
  });

  it('answer the connections that the system has queued and Node has not yet accepted', async () => {
    const { root } = world();
    const { url, server } = await serve(express().use(root, (req, res) => res.end(getBean('pool').name)));
    await root.ready;
    root.attach(server);
    const answers = Array.from({ length: 60 }, () => send(url));
    // The sockets connect in this tick, and the event loop has no turn in which to accept them.
    await new Promise((resolve) => process.nextTick(resolve));
    await root.close();
    expect((await Promise.all(answers)).map(({ text, error }) => error ?? text)).toEqual(Array(60).fill('pool'));
  });

  it.each([1, 2])(
    'leave idle sockets open for longer while requests come on others, with %i root(s)',
    async (count) => {
      const roots = Array.from({ length: count }, () => world().root);
      const [root] = roots;
      const { port, server } = await serve(express().use(root, (req, res) => res.end(getBean('pool').name)));
      for (const each of roots) each.attach(server);
      await Promise.all(roots.map(({ ready }) => ready));
      const [early, late] = [await rawSocket(port), await rawSocket(port)];
      await until(async () => (await promisify(server.getConnections).call(server)) === 2);
      vi.useFakeTimers({ toFake: ['performance'] });
      onTestFinished(() => vi.useRealTimers());
      const closing = Promise.all(roots.map((each) => each.close()));
      while (server.listening) await sleep(1);
      early.write(rawGet('/'));
      await once(early, 'close');
      vi.advanceTimersByTime(300);
      await sleep(100);
      late.write(rawGet('/'));
      await Promise.all([closing, until(() => late.closed)]);
      expect([early.received, late.received]).toEqual([expect.stringMatching(/pool$/), expect.stringMatching(/pool$/)]);
    },
  );

  it('answer a request that was half sent before the root knew the server', async () => {
    const { root } = world();
    const { url, port } = await serve(express().use(root, (req, res) => res.end(getBean('pool').name)));
    const socket = await rawSocket(port);
    socket.write('GET / HTTP/1.1\r\nHost: local');
    await send(url);
    const closing = root.close();
    await until(async () => (await send(url)).error === 'ECONNREFUSED');
    socket.write('host\r\n\r\n');
    await Promise.all([closing, until(() => socket.closed)]);
    expect(socket.received).toMatch(/200 OK[^]*Connection: close[^]*pool$/);
  });

  it('finish a request that never passes the root', async () => {
    const { root, ended } = world();
    const arrived = gate();
    const { url, server } = await serve((req, res) => arrived.open(res));
    await root.ready;
    const running = send(url);
    const res = await arrived.opened;
    root.attach(server);
    const closing = root.close();
    await until(() => !server.listening);
    expect([await send(url), ended]).toEqual([{ error: 'ECONNREFUSED' }, []]);
    res.end('file');
    expect((await Promise.all([running, closing]))[0].text).toBe('file');
  });

  it('send all of a large response to a slow reader', async () => {
    const { root } = world();
    const [size, sent] = [20_000_000, gate()];
    const { port } = await serve(express().use(root, (req, res) => sent.open(res.end('x'.repeat(size)))));
    const socket = (await rawSocket(port)).pause();
    socket.write(rawGet('/'));
    await sent.opened;
    const closing = root.close();
    // Well past the moment at which idle sockets are closed.
    setTimeout(() => socket.resume(), 300);
    await Promise.all([closing, once(socket, 'close')]);
    expect(socket.received.split('\r\n\r\n')[1].length).toBe(size);
  });

  it('are stopped without a request once attached', async () => {
    const { root } = world();
    const server = root.attach(createServer().listen(0, '127.0.0.1'));
    await Promise.all([root.ready, once(server, 'listening')]);
    await root.close();
    expect(server.listening).toBe(false);
    expect(() => root.attach(express())).toThrow(/OPTION_INVALID/);
  });

  it('serve on until the last of their roots closes', async () => {
    const [first, second] = [world().root, world().root];
    const answer = (req, res) => res.end();
    const { url, server } = await serve(express().use('/1', first, answer).use('/2', second, answer));
    const statuses = () => Promise.all(['/1', '/2'].map(async (path) => (await send(url + path)).status));
    expect(await statuses()).toEqual([200, 200]);
    await first.close();
    expect(await statuses()).toEqual([503, 200]);
    await second.close();
    expect(server.listening).toBe(false);
  });
});

describe('running work', () => {
  it.each(['before', 'during'])('a stream that begins %s shutdown is told through requestSignal()', async (when) => {
    const { root, logger } = world();
    const arrived = gate();
    const app = express().use(root, (req, res) => {
      requestSignal().addEventListener('abort', () => res.end(getBean('audit').name));
      arrived.open(() => res.write('hello '));
    });
    const running = send((await serve(app)).url, keepAlive());
    const write = await arrived.opened;
    if (when === 'before') write();
    else setTimeout(write, 30);
    await root.close();
    expect([(await running).text, logger.warnings]).toEqual(['hello audit', []]);
  });

  it('is cut at shutdownTimeout, with a warning, and its beans are destroyed', async () => {
    const { root, ended, logger } = world(undefined, { shutdownTimeout: 100 });
    const arrived = gate();
    const app = express().use(root, () => (getBean('audit'), arrived.open(requestSignal())));
    const running = send((await serve(app)).url);
    const signal = await arrived.opened;
    await root.close();
    expect([await running, signal.aborted, ended]).toEqual([{ error: 'ECONNRESET' }, true, ['audit', 'pool']]);
    expect(logger.warnings).toEqual([expect.stringMatching(/1 request.*shutdownTimeout/)]);
  });

  it('includes jobs', async () => {
    const { root, ended } = world();
    await root.ready;
    const job = root.runInRequestScope(async () => {
      await new Promise((resolve) => setTimeout(resolve, 50));
      return getBean('audit').name;
    });
    await root.close();
    expect([await job, ended]).toEqual(['audit', ['audit', 'pool']]);
  });
});

describe('destruction', () => {
  it('takes scopes, then children in reverse, then the root, once', async () => {
    const xml =
      life('first') + life('second') + life('cart', 'scope="session"') + life('visits', 'scope="application"');
    const { root, ended } = world(xml, { children: { a: life('a'), b: life('b') } });
    for (const name of ['a', 'b']) root.dispatcherServlet(name);
    await send((await serve(express().use(root, (req, res) => res.json([getBean('visits'), getBean('cart')])))).url);
    await Promise.all([root.close(), root.context.close(), root[Symbol.asyncDispose]()]);
    await root.close();
    expect(ended).toEqual(['cart', 'visits', 'b', 'a', 'second', 'first']);
  });

  it('names the methods that throw, reject or hang, and goes on', async () => {
    const hooks = {
      'throws end': () => JSON.parse('{'),
      'rejects end': () => Promise.reject(new Error('no')),
      'hangs end': () => new Promise(() => {}),
    };
    const ids = ['last', 'throws', 'rejects', 'hangs'];
    const { root, ended, logger } = world(ids.map((id) => life(id)).join(''), { hooks, shutdownTimeout: 50 });
    await root.ready;
    await root.close();
    expect(ended).toEqual(ids.toReversed());
    expect(logger.errors.map((text) => /end\(\) of .*?"(\w+)"/.exec(text)[1])).toEqual(['hangs', 'rejects', 'throws']);
  });

  it('during start-up waits for the bean that is starting, makes no more and refuses waiting requests', async () => {
    const [starting, slow] = [gate(), gate()];
    const hooks = { 'slow init': () => (starting.open(), slow.opened) };
    const { root, ended, logger } = world(life('first') + life('slow') + life('never'), { hooks });
    const { url, server } = await serve(express().use(root));
    const waiting = send(url);
    await Promise.all([starting.opened, once(server, 'request')]);
    const closing = root.close();
    slow.open();
    await closing;
    expect([ended, (await waiting).status, logger.errors]).toEqual([['slow', 'first'], 503, []]);
    expect((await failure(root.ready)).code).toBe('CONTEXT_CLOSED');
  });

  it('does not wait for ever for a start that hangs, and destroys the bean if it does start', async () => {
    const [starting, slow] = [gate(), gate()];
    const hooks = { 'slow init': () => (starting.open(), slow.opened) };
    const { root, ended, logger } = world(life('first') + life('slow'), { hooks, shutdownTimeout: 1000 });
    const { url, server } = await serve(express().use(root));
    const waiting = send(url);
    await Promise.all([starting.opened, once(server, 'request')]);
    await root.close();
    expect((await waiting).status).toBe(503);
    expect([ended, logger.warnings]).toEqual([['first'], [expect.stringContaining('still starting')]]);
    slow.open();
    await failure(root.ready);
    expect(ended).toEqual(['first', 'slow']);
  });
});
