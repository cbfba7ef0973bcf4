import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { cli } from '../../support/cli.js';
import { DISPATCHER, element, param, servlet } from '../../support/mvc.js';
import { beans, folderUntil, project } from '../../support/project.js';

const port = (flags = '') =>
  cli(join(import.meta.dirname, 'java'), `check src/main/webapp/WEB-INF/web.xml --no-classes ${flags}`);

it('lists what works, what to write and what to take instead, and reads past every problem', async () => {
  const { code, out } = await port('--json');
  const { works, classes, scans, unsupported, errors } = JSON.parse(out);
  expect(code).toBe(1);
  expect(works.map(({ name }) => name.replace(/.*\./, ''))).toEqual([
    '<context:property-placeholder>',
    '<tx:annotation-driven>',
    '<aop:config>',
    '<task:annotation-driven>',
    '<jdbc:embedded-database>',
    '<mybatis:scan>',
    'HikariDataSource',
    'ResourceBundleMessageSource',
    'ContextLoaderListener',
  ]);
  expect(classes).toMatchObject([
    { name: 'com.shop.OrderDao', properties: ['dataSource (ref dataSource)', 'pageSize (text)'], methods: ['open'] },
    { name: 'com.shop.FakeMailer' },
    { name: 'com.shop.SmtpMailer', arguments: ['0 (text)'] },
    { name: 'com.shop.LoginFilter', methods: ['doFilter'] },
  ]);
  expect(scans).toMatchObject([{ packages: 'com.shop.web' }, { packages: 'com.shop' }]);
  const expected = [
    /security-constraint.*passport/,
    /sec:http.*passport/,
    /jpa:.*MikroORM/,
    /plugins.*limit/,
    /PageHelper.*npm/,
  ];
  expect(unsupported.map(({ reason, instead }) => reason + instead)).toEqual(
    expected.map((pattern) => expect.stringMatching(pattern)),
  );
  expect(errors).toMatchObject([{ code: 'RESOURCE_NOT_FOUND', fix: expect.stringContaining('jar') }]);
});

it('prints the same as text, with no values, and for one profile if asked', async () => {
  const { out } = await port('--profile dev');
  expect(out).toMatch(
    /^The job\n.*\n {2}Write +3 classes.*\n {2}Replace +5 uses: security 2[^]*\nWorks as it is\n[^]*\nClasses to write\n {2}com.shop.OrderDao {2}src\/main\/resources\/spring.xml:22:3\n/,
  );
  expect(out).toMatch(/3 classes to write, 5 not supported, 1 other error.\n$/);
  expect(out).not.toContain('hunter2');
});

describe('a project of two modules, with its sources', () => {
  const VIEW = 'org.springframework.web.servlet.view';
  const spring = (body) =>
    beans(
      body,
      ['tx', 'jee', 'task'].map((name) => `xmlns:${name}="http://www.springframework.org/schema/${name}"`).join(' '),
    );
  const home = folderUntil(afterAll, {
    'pom.xml': '',
    'core/pom.xml': '',
    'core/src/main/java/com/acme/shop/Audit.java': '',
    'core/src/main/java/com/acme/shop/Job.java': '',
    'core/src/main/java/com/acme/shop/Stock.java': '@Service\nclass Stock {}',
    'core/src/main/java/com/acme/shop/Plain.java': '/*\n@Service\n*/ class Plain {}',
    'core/src/main/resources/core.xml': spring(`
      <context:component-scan base-package="com.acme.shop" name-generator="x" scope-resolver="y"/>
      <bean class="org.springframework.beans.factory.config.PropertyPlaceholderConfigurer"/>
      <jee:jndi-lookup id="pool" jndi-name="java:comp/env/jdbc/shop"/>
      <bean id="audit" class="com.acme.shop.Audit" p:stock-ref="stock" p:mailer-ref="mailer" p:key="\${audit.key}"
        p:job="com.acme.shop.Job" p:path="#{T(com.acme.shop.Paths).ORDERS}"/>
      <bean id="made" factory-bean="audit" factory-method="make"><constructor-arg value="1"/></bean>
      <bean class="com.acme.framework.Base"/>
      <aop:config><aop:aspect ref="audit">
        <aop:after-throwing method="failed" throwing="error" pointcut="execution(* com.acme..*(..))"/>
      </aop:aspect></aop:config>
      <task:scheduled-tasks><task:scheduled ref="audit" method="purge" cron="never"/></task:scheduled-tasks>
      <bean class="org.apache.commons.dbcp.BasicDataSource" p:url="jdbc:oracle:thin:@db:1521:shop"/>
      <bean class="org.springframework.context.support.ResourceBundleMessageSource" p:bundleClassLoader="x"/>
      <x:http xmlns:x="http://www.springframework.org/schema/security" id="chain"><bean class="com.acme.shop.Guard"/></x:http>
      <context:mbean-export/>
      <beans profile="live"><bean id="mailer" class="com.acme.shop.Mailer" p:chain-ref="chain"/></beans>`),
    'web/pom.xml': '',
    'web/src/main/java/com/acme/shop/Startup.java': 'public class Startup extends Loader {}',
    'web/src/main/java/com/acme/shop/Loader.java':
      'import org.springframework.web.context.ContextLoaderListener;\nclass Loader extends ContextLoaderListener {}',
    'web/src/main/java/com/acme/shop/Front.java': `import ${DISPATCHER};\nclass Front extends DispatcherServlet {}`,
    'web/src/main/webapp/WEB-INF/web.xml': `<web-app>
      ${param('contextConfigLocation', 'classpath:core.xml', 'context-param')}
      ${element('listener', { 'listener-class': 'com.acme.shop.Startup' })}
      ${servlet('shop', 'com.acme.shop.Front', '/', '<run-as/>')}
      ${servlet('rest', 'net.restless.Servlet', '/rest/*')}
      ${element('error-page', { 'error-code': 404, location: '/missing.jsp' })}</web-app>`,
    'web/src/main/webapp/WEB-INF/shop-servlet.xml': spring(`
      <bean class="${VIEW}.InternalResourceViewResolver" p:suffix=".jsp"/>
      <bean class="${VIEW}.UrlBasedViewResolver" p:viewClass="${VIEW}.tiles3.TilesView"/>
      <mvc:view-controller path="/" view-name="home"/>`),
  });
  let report;
  beforeAll(async () => {
    report = JSON.parse((await cli(home, 'check web/src/main/webapp/WEB-INF/web.xml --no-classes --json')).out);
  });

  it('says of nothing that it works where start-up would refuse a part of it', () => {
    expect(report.works.map(({ name }) => name.replace(/.*\./, ''))).toEqual([
      '<jee:jndi-lookup>',
      '<aop:config>',
      '<mvc:view-controller>',
      'PropertyPlaceholderConfigurer',
    ]);
    expect(report.errors).toMatchObject([{ code: 'SCHEDULE_INVALID' }]);
  });

  it('names each attribute, property, library and view that is not supported', () => {
    expect(report.unsupported.map(({ topic, reason }) => `${topic}: ${reason}`)).toEqual(
      [
        /^other.*<run-as>/,
        /^other.*name-generator/,
        /^other.*scope-resolver/,
        /^security.*<x:http>/,
        /^libraries.*com.acme.framework.Base/,
        /^other.*bundleClassLoader of ResourceBundleMessageSource/,
        /^other.*oracle/,
        /^libraries.*net.restless.Servlet/,
        /^views: JSP/,
        /^views.*missing.jsp/,
        /^views.*TilesView/,
      ].map((pattern) => expect.stringMatching(pattern)),
    );
  });

  it('finds the own classes wherever the XML names them', () => {
    const classes = Object.fromEntries(report.classes.map((each) => [each.name.replace('com.acme.shop.', ''), each]));
    expect(Object.keys(classes).sort()).toEqual(['Audit', 'Front', 'Guard', 'Job', 'Mailer', 'Paths', 'Startup']);
    expect(classes.Audit.methods).toEqual(['make', 'failed', 'purge']);
    expect(classes.Startup.extends).toBe('org.springframework.web.context.ContextLoaderListener');
    expect(report.scans).toMatchObject([{ packages: 'com.acme.shop', components: 1 }]);
  });

  it('lists what has to be supplied, but not what another profile defines', () => {
    expect(report.supply.map(({ kind, reason }) => `${kind}: ${reason}`)).toEqual(
      [/^setting.*audit.key/, /^bean.*jdbc\/shop/, /^bean.*"stock"/].map((pattern) => expect.stringMatching(pattern)),
    );
  });

  it("says what to do about subclasses of Spring's listener and servlet", () => {
    expect(report.warnings.map(({ reason }) => reason)).toEqual(
      [/Startup extends ContextLoaderListener/, /Front extends DispatcherServlet/, /no JMX/].map((pattern) =>
        expect.stringMatching(pattern),
      ),
    );
  });
});

it('reads the pointcut of an aspect whose class is still to be written', async () => {
  const cwd = project({
    'beans.xml': beans(`<bean id="audit" class="com.shop.Audit"/>
      <aop:config><aop:aspect ref="audit"><aop:before method="note" pointcut="bean(cart"/></aop:aspect></aop:config>`),
  });
  const { out } = await cli(cwd, 'check beans.xml --no-classes --json');
  expect(JSON.parse(out).errors).toMatchObject([{ code: 'POINTCUT_INVALID' }]);
});
