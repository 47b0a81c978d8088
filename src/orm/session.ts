// The guard's own queries, over a driver that may give rows as objects and convert their values as it likes.
import type { TransactionalDialect } from '../code/dialects.js';
import { identifier, list, type Sql, sql } from '../code/sql.js';
import { fail } from '../diagnostics/error.js';
import type { Cell, Session } from '../sql/session.js';
import type { QueryResult, Send } from './api.js';
import { cutAt, splitAt, tokenizer } from './statements/tokens.js';

export interface Server {
  readonly dialect: TransactionalDialect;
  readonly isMariaDb: boolean;
  /** Whether SQLite has our functions. */
  readonly hasFunctions: boolean;
}

function cellOf(value: unknown): Cell {
  if (value === null || value === undefined) return null;
  if (typeof value === 'boolean') return value ? '1' : '0';
  return value instanceof Uint8Array ? new TextDecoder().decode(value) : String(value);
}

function cellsOf({ rows }: QueryResult): Cell[][] {
  if (!Array.isArray(rows)) fail("the guard's `send` gave no rows for a query", 'return { rows } from it');
  return rows.map((row) => (Array.isArray(row) ? row : Object.values(row as object)).map(cellOf));
}

export const asText = (value: Sql, dialect: TransactionalDialect): Sql =>
  dialect === 'mysql' ? sql`CAST(${value} AS CHAR CHARACTER SET utf8mb4)` : sql`CAST(${value} AS text)`;

/** Rows that are objects need a name for each column. */
export const named = (values: readonly Sql[], prefix = 'cell'): Sql[] =>
  values.map((value, index) => sql`${value} AS ${identifier(`${prefix}${index + 1}`)}`);

/** `JSON.parse` would round long numbers. */
const JSON_FIELD = /"f\d+":(?:("[^"\\]*(?:\\.[^"\\]*)*")|([^,}]+))/g;
const JSON_WORDS = new Map<string, Cell>([
  ['null', null],
  ['true', '1'],
  ['false', '0'],
]);

const cellsInJson = ([record]: readonly Cell[]): Cell[] =>
  Array.from((record ?? '').matchAll(JSON_FIELD), ([, string, bare = '']) =>
    string ? (JSON.parse(string) as string) : JSON_WORDS.has(bare) ? (JSON_WORDS.get(bare) ?? null) : bare,
  );

/** MariaDB would cut a recursion short without a word, and give 'A' the cached answer for 'a'. */
const MARIADB_SETTINGS = sql`SET STATEMENT max_recursive_iterations = 4294967295, optimizer_switch = 'subquery_cache=off', sql_select_limit = 18446744073709551615, group_concat_max_len = 1073741824, max_sort_length = 8192 FOR `;

const TOKENIZERS = {
  mysql: tokenizer({ dialect: 'mysql', hasBackslashEscapes: false }),
  sqlite: tokenizer({ dialect: 'sqlite', hasBackslashEscapes: false }),
};

export class GuardSession implements Session {
  readonly dialect: TransactionalDialect;
  readonly hasFunctions: boolean;

  constructor(
    readonly send: Send,
    private readonly server: Server,
  ) {
    this.dialect = server.dialect;
    this.hasFunctions = server.hasFunctions;
  }

  async execute(statement: Sql): Promise<void> {
    await this.send(statement.print(this.dialect), []);
  }

  /** For a query whose columns have distinct names, and hold text or small whole numbers. */
  async read(query: Sql, values: unknown[] = []): Promise<Cell[][]> {
    const whole = this.server.isMariaDb ? sql`${MARIADB_SETTINGS}${query}` : query;
    return cellsOf(await this.send(whole.print(this.dialect), values));
  }

  /** As `read`, with these parts of the query sent as values. */
  readBinding(query: Sql, valueFor: (part: Sql) => string | undefined): Promise<Cell[][]> {
    // A driver that fills in values itself would take a question mark in a string for a placeholder.
    if (query.print(this.dialect).includes('?')) return this.read(query);
    const values: string[] = [];
    const bound = query.replacing((part) => {
      const value = valueFor(part);
      return value !== undefined && values.push(value) ? sql`?` : undefined;
    });
    return this.read(bound, values);
  }

  /** For any query: the database makes text of each value. */
  async query(query: Sql): Promise<Cell[][]> {
    const { dialect } = this;
    if (dialect === 'postgres')
      return (await this.read(sql`SELECT CAST(to_json(ROW(q.*)) AS text) AS cells FROM (${query}) AS q`)).map(
        cellsInJson,
      );
    const [, fromSelect] = cutAt(TOKENIZERS[dialect](query.print(dialect)) ?? [], 'SELECT');
    const names = splitAt(cutAt(fromSelect, 'FROM', 'WHERE')[0], ',').map((_, index) => identifier(`cell${index + 1}`));
    const texts = named(names.map((name) => asText(name, dialect)));
    return this.read(sql`WITH ocl_result (${list(names)}) AS (${query}) SELECT ${list(texts)} FROM ocl_result`);
  }

  async *stream(query: Sql): AsyncGenerator<Cell[][]> {
    yield await this.query(query);
  }
}
