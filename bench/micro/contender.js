// One container, named by the argument. It gives `get(name)`; the harness asks for the nanoseconds of a workload.
import assert from 'node:assert/strict';
import { scratch } from '../lib/harness.js';
import * as classes from './classes.js';

const { GRAPH, Root, Left, Middle, Right, LeafA, LeafB, LeafC, LeafD, LeafE, LeafF, Single } = classes;
// As property keys the names are interned, as those that a program spells out are.
const CROWD = Object.keys(Object.fromEntries(classes.CROWD.map((name) => [name])));
const FEW = classes.SINGLETONS;
const SINGLETONS = [...FEW, ...CROWD];
const byHand = () =>
  new Root(
    new Left(new LeafA(), new LeafB()),
    new Middle(new LeafC(), new LeafD()),
    new Right(new LeafE(), new LeafF()),
  );
const graph = Object.entries(GRAPH);
let proxied;

async function inversify(options) {
  await import('reflect-metadata');
  const { Container, decorate, inject, injectable } = await import('inversify');
  const container = new Container(options);
  for (const [name, [type, ...needs]] of graph) {
    decorate(injectable(), type);
    needs.forEach((need, at) => decorate(inject(need), type, at));
    container.bind(name).to(type);
  }
  for (const name of SINGLETONS) container.bind(name).toConstantValue(new Single());
  return (name) => container.get(name);
}

const CONTENDERS = {
  'by hand'() {
    const singletons = new Map(SINGLETONS.map((name) => [name, new Single()]));
    return (name) => (name === 'root' ? byHand() : singletons.get(name));
  },
  async 'express-spring-context'() {
    const { springContext } = await import('../../dist/index.js');
    const args = (needs) => needs.map((need) => `<constructor-arg ref="${need}"/>`).join('');
    const xml = [
      ...graph.map(
        ([name, [type, ...needs]]) => `<bean id="${name}" class="${type.name}" scope="prototype">${args(needs)}</bean>`,
      ),
      ...SINGLETONS.map((name) => `<bean id="${name}" class="Single"/>`),
      '<bean id="scoped" class="Single" scope="request"><aop:scoped-proxy/></bean>',
    ];
    const root = springContext('beans.xml', {
      baseDir: scratch({ 'beans.xml': `<beans>${xml.join('\n')}</beans>` }),
      classes: { ...classes },
    });
    const context = await root.ready;
    proxied = { root, proxy: context.getBean('scoped') };
    return (name) => context.getBean(name);
  },
  inversify: () => inversify({}),
  'inversify, jitless: false': () => inversify({ jitless: false }),
  async awilix() {
    const { InjectionMode, asClass, asValue, createContainer } = await import('awilix');
    const container = createContainer({ injectionMode: InjectionMode.CLASSIC });
    for (const [name, [type]] of graph) container.register(name, asClass(type));
    for (const name of SINGLETONS) container.register(name, asValue(new Single()));
    return (name) => container.resolve(name);
  },
  async tsyringe() {
    await import('reflect-metadata');
    const { container } = await import('tsyringe');
    for (const [name, [Type, a, b, c]] of graph) {
      container.register(name, {
        useFactory: (from) => new Type(a && from.resolve(a), b && from.resolve(b), c && from.resolve(c)),
      });
    }
    for (const name of SINGLETONS) container.registerInstance(name, new Single());
    return (name) => container.resolve(name);
  },
};

const get = await CONTENDERS[process.argv[2]]();
/** Results are kept, so that none is optimised away. */
const kept = new Array(8);

function verify() {
  assert.deepEqual(get('root'), byHand());
  assert.notEqual(get('root').right.second, get('root').right.second);
  assert.equal(get('orders'), get('orders'));
  assert.equal(new Set(SINGLETONS.map(get)).size, SINGLETONS.length);
}

const LOOPS = {
  singleton(times) {
    for (let at = 0; at < times; at++) kept[at & 7] = get(FEW[at & 7]);
  },
  crowd(times) {
    for (let at = 0; at < times; at++) kept[at & 7] = get(CROWD[at & 255]);
  },
  graph(times) {
    for (let at = 0; at < times; at++) kept[at & 7] = get('root');
  },
  proxy(times) {
    for (let at = 0; at < times; at++) kept[at & 7] = proxied.proxy.next();
  },
};

function nanoseconds(loop) {
  const started = performance.now();
  let done = 0;
  for (; performance.now() - started < 150; done += 10_000) loop(10_000);
  return ((performance.now() - started) * 1e6) / done;
}

process.on('message', async (workload) => {
  const measure = () => nanoseconds(LOOPS[workload]);
  const result = workload === 'proxy' ? await proxied.root.runInRequestScope(measure) : measure();
  verify();
  process.send(result);
});
process.once('disconnect', () => process.exit());
process.send('ready');
