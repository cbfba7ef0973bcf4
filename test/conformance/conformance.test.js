// Results recorded from Spring Framework 4.3.30. README.md in this folder explains the cases.
import { once } from 'node:events';
import { existsSync, readFileSync, readdirSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import * as library from 'express-spring-context';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { failure, recordingLogger } from '../support/project.js';
import { notate } from '../support/recordings.js';

const CASES = join(import.meta.dirname, 'cases');

function read(context, path) {
  const [name, ...fields] = path.split('/');
  return fields.reduce((value, field) => value[field], context.getBean(name));
}

class Run {
  cookies = {};

  constructor(folder, classes, profiles, fixture, trace) {
    Object.assign(this, { folder, profiles, fixture, trace });
    this.options = { classpath: [folder, classes], env: {}, logger: recordingLogger() };
  }

  async start() {
    const { folder, options, profiles } = this;
    if (existsSync(join(folder, 'WEB-INF'))) {
      const app = (this.owner = library.webApp(join(folder, 'WEB-INF/web.xml'), { ...options, shutdownHook: false }));
      onTestFinished(() => app.close());
      await app.ready;
      this.server = app.attach(createServer(app)).listen(0, '127.0.0.1');
      await once(this.server, 'listening');
    } else {
      const load = async (file, more) => {
        const context = await library.loadContext(file, { ...options, baseDir: folder, ...more });
        onTestFinished(() => context.close());
        return context;
      };
      if (existsSync(join(folder, 'parent.xml'))) this.above = await load('parent.xml', { profiles });
      this.owner = await load('beans.xml', this.above ? { parent: this.above } : { profiles });
    }
    return 'ok';
  }

  close = () => this.owner.close().then(() => 'ok');
  get = (path) => read(this.owner, path);
  parent = (path) => read(this.above, path);
  same = (a, b) => this.get(a) === this.get(b);
  type = async (name) => this.owner.getBean(await this.fixture(name));
  has = (name) => this.owner.containsBean(name);
  names = () => this.owner.getBeanDefinitionNames();
  aliases = (name) => this.owner.getAliases(name).sort();
  message = (code, locale, ...args) => this.owner.getMessage(code, args, locale);
  log = () => this.trace.splice(0);

  async http(client, path) {
    let closed = false;
    this.server.once('request', (req, res) => res.once('close', () => (closed = true)));
    const headers = { connection: 'close', ...(this.cookies[client] && { cookie: this.cookies[client] }) };
    const response = await fetch(`http://127.0.0.1:${this.server.address().port}${path}`, { headers });
    this.cookies[client] = response.headers.get('set-cookie')?.split(';')[0] ?? this.cookies[client];
    const body = await response.text();
    await vi.waitUntil(() => closed, { interval: 2 });
    return response.status === 200 ? body : `status ${response.status}`;
  }
}

describe.each([
  ['compiled classes', 'dist', 'js'],
  ['TypeScript sources', 'src', 'ts'],
])('on %s', (_, flavour, extension) => {
  const classes = join(import.meta.dirname, 'classes', flavour);
  const fixture = async (name) => (await import(join(classes, 'fx', `${name}.${extension}`)))[name];

  it.each(readdirSync(CASES))('%s', async (name) => {
    const folder = join(CASES, name);
    const { steps, profiles } = JSON.parse(readFileSync(join(folder, 'case.json'), 'utf8'));
    const run = new Run(folder, classes, profiles, fixture, (await fixture('Trace')).lines);
    run.log();
    for (const step of steps) {
      const [verb, ...args] = step.do.split(' ');
      if (step.failsNaming) {
        const { message } = await failure(() => run[verb](...args));
        // The case's own name must not supply the words.
        for (const word of step.failsNaming) expect(message.replaceAll(name, ''), step.do).toContain(word);
      } else {
        expect(notate(await run[verb](...args)), step.do).toStrictEqual(step.gives);
      }
    }
  });
});
