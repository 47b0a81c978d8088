import { identifier, list, Sql, sql } from '../../code/sql.js';
import type { Session } from '../../sql/session.js';
import { NULL_TEXTS, nullTextHint, type Reading } from '../reading.js';
import { layoutOf, type TableClass } from '../table/layout.js';
import { headOf } from '../table/records.js';
import { TOTALS_LABEL } from '../table/totals.js';
import { withPlainLineEnds } from '../text.js';
import { aboutFile, firstRow, hasRow, IN_MEMORY, type OpenFile, refuseFile } from './source.js';

export interface TableHead {
  readonly path: string;
  readonly delimiter: string;
  readonly headerLine: number;
  readonly cells: readonly string[];
}

/** What the reader in memory takes off the ends of a cell that has no quotes. */
const SPACES =
  '\t\v\f \u00a0\u1680\u2000\u2001\u2002\u2003\u2004\u2005\u2006\u2007\u2008\u2009\u200a\u2028\u2029\u202f\u205f\u3000\ufeff';

const anyOf = (tests: readonly Sql[]) => Sql.join([...tests, sql`FALSE`], sql` OR `);

const cellAt = (index: number) => identifier(`cell${index}`);

/** Finds the delimiter and the header as in memory, which also goes by the start of a file. */
export function tableHead(
  path: string,
  text: string,
  format: 'csv' | 'tsv',
  reading: Reading,
  known?: TableClass,
): TableHead {
  const source = withPlainLineEnds({ file: path, text });
  const { delimiter, headerLine } = layoutOf(source, format, reading, known);
  const header = headOf(source, delimiter, headerLine).find(({ cells }) => cells.some((cell) => cell !== ''));
  if (!header) return refuseFile(path, 'it is empty', 'expected a row that names the columns');
  return { path, delimiter, headerLine: header.line, cells: header.cells };
}

/** Every cell is read as text, and nothing is left to DuckDB's guesses. */
function reader(pattern: string, { delimiter, headerLine, cells }: TableHead, more = sql``): Sql {
  const columns = list(cells.map((_, index) => sql`${cellAt(index)}: 'VARCHAR'`));
  return sql`read_csv(${pattern}, auto_detect = FALSE, header = FALSE, skip = ${headerLine - 1}, columns = {${columns}},
    delim = ${delimiter}, quote = '"', escape = '"', compression = 'none', hive_partitioning = FALSE${more})`;
}

/**
 * Memory trims a cell unless it is in quotes, and DuckDB does not tell which were. So the lines are asked whether all the
 * padding is of one kind.
 */
async function isPaddingUnquoted(pattern: string, { path, delimiter, headerLine }: TableHead, session: Session) {
  const escaped = (characters: string) =>
    [...characters].map((each) => `\\x{${each.codePointAt(0)?.toString(16)}}`).join('');
  const [space, edge] = [`[${escaped(SPACES.replace(delimiter, ''))}]`, escaped(delimiter)];
  const inside = `(?:^|${edge})${space}*"(?:${space}|$)|(?:^|${space})"${space}*(?:${edge}|$)`;
  const outside = `(?:^|${edge})${space}|${space}(?:${edge}|$)`;
  const [isInside, isOutside, isBeforeQuote] = await firstRow(
    session,
    sql`SELECT bool_or(regexp_matches(line, ${inside})),
      bool_or(regexp_matches(regexp_replace(line, ${`(^|${edge})"(?:[^"]|"")*"`}, '\\1x', 'g'), ${outside})),
      bool_or(regexp_matches(line, ${`(?:^|${edge})(?:${space}{2,}|${space.replace('\\x{20}', '')})"`}))
    FROM read_csv(${pattern}, auto_detect = FALSE, header = FALSE, skip = ${headerLine - 1}, columns = {line: 'VARCHAR'},
      delim = ${'\u001f\u001e'}, quote = '', escape = '', compression = 'none', hive_partitioning = FALSE)`,
  );
  if (isBeforeQuote === '1' || (isInside === '1' && isOutside === '1'))
    refuseFile(
      path,
      'it cannot tell the spaces inside quotes from those around cells',
      `remove those around cells, or ${IN_MEMORY}`,
    );
  return isInside !== '1';
}

/** Reads a table into `staging`. `names` has the key of each column, or '' for one that is not read. */
export async function openTable(
  head: TableHead,
  names: readonly string[],
  { pattern, staging, isDeclared, nullText }: { pattern: string; staging: Sql; isDeclared: boolean; nullText?: string },
  session: Session,
): Promise<Omit<OpenFile, 'listName'>> {
  const { path, delimiter } = head;
  const stage = (more?: Sql) => session.query(sql`CREATE TABLE ${staging} AS FROM ${reader(pattern, head, more)}`);
  // This allows short rows, but no line breaks in cells. With parallel = FALSE it would allow both, but would drop all
  // that follows an open quote without an error.
  await stage()
    .catch(() => stage(sql`, null_padding = TRUE`))
    .catch((error) =>
      aboutFile(
        path,
        error,
        `it must be in UTF-8, with one kind of line end and as many cells in each row as in the header; or ${IN_MEMORY}`,
      ),
    );

  const cells = head.cells.map((_, index) => cellAt(index));
  const padding = `[${SPACES}\r\n]`;
  const flawsOf = (cell: Sql) =>
    sql`regexp_matches(${cell}, ${`^${padding}`}) OR regexp_matches(right(${cell}, 1), ${padding}) OR contains(${cell}, ${'\r'})`;
  const flaws = await firstRow(
    session,
    sql`SELECT ${list(cells.map((cell) => sql`bool_or(${flawsOf(cell)})`))} FROM ${staging}`,
  );
  const trims = flaws.includes('1') && (await isPaddingUnquoted(pattern, head, session));
  const clean = cells.map((cell, index) => {
    if (flaws[index] !== '1') return cell;
    const text = sql`regexp_replace(${cell}, ${'\\r\\n?'}, ${'\n'}, 'g')`;
    return trims ? sql`NULLIF(trim(${text}, ${SPACES}), '')` : text;
  });

  const isFilled = anyOf(clean.map((cell) => sql`${cell} IS NOT NULL`));
  const isNoHeader = anyOf(clean.map((cell, index) => sql`coalesce(${cell}, '') <> ${head.cells[index] ?? ''}`));
  if (await hasRow(session, sql`SELECT 1 FROM ${staging} WHERE rowid = 0 AND (${isNoHeader})`))
    refuseFile(
      path,
      `it does not find the header on line ${head.headerLine}`,
      `remove what is above it, or ${IN_MEMORY}`,
    );
  const width = names.findLastIndex((name) => name !== '') + 1;
  // Files that were joined repeat their header.
  const kept = sql`FROM ${staging} WHERE rowid > 0 AND (${isFilled})${width > 1 ? sql` AND (${isNoHeader})` : sql``}`;

  const mustBeEmpty = (index: number) => index >= width || (!isDeclared && index > 0 && names[index] === '');
  const strays = clean.flatMap((cell, index) => (mustBeEmpty(index) ? [sql`${cell} IS NOT NULL`] : []));
  if (strays.length > 0 && (await hasRow(session, sql`SELECT 1 ${kept} AND (${anyOf(strays)})`)))
    refuseFile(
      path,
      'a row has a value in a column that the header does not name',
      'put text that holds the delimiter in quotes, or name the column',
    );

  const texts = clean.map((cell) => (nullText === undefined ? cell : sql`NULLIF(${cell}, ${nullText})`));
  const named = texts.filter((_, index) => names[index]);
  const doubts = named.map(
    (cell) => sql`max(${cell}) FILTER (${cell} IN (${list(NULL_TEXTS.map((text) => sql`${text}`))}))`,
  );
  const doubtful =
    nullText === undefined ? (await firstRow(session, sql`SELECT ${list(doubts)} ${kept}`)).find(Boolean) : undefined;
  if (doubtful) refuseFile(path, `a cell ${doubtful} may be text or no value`, nullTextHint(doubtful));
  const [isTotal] = await firstRow(
    session,
    sql`SELECT regexp_full_match(coalesce(${list(named)}), ${`(?i)${TOTALS_LABEL}`}) FROM (SELECT * ${kept} ORDER BY rowid DESC LIMIT 1)`,
  );
  if (isTotal === '1' && named.length > 1)
    refuseFile(path, 'its last row may hold totals', `remove or move that row, or ${IN_MEMORY}`);

  return {
    path,
    syntax: 'table',
    mayGroupByPoints: delimiter !== ',',
    staging,
    rows: sql`SELECT rowid AS place, * ${kept}`,
    columns: texts.flatMap((text, index) => (names[index] ? [{ name: names[index], text, isString: sql`TRUE` }] : [])),
  };
}
