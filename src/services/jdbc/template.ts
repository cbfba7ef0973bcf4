import { types } from 'node:util';
import type { OwningContext } from '../../core/builtins/owning-context.js';
import { kindOf } from '../../core/expression/values.js';
import { shareClass } from '../../core/runtime/copies.js';
import type { Database } from '../sql/database.js';
import type { Result } from '../sql/drivers/driver.js';
import { EmptyResultDataAccessException, IncorrectResultSizeDataAccessException } from '../sql/exceptions.js';
import { bind, misuse, type BoundSql, type SqlArguments } from '../sql/text/parameters.js';
import { databaseOf, type DataSource } from '../transactions/data-sources.js';
import { atomically, withConnection } from '../transactions/statements.js';
import { GeneratedKeyHolder, insertForKeys } from './generated-keys.js';
import { isRowMapper, mapRows, type AnyRow, type ColumnType, type RowMapper } from './row-mappers.js';

/** The arguments may be left out before a mapper. */
type With<Mapper> = [mapper: Mapper] | [args: SqlArguments | undefined, mapper: Mapper];
type Column<Type> = Type extends DateConstructor ? Date : Type extends (value: never) => infer Value ? Value : never;
type Mapper = RowMapper<unknown> | ColumnType | undefined;

function splitArguments(sql: string, rest: readonly unknown[]): [args: unknown, mapper: Mapper] {
  const [args, mapper, ...more] = isRowMapper(rest[0]) ? [undefined, ...rest] : rest;
  if (more.length > 0 || (mapper !== undefined && !isRowMapper(mapper)))
    throw misuse('The arguments go in one array, ahead of the row mapper: (sql, [a, b], mapper).', sql);
  if (typeof mapper === 'function' && /^class\b/.test(Function.prototype.toString.call(mapper)))
    throw misuse(`A class is no row mapper. Pass new BeanPropertyRowMapper(${mapper.name}).`, sql);
  return [args, mapper as Mapper];
}

function isArguments(value: unknown): value is SqlArguments {
  if (Array.isArray(value)) return true;
  const isOneValue = [types.isDate, types.isSet, types.isPromise, ArrayBuffer.isView].some((is) => is(value));
  return typeof value === 'object' && !isOneValue;
}

function single<T>(rows: readonly T[], sql: string): T {
  if (rows.length === 1) return rows[0]!;
  const type = rows.length === 0 ? EmptyResultDataAccessException : IncorrectResultSizeDataAccessException;
  throw new type(1, rows.length, { sql });
}

/** Runs SQL in the current transaction, or by itself where there is none. Arguments are an array for `?`, or an object for `:name`. */
export abstract class JdbcOperations {
  dataSource?: DataSource;
  #context: OwningContext | undefined;

  constructor(dataSource?: DataSource) {
    this.dataSource = dataSource instanceof JdbcOperations ? dataSource.dataSource : dataSource;
    if (dataSource !== undefined) this.#database();
  }

  getDataSource(): DataSource | undefined {
    return this.dataSource;
  }

  setApplicationContext(context: object): void {
    this.#context = context as OwningContext;
  }

  afterPropertiesSet(): void {
    this.#database().logger = this.#context?.config.logger ?? console;
  }

  #database(): Database {
    return databaseOf(this.dataSource, 'A JdbcTemplate');
  }

  #bind(sql: string, args: unknown): BoundSql {
    if (typeof sql !== 'string') throw misuse(`The SQL is ${kindOf(sql)}, and must be a string.`);
    if (args !== undefined && !isArguments(args))
      throw misuse('Pass the values in an array for ?, or in an object for :name.', sql);
    return bind(sql, args ?? undefined, this.#database().driver.dialect);
  }

  #send({ sql, values }: BoundSql): Promise<Result> {
    return withConnection(this.#database(), sql, (connection) => connection.query(sql, values));
  }

  query<Type extends ColumnType>(sql: string, ...rest: With<Type>): Promise<Column<Type>[]>;
  query<T>(sql: string, ...rest: With<RowMapper<T>>): Promise<Awaited<T>[]>;
  query<T = AnyRow>(sql: string, args?: SqlArguments): Promise<T[]>;
  async query(sql: string, ...rest: unknown[]): Promise<unknown[]> {
    const [args, mapper] = splitArguments(sql, rest);
    const mapped = mapRows((await this.#send(this.#bind(sql, args))).rows, mapper);
    return mapped.some(types.isPromise) ? Promise.all(mapped) : mapped;
  }

  queryForList<Type extends ColumnType>(sql: string, ...rest: With<Type>): Promise<Column<Type>[]>;
  queryForList<T>(sql: string, ...rest: With<RowMapper<T>>): Promise<Awaited<T>[]>;
  queryForList<T = AnyRow>(sql: string, args?: SqlArguments): Promise<T[]>;
  queryForList(sql: string, ...rest: unknown[]): Promise<unknown[]> {
    return this.query(sql, ...(rest as []));
  }

  /** Exactly one row. Without a mapper, a row of one column gives that column. */
  queryForObject<Type extends ColumnType>(sql: string, ...rest: With<Type>): Promise<Column<Type>>;
  queryForObject<T>(sql: string, ...rest: With<RowMapper<T>>): Promise<Awaited<T>>;
  queryForObject<T = unknown>(sql: string, args?: SqlArguments): Promise<T>;
  async queryForObject(sql: string, ...rest: unknown[]): Promise<unknown> {
    const [args, mapper] = splitArguments(sql, rest);
    const row = single((await this.#send(this.#bind(sql, args))).rows, sql);
    const columns = Object.values(row);
    return mapper === undefined && columns.length === 1 ? columns[0] : mapRows([row], mapper)[0];
  }

  /** Exactly one row. */
  async queryForMap<T = AnyRow>(sql: string, args?: SqlArguments): Promise<T> {
    return single(await this.query<T>(sql, args), sql);
  }

  /** The number of rows that it has matched. A key holder gets the generated keys, in `keyColumns` if those are given. */
  async update(
    sql: string,
    args?: SqlArguments,
    keyHolder?: GeneratedKeyHolder,
    keyColumns?: readonly string[],
  ): Promise<number> {
    const bound = this.#bind(sql, args);
    if (keyHolder === undefined) return (await this.#send(bound)).count;
    if (!(keyHolder instanceof GeneratedKeyHolder))
      throw misuse('The arguments go in one array, and only a GeneratedKeyHolder may follow them.', sql);
    const database = this.#database();
    const { rows, count } = await withConnection(database, sql, (connection) =>
      insertForKeys(connection, bound, keyColumns, database.driver.dialect),
    );
    keyHolder.getKeyList().length = 0;
    for (const row of rows) keyHolder.getKeyList().push(row);
    return count;
  }

  /** One statement for each set of arguments, all or none. Or several statements, one after another. */
  async batchUpdate(sql: string | readonly string[], batch?: Iterable<SqlArguments>): Promise<number[]> {
    const isList = typeof sql !== 'string';
    const isBatch = typeof batch === 'object' && Symbol.iterator in Object(batch);
    if (isList ? !Array.isArray(sql) || batch !== undefined : !isBatch)
      throw misuse('batchUpdate takes one statement and an array of its arguments, or an array of statements.');
    const all = isList
      ? sql.map((each) => this.#bind(each, undefined))
      : [...batch!].map((args) => this.#bind(sql, args));
    const run = async (): Promise<number[]> => {
      const counts: number[] = [];
      for (const bound of all) counts.push((await this.#send(bound)).count);
      return counts;
    };
    return isList ? run() : atomically(this.#database(), 'batchUpdate()', run);
  }

  async execute(sql: string, args?: SqlArguments): Promise<void> {
    await this.#send(this.#bind(sql, args));
  }
}
shareClass('JdbcOperations', JdbcOperations);

export class JdbcTemplate extends JdbcOperations {}
shareClass('JdbcTemplate', JdbcTemplate);

/** It does all that a JdbcTemplate does, and may be given one in place of a data source. */
export class NamedParameterJdbcTemplate extends JdbcOperations {}
shareClass('NamedParameterJdbcTemplate', NamedParameterJdbcTemplate);
