// Which objects advice wraps, and what stays as it was.
import { isProxy } from 'node:util/types';
import { EventListener } from 'express-spring-context';
import { describe, expect, it } from 'vitest';
import { decorate } from '../../support/mvc.js';
import { failure } from '../../support/project.js';
import { aspect, spyOn, started } from './support.js';

const SPRING = 'org.springframework.aop';

class Counter {
  #count = 0;
  other;
  next() {
    return ++this.#count;
  }
  twice() {
    this.next();
    this.next();
    return this;
  }
  get count() {
    return this.#count;
  }
  set count(count) {
    this.#count = count;
  }
}
const classes = { Counter };
const counter = (id, attributes = '') => `<bean id="${id}" class="Counter" ${attributes}/>`;

describe('an advised bean', () => {
  it('is an instance of its class, has its #private members, and does not advise calls on itself', async () => {
    const { bean, context } = await started(counter('a') + counter('b') + spyOn('bean(a)'), { classes });
    const a = bean('a');
    a.count = 5;
    expect([a instanceof Counter, a.constructor, a.twice() === a, a.count]).toEqual([true, Counter, true, 7]);
    expect(bean('spy').calls).toEqual(['twice']);
    expect(a.next).toBe(a.next);
    expect([...context.getBeansOfType(Counter).values()].map(isProxy)).toEqual([true, false]);
  });

  it('is the same object for everyone in a setter cycle', async () => {
    const body = counter('a', 'p:other-ref="b"') + counter('b', 'p:other-ref="a"') + spyOn('execution(* next())');
    const { bean } = await started(body, { classes });
    expect(bean('a').other).toBe(bean('b'));
    expect(bean('b').other).toBe(bean('a'));
    bean('a').other.other.next();
    expect(bean('spy').calls).toEqual(['next']);
  });

  it('may be a prototype that is made often, lazy, inner or known by an alias', async () => {
    const { bean } = await started(
      `${counter('often', 'scope="prototype"')}${counter('late', 'lazy-init="true"')}
      <bean id="outer" class="Counter"><property name="other">${counter('inner')}</property></bean>
      <alias name="late" alias="tardy"/>${spyOn('bean(often) or bean(tardy) or bean(inner*)')}`,
      { classes },
    );
    for (let round = 0; round < 50; round++) expect(bean('often').next()).toBe(1);
    bean('late').next();
    bean('outer').other.next();
    expect(bean('spy').calls).toHaveLength(52);
  });

  it('hears events through its advice', async () => {
    class Ping {}
    class Ears {
      heard = 0;
      onApplicationEvent(event) {
        if (event instanceof Ping) this.heard++;
      }
      onPing() {
        this.heard++;
      }
    }
    decorate(Ears, [], { onPing: EventListener(Ping) });
    const body = `<context:annotation-config/><bean id="ears" class="Ears"/>${spyOn('bean(ears)')}`;
    const { bean, context } = await started(body, { classes: { Ears } });
    bean('spy').calls.length = 0;
    await context.publishEvent(new Ping());
    expect([bean('ears').heard, bean('spy').calls.sort()]).toEqual([2, ['onApplicationEvent', 'onPing']]);
  });

  it('has arrow functions for methods too, but not the functions that it is given', async () => {
    const files = {
      'app.js': `export class Orders {
        #size = 3;
        count = () => this.#size;
        load = async () => 'loaded';
        /** @type {() => number} */ given;
      }
      export class Slow { async before() {} }`,
    };
    const { bean, warnings } = await started(
      `<bean id="orders" class="./app.js#Orders"/><bean id="aspect" class="./app.js#Slow"/>${spyOn('within(Orders)')}
      ${aspect('<aop:before method="before" pointcut="execution(* load())"/>')}`,
      { files },
    );
    const orders = Object.assign(bean('orders'), { given: Date.now });
    const { count, load } = orders;
    expect([count(), await load(), orders.given, bean('spy').calls, warnings]).toEqual([
      3,
      'loaded',
      Date.now,
      ['count', 'load'],
      [],
    ]);
  });

  it.each(['singleton', 'prototype'])('as a %s, has methods that look like those of its class', async (scope) => {
    class Mailer {
      async send(to, text) {
        return `${to}: ${text}`;
      }
      tagged() {}
    }
    Mailer.prototype.tagged.tag = 'early';
    const body = `<bean id="a" class="Mailer" scope="${scope}"/>${spyOn('bean(a)')}`;
    const { bean } = await started(body, { classes: { Mailer } });
    const { send, tagged } = bean('a');
    Mailer.prototype.send.tag = 'late';
    expect([send.name, send.length, send.constructor.name, send.tag]).toEqual(['send', 2, 'AsyncFunction', 'late']);
    expect({ ...tagged }).toEqual({ tag: 'early' });
    expect(await send('Ann', 'hello')).toBe('Ann: hello');
    expect(bean('spy').calls).toEqual(['send']);
  });

  it('lets a test replace a method and call the original', async () => {
    const { bean } = await started(counter('a') + spyOn('bean(a)'), { classes });
    const original = bean('a').next;
    bean('a').next = () => 10 * original();
    expect(bean('a').next()).toBe(10);
  });
});

describe('what a factory makes', () => {
  const files = {
    'make.js': `
      class Hidden { #name = 'hidden'; get() { return this.#name; } }
      export class Factory { getObject() { return new Hidden(); } getObjectType() {} }
      export const instance = async () => new Hidden();
      export const frozen = () => Object.freeze({ get: () => 'frozen' });
      export const derived = () => Object.create({ get: () => 'derived' });
      export const callable = () => Object.assign(() => 'called', { get: () => 'callable' });
      export const parts = () => ({ Hidden, get: Object.assign((a, b) => 'parts', { cached: true }) });
      let made = 0;
      export const varying = () => (made++ ? { get: () => 'varying' } : { other() {} });
      export class Maker { static make() { return new Hidden(); } }`,
  };

  it('is advised, whatever kind of object it is', async () => {
    const kinds = ['Factory', 'instance', 'frozen', 'derived', 'callable', 'parts'];
    const { bean, warnings } = await started(
      `${kinds.map((kind) => `<bean id="${kind}" class="./make.js#${kind}"/>`).join('')}
      <bean id="varying" class="./make.js#varying" scope="prototype"/>
      <bean id="maker" class="./make.js#Maker" factory-method="make"/>
      <bean id="invoked" class="org.springframework.beans.factory.config.MethodInvokingFactoryBean" p:targetClass="./make.js#Maker" p:targetMethod="make"/>
      ${spyOn('execution(* get*(..))')}`,
      { files },
    );
    expect(isProxy(bean('varying'))).toBe(false);
    const names = [...kinds, 'varying', 'maker', 'invoked'];
    expect(names.map((name) => `${bean(name).get()} ${bean('spy').calls.splice(0)}`)).toEqual(
      'hidden hidden frozen derived callable parts varying hidden hidden'.split(' ').map((word) => `${word} get`),
    );
    expect([bean('callable')(), isProxy(bean('&Factory')), warnings]).toEqual(['called', false, []]);
    const { Hidden, get } = bean('parts');
    expect([bean('instance').constructor === Hidden, get.length, get.cached]).toEqual([true, 2, true]);
  });
});

describe('the bean that gives advice', () => {
  it('has only its class reported if that cannot be loaded', async () => {
    const advice = aspect('<aop:after-returning method="note" returning="result" pointcut="bean(*)"/>');
    const error = await failure(started(`<bean id="aspect" class="./gone.js#Notes"/>${advice}`));
    expect(error.code).toBe('CLASS_NOT_FOUND');
    expect(error.message).not.toContain('has no parameter');
  });

  it('is ready before the beans that it advises, and outlives them', async () => {
    const log = [];
    class Slow {
      async open() {
        log.push('open');
      }
      close() {
        log.push('close');
      }
      before() {
        log.push('advice');
      }
    }
    class User {
      counter;
      use() {
        this.counter.next();
      }
    }
    const { context } = await started(
      `<bean class="User" p:counter-ref="a" init-method="use" destroy-method="use"/>${counter('a', 'scope="prototype"')}
      <bean id="aspect" class="Slow" init-method="open" destroy-method="close"/>
      ${aspect('<aop:before method="before" pointcut="bean(a)"/>')}`,
      { classes: { Counter, Slow, User } },
    );
    await context.close();
    expect(log).toEqual(['open', 'advice', 'advice', 'close']);
  });

  it('may use a bean that it advises', async () => {
    class Watcher {
      counter;
      seen = [];
      after() {
        this.seen.push(this.counter.count);
      }
    }
    const { bean } = await started(
      `${counter('a')}<bean id="aspect" class="Watcher" p:counter-ref="a"/>` +
        aspect('<aop:after method="after" pointcut="execution(* *(..))"/>'),
      { classes: { Counter, Watcher } },
    );
    bean('a').next();
    expect(bean('aspect').seen).toEqual([1]);
  });

  it('may be an inner bean of an advisor, and is then made once', async () => {
    const { bean } = await started(
      `${counter('a')}<bean class="${SPRING}.framework.autoproxy.DefaultAdvisorAutoProxyCreator"/>
      <bean id="advisor" class="${SPRING}.support.RegexpMethodPointcutAdvisor" p:pattern=".*Counter\\.ne.*">
        <property name="advice"><bean class="Spy"/></property>
      </bean>`,
      { classes },
    );
    bean('a').twice().next();
    expect(bean('advisor').advice.calls).toEqual(['next']);
  });

  it('may be an advisor among the interceptors of a ProxyFactoryBean', async () => {
    const { bean, warnings } = await started(
      `${counter('a')}<bean id="spy" class="Spy"/>
      <bean id="advisor" class="${SPRING}.support.NameMatchMethodPointcutAdvisor" p:mappedNames="tw*" p:advice-ref="spy"/>
      <bean id="proxy" class="${SPRING}.framework.ProxyFactoryBean" p:target-ref="a" p:interceptorNames="advisor"/>`,
      { classes },
    );
    bean('proxy').twice().next();
    bean('a').twice();
    expect([bean('spy').calls, warnings]).toEqual([['twice'], []]);
  });

  it.each([
    ['<aop:before method="nxt" pointcut="bean(a)"/>', 'Did you mean "next"?'],
    ['<aop:before method="next"/>', 'needs either pointcut or pointcut-ref'],
    ['<aop:before method="next" pointcut-ref="gone"/>', '"gone"'],
    ['<aop:after-returning method="next" returning="result" pointcut="bean(a)"/>', 'has no parameter "result"'],
    ['<aop:declare-parents types-matching="*" implement-interface="A"/>', 'UNSUPPORTED'],
  ])('is checked at the start: %s', async (advice, words) => {
    const { message } = await failure(started(counter('a') + counter('aspect') + aspect(advice), { classes }));
    expect(message).toContain(words);
  });
});
