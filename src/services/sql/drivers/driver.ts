// What pg, mysql2 and PGlite have in common.
import type { Dialect } from '../text/lexer.js';

export type Row = Record<string, unknown>;

export interface Result {
  readonly rows: Row[];
  /** The rows that it has matched or changed. */
  readonly count: number;
  /** PostgreSQL's tag, which shows a COMMIT that rolled back. */
  readonly command?: string;
  /** MySQL's first generated key, and how many it has made. */
  readonly keys?: { readonly first: number | string; readonly count: number };
  /** MySQL has no transaction open after it. */
  readonly endsTransaction?: boolean;
}

/** A result whose columns may share a name. */
export interface Table {
  readonly columns: readonly string[];
  readonly rows: readonly (readonly unknown[])[];
}

/** One connection, taken from its pool. */
export interface Session {
  /** The driver's own object. */
  readonly client: object;
  /** Without values, the text may hold several statements where the driver allows that. The last one gives the result. */
  query(sql: string, values?: readonly unknown[]): Promise<Result>;
  table(sql: string, values: readonly unknown[]): Promise<Table>;
  /** MySQL only, whose transactions can end without a word. */
  isInTransaction?(): Promise<boolean>;
  /** Ends the statement that is running. The connection must then be discarded. Never rejects. */
  interrupt(): void | Promise<unknown>;
  release(discard: boolean): void | Promise<void>;
}

export interface Driver {
  readonly kind: 'pg' | 'mysql2' | 'pglite';
  readonly dialect: Dialect;
  /** The most connections that there can be. */
  readonly size: number;
  /** Milliseconds, where the pool has a limit of its own. */
  readonly waitLimit?: number;
  /** Whether `connect` is sure to answer at once, and so needs no timer. */
  hasIdle?(): boolean;
  connect(onLost: (error: unknown) => void): Promise<Session>;
  close(): Promise<void>;
}

/** Drivers give a 64-bit integer as text, a number or a bigint. Here it is a number where that is exact, and else text. */
export function toInteger(value: unknown): unknown {
  if (typeof value !== 'string' && typeof value !== 'bigint') return value;
  return Number.isSafeInteger(Number(value)) ? Number(value) : String(value);
}

export interface PostgresResult {
  readonly rows: Row[];
  readonly fields?: readonly { readonly name: string; readonly dataTypeID: number }[];
  readonly command?: string | null;
  readonly rowCount?: number | null;
  readonly affectedRows?: number;
}

const INT8 = 20;

/** A text of several statements gives a result for each. */
function lastOf(all: PostgresResult | readonly PostgresResult[]): Partial<PostgresResult> {
  return (Array.isArray(all) ? all.at(-1) : all) ?? {};
}

export function fromPostgres(all: PostgresResult | readonly PostgresResult[]): Result {
  const { rows = [], fields = [], command, rowCount, affectedRows } = lastOf(all);
  // Of two columns with one name, a row has the last.
  for (const { name, dataTypeID } of fields)
    if (dataTypeID === INT8 && fields.findLast((each) => each.name === name)!.dataTypeID === INT8)
      for (const row of rows) row[name] = toInteger(row[name]);
  return { rows, count: rowCount ?? affectedRows ?? 0, command: command ?? undefined };
}

/** For a result whose rows are arrays. */
export function tableFromPostgres(all: PostgresResult | readonly PostgresResult[]): Table {
  const { rows = [], fields = [] } = lastOf(all);
  for (const [at, { dataTypeID }] of fields.entries())
    if (dataTypeID === INT8) for (const row of rows) row[at] = toInteger(row[at]);
  return { columns: fields.map(({ name }) => name), rows: rows as unknown as Table['rows'] };
}
