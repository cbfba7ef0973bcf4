// An application with mappers, in each form in which it is deployed.
import assert from 'node:assert/strict';
import { execFile } from 'node:child_process';
import { cpSync, mkdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { describe, it } from 'node:test';
import { promisify } from 'node:util';
import { bundleInto } from './bundle.js';
import { scratchFolder } from './scratch.js';

const ROOT = join(import.meta.dirname, '..');
const CLI = ['--import', 'tsx', join(ROOT, 'dist/cli/main.js')];
const node = async (cwd, ...args) =>
  (await promisify(execFile)(process.execPath, args, { cwd, timeout: 300_000 })).stdout;

const beans = (body) => `<beans xmlns:p="http://www.springframework.org/schema/p"
  xmlns:context="http://www.springframework.org/schema/context" xmlns:tx="http://www.springframework.org/schema/tx"
  xmlns:jdbc="http://www.springframework.org/schema/jdbc" xmlns:mybatis="http://mybatis.org/schema/mybatis-spring">${body}</beans>`;
const RESOURCES = {
  'config/schema.sql': 'CREATE TABLE books (id SERIAL PRIMARY KEY, title TEXT UNIQUE, author TEXT)',
  'config/beans.xml': beans(`
    <jdbc:embedded-database id="dataSource"><jdbc:script location="config/schema.sql"/></jdbc:embedded-database>
    <bean id="transactionManager" class="org.springframework.jdbc.datasource.DataSourceTransactionManager" p:dataSource-ref="dataSource"/>
    <tx:annotation-driven/>
    <bean class="org.mybatis.spring.SqlSessionFactoryBean" p:dataSource-ref="dataSource" p:mapperLocations="config/sql/*.xml"/>
    <mybatis:scan base-package="library.mapper"/>
    <context:component-scan base-package="library.service"/>`),
  'config/sql/books.xml': `<mapper namespace="library.mapper.BookMapper">
    <insert id="add" useGeneratedKeys="true" keyProperty="id">INSERT INTO books (title, author) VALUES (#{title}, 'Ann')</insert>
    <select id="all" resultType="library.domain.Book">SELECT id, title, author AS "author.name" FROM books</select>
  </mapper>`,
};
const SOURCES = {
  'tsconfig.json': JSON.stringify({
    compilerOptions: {
      target: 'es2022',
      module: 'nodenext',
      declaration: true,
      noCheck: true,
      types: [],
      rootDir: 'src',
      outDir: 'dist',
    },
    include: ['src/library'],
  }),
  'src/library/domain/model.ts': `export class Author { name = ''; }
    export class Book { id?: number; author?: Author; constructor(readonly title: string) {} }`,
  'src/library/mapper/BookMapper.ts': `import type { Book } from '../domain/model.js';
    export interface Store<Row> { add(row: Row): Promise<void>; all(): Promise<Row[]>; }
    export interface BookMapper extends Store<Book> {}`,
  'src/library/service/Shelf.ts': `import { Autowired, Service, Transactional } from 'express-spring-context';
    import { Book } from '../domain/model.js';
    import type { BookMapper } from '../mapper/BookMapper.js';
    @Service() export class Shelf {
      @Autowired() books!: BookMapper;
      @Transactional() async add(...titles: string[]): Promise<void> {
        for (const title of titles) await this.books.add(new Book(title));
      }
    }`,
};
const main = (options, imports = '') => `import { loadContext } from 'express-spring-context'; ${imports}
  loadContext('config/beans.xml', ${options}).then(async (context) => {
    const shelf = context.getBean('shelf');
    await shelf.add('One');
    await shelf.add('Two', 'One').catch((error) => console.log(error.name));
    for (const book of await shelf.books.all())
      console.log(book.constructor.name, book.id, book.title, book.author.constructor.name, book.author.name);
    await context.close();
  });`;
const OUTPUT = 'DuplicateKeyException\nBook 1 One Author Ann\n';

function application(files) {
  const folder = scratchFolder();
  mkdirSync(join(folder, 'node_modules'));
  symlinkSync(ROOT, join(folder, 'node_modules/express-spring-context'), 'junction');
  for (const [name, text] of Object.entries({ 'package.json': '{ "type": "module" }', ...RESOURCES, ...files })) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), text);
  }
  return folder;
}

describe('mappers', { concurrency: true }, () => {
  it('run from their sources, and check lists them', async () => {
    const folder = application({ ...SOURCES, 'main.js': main("{ classpath: 'src' }") });
    assert.equal(await node(folder, '--import', 'tsx', 'main.js'), OUTPUT);
    assert.match(
      await node(folder, ...CLI, 'check', 'config/beans.xml', '--classpath', 'src'),
      /bookMapper +library.mapper.BookMapper/,
    );
  });

  it('run compiled, with their declarations and no source', async () => {
    const [folder, deployed] = [application(SOURCES), application({ 'main.js': main("{ classpath: 'dist' }") })];
    await node(folder, join(ROOT, 'node_modules/typescript/bin/tsc'));
    cpSync(join(folder, 'dist'), join(deployed, 'dist'), { recursive: true });
    assert.equal(await node(deployed, 'main.js'), OUTPUT);
  });

  it('run in a minified bundle', async () => {
    const entry = main('{ generated }', "import generated from './spring-context.generated.js';");
    const [folder, deployed] = [application({ ...SOURCES, 'main.ts': entry }), application({})];
    await node(folder, ...CLI, 'generate', 'config/beans.xml', '--classpath', 'src');
    await bundleInto(deployed, join(folder, 'main.ts'), { external: ['@electric-sql/pglite'] });
    assert.equal(await node(deployed, '--disallow-code-generation-from-strings', 'app.cjs'), OUTPUT);
  });

  it('are not loaded by an application that has none', async () => {
    const folder = application({
      'none.xml': '<beans/>',
      'some.xml': beans('<bean abstract="true" id="factory" class="org.mybatis.spring.SqlSessionFactoryBean"/>'),
      'main.js': `import { Session } from 'node:inspector';
        import { loadContext } from 'express-spring-context';
        await (await loadContext(process.argv[2])).close();
        const [session, ids] = [new Session(), []];
        session.connect();
        session.on('Debugger.scriptParsed', ({ params }) => params.url.includes('/dist/') && ids.push(params.scriptId));
        session.post('Debugger.enable');
        for (const scriptId of ids)
          session.post('Debugger.getScriptSource', { scriptId }, (_, { scriptSource }) => {
            if (scriptSource.includes('MAPPER_INVALID')) console.log('mappers');
          });`,
    });
    assert.equal(await node(folder, 'main.js', 'none.xml'), '');
    assert.equal(await node(folder, 'main.js', 'some.xml'), 'mappers\n');
  });
});
