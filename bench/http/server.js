// One contender, named by the argument. Each has the fastest set-up that its documentation shows.
import { AsyncLocalStorage } from 'node:async_hooks';
import express from 'express';
import { scratch } from '../lib/harness.js';
import { serve } from '../lib/serve.js';
import { Audit, Config, Service, Visitor, Work, wireWork } from './classes.js';

const route = (app, serviceOf) =>
  app.get('/work', (req, res) => res.json(serviceOf(req).handle(req.headers['x-user'])));

async function ours(unused, serviceOf = (req) => req.getBean('service')) {
  const { springContext } = await import('../../dist/index.js');
  const spare = Array.from({ length: unused }, (_, at) => `<bean id="spare${at}" class="Visitor" scope="request"/>`);
  const xml = `<beans>
    <bean id="config" class="Config"/>
    ${spare.join('\n')}
    <bean id="visitor" class="Visitor" scope="request"/>
    <bean id="audit" class="Audit" scope="request" c:visitor-ref="visitor"/>
    <bean id="work" class="Work" scope="request" c:visitor-ref="visitor" c:audit-ref="audit" c:config-ref="config"><aop:scoped-proxy/></bean>
    <bean id="service" class="Service" c:work-ref="work"/>
  </beans>`;
  const root = springContext('beans.xml', {
    baseDir: scratch({ 'beans.xml': xml }),
    classes: { Audit, Config, Service, Visitor, Work },
  });
  await root.ready;
  return route(express().use(root), serviceOf);
}

/** A singleton that reaches the request's Work through a getter, as one does with no container. */
const through = (current) => new Service({ run: (name) => current().run(name) });

async function nest(scoped) {
  await import('reflect-metadata');
  const { Controller, Dependencies, Get, Injectable, Module, Req, Scope } = await import('@nestjs/common');
  const { NestFactory } = await import('@nestjs/core');
  const cls = scoped ? undefined : await import('nestjs-cls');
  class Handler {
    constructor(service) {
      this.service = service;
    }
    work(req) {
      return this.service.handle(req.headers['x-user']);
    }
  }
  Req()(Handler.prototype, 'work', 0);
  Get('work')(Handler.prototype, 'work', Object.getOwnPropertyDescriptor(Handler.prototype, 'work'));
  Controller()(Handler);
  const needs = new Map([
    [Handler, [Service]],
    [Service, [Work]],
    [Work, [Visitor, Audit, Config]],
    [Audit, [Visitor]],
  ]);
  for (const [type, others] of needs) Dependencies(...others)(type);
  for (const type of scoped ? [Visitor, Audit, Work] : []) Injectable({ scope: Scope.REQUEST })(type);
  class App {}
  // With nestjs-cls the beans are wired by hand and kept in its store, which spares it the work of proxy providers.
  const service = cls && {
    provide: Service,
    inject: [cls.ClsService],
    useFactory: (store) => through(() => store.get('work')),
  };
  const config = new Config();
  const setup = (store) => store.set('work', wireWork(config));
  Module(
    scoped
      ? { controllers: [Handler], providers: [Config, Service, Visitor, Audit, Work] }
      : {
          controllers: [Handler],
          providers: [service],
          imports: [cls.ClsModule.forRoot({ middleware: { mount: true, setup } })],
        },
  )(App);
  return (await (await NestFactory.create(App, { logger: false, bodyParser: false })).init()).getHttpServer();
}

const CONTENDERS = {
  'hand-wired Express'() {
    const config = new Config();
    return route(express(), () => new Service(wireWork(config)));
  },
  // What the library does to req and res on Node 22 and earlier, which any application could do as well.
  'hand-wired Express, req and res as dictionaries'() {
    const config = new Config();
    const app = express().use((req, res, next) => {
      delete req.res;
      delete res.req;
      req.res = res;
      res.req = req;
      next();
    });
    return route(app, () => new Service(wireWork(config)));
  },
  'express-spring-context': () => ours(0),
  'express-spring-context, 1,000 request beans defined': () => ours(997),
  'express-spring-context, its scope alone'() {
    const config = new Config();
    return ours(0, () => new Service(wireWork(config)));
  },
  'bare AsyncLocalStorage'() {
    const [storage, config] = [new AsyncLocalStorage(), new Config()];
    const service = through(() => storage.getStore());
    return route(
      express().use((req, res, next) => storage.run(wireWork(config), next)),
      () => service,
    );
  },
  async tsyringe() {
    await import('reflect-metadata');
    const { Lifecycle, container, injectable } = await import('tsyringe');
    for (const [type, others] of [
      [Visitor, []],
      [Audit, [Visitor]],
      [Work, [Visitor, Audit, Config]],
      [Service, [Work]],
    ]) {
      Reflect.defineMetadata('design:paramtypes', others, type);
      injectable()(type);
      container.register(type, { useClass: type }, { lifecycle: Lifecycle.ResolutionScoped });
    }
    container.registerInstance(Config, new Config());
    return route(express(), () => container.resolve(Service));
  },
  async 'awilix-express'() {
    const { InjectionMode, asClass, createContainer } = await import('awilix');
    const { scopePerRequest } = await import('awilix-express');
    const container = createContainer({ injectionMode: InjectionMode.CLASSIC }).register({
      config: asClass(Config).singleton(),
      visitor: asClass(Visitor).scoped(),
      audit: asClass(Audit).scoped(),
      work: asClass(Work).scoped(),
      service: asClass(Service).scoped(),
    });
    return route(express().use(scopePerRequest(container)), (req) => req.container.resolve('service'));
  },
  async 'cls-hooked'() {
    const namespace = (await import('cls-hooked')).createNamespace('bench');
    const [config, service] = [new Config(), through(() => namespace.get('work'))];
    return route(
      express().use((req, res, next) => namespace.run(() => (namespace.set('work', wireWork(config)), next()))),
      () => service,
    );
  },
  'nestjs-cls': () => nest(false),
  'NestJS request scope': () => nest(true),
};

serve(await CONTENDERS[process.argv[2]]());
