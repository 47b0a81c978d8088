// Reads the common forms of INSERT, UPDATE and DELETE. For any other form it gives up, and never guesses.
import type { Operation } from '../../enforce/triggers/events.js';
import type { TableName } from '../../model/storage.js';
import { COMPUTED, type Given, givenBy, pinnedBy } from './given.js';
import {
  cutAt,
  dottedName,
  flattened,
  indexOfSign,
  nameOf,
  type Spelling,
  signOf,
  splitAt,
  type Tokens,
} from './tokens.js';

export type Assignments = ReadonlyMap<string, Given>;

export interface Write {
  readonly operation: Operation;
  readonly table: TableName;
  /** The table as the statement names it, with any alias. */
  readonly target: Tokens;
  /** What the rest of the statement calls the table. */
  readonly alias: string;
  readonly hasReturning: boolean;
  /** Whether a value that does not fit is stored as the nearest that does, as under MySQL's IGNORE. */
  readonly mayAlterValues: boolean;
  /** Where the statement ends, before any semicolon or comment. */
  readonly end: number;
  /** Of an insert, unless a query gives them or it names no columns. */
  readonly rows?: readonly Assignments[];
  /** Of an update, or of an insert for the rows that it meets a conflict with. */
  readonly assignments?: Assignments;
  /** Of an insert that deals with conflicts: the columns that it names for them, if any. */
  readonly conflict?: { readonly columns?: readonly string[] };
  /** Of an update or a delete. */
  readonly selection?: Selection;
}

export interface Selection {
  /** The tables after FROM or USING. */
  readonly joined: Tokens;
  /** From WHERE on. */
  readonly clauses: Tokens;
  readonly pinned: ReadonlyMap<string, readonly Given[]>;
  /** Whether asking twice could pick other rows, although none has changed. */
  readonly isArbitrary: boolean;
}

type Parts = Omit<Write, 'hasReturning' | 'mayAlterValues' | 'end'>;

const ARBITRARY = ['LIMIT', 'FETCH', 'RAND', 'RANDOM', 'TABLESAMPLE', 'CURRENT'];

/** Words that may stand between the verb and the table, and change nothing about which rows can be written. */
const HARMLESS = ['LOW_PRIORITY', 'HIGH_PRIORITY', 'QUICK', 'IGNORE', 'OR', 'ABORT', 'INTO', 'FROM', 'ONLY'];

class WriteReader {
  constructor(private readonly spelling: Spelling) {}

  private targetOf(target: Tokens): Pick<Write, 'table' | 'target' | 'alias'> | undefined {
    const length = signOf(target[1]) === '.' ? 3 : 1;
    const [name, schema] = dottedName(target.slice(0, length), this.spelling)?.reverse() ?? [];
    const [alias, more] = target.slice(signOf(target[length]) === 'AS' ? length + 1 : length);
    const called = alias ? nameOf(alias, this.spelling) : name;
    return name === undefined || called === undefined || more
      ? undefined
      : { table: { name, schema }, target, alias: called };
  }

  private namesIn(tokens: Tokens): string[] | undefined {
    const names = (tokens.length === 0 ? [] : splitAt(tokens, ',')).map((part) =>
      dottedName(part, this.spelling)?.at(-1),
    );
    return names.every((name) => name !== undefined) ? names : undefined;
  }

  private isProposed(column: string, value: Tokens): boolean {
    const [first, second, third] = value;
    if (this.spelling.dialect === 'mysql')
      return (
        ['VALUES', 'VALUE'].includes(signOf(first)) &&
        second?.kind === 'group' &&
        !third &&
        this.namesIn(second.tokens)?.join() === column
      );
    const [table, name, more] = dottedName(value, this.spelling) ?? [];
    return table?.toLowerCase() === 'excluded' && name === column && more === undefined;
  }

  private assignmentsIn(tokens: Tokens): Assignments | undefined {
    const assignments = new Map<string, Given>();
    for (const part of splitAt(tokens, ',')) {
      const [left, [, ...value]] = cutAt(part, '=');
      // On PostgreSQL, `a.b` is a field of the column `a`.
      const column = this.spelling.dialect === 'postgres' && left.length > 1 ? undefined : this.namesIn(left)?.[0];
      if (column === undefined || value.length === 0) return undefined;
      const given: Given = this.isProposed(column, value) ? { kind: 'proposed' } : givenBy(value);
      assignments.set(column, assignments.has(column) ? COMPUTED : given);
    }
    return assignments;
  }

  private rowsIn(columns: readonly string[] | undefined, source: Tokens): Assignments[] | undefined {
    if (signOf(source[0]) === 'DEFAULT') return [new Map()];
    if (!columns || !['VALUES', 'VALUE'].includes(signOf(source[0]))) return undefined;
    const rows: Assignments[] = [];
    for (const [row, more] of splitAt(source.slice(1), ',')) {
      const cells = row?.kind === 'group' && !more ? splitAt(row.tokens, ',') : [];
      if (cells.length !== Math.max(1, columns.length)) return undefined;
      rows.push(new Map(columns.map((column, index) => [column, givenBy(cells[index] ?? [])])));
    }
    return rows;
  }

  private conflictIn(clause: Tokens): Pick<Write, 'conflict' | 'assignments'> | undefined {
    const isMysql = signOf(clause[1]) === 'DUPLICATE';
    const [head, [, ...action]] = cutAt(clause, isMysql ? 'UPDATE' : 'SET');
    const [, , named, next] = head;
    const columns = named?.kind === 'group' && signOf(next) === 'DO' ? this.namesIn(named.tokens) : undefined;
    if (action.length === 0) return { conflict: { columns } };
    // SQLite allows several clauses.
    if (indexOfSign(action, 'CONFLICT') >= 0 || indexOfSign(head, 'NOTHING') >= 0) return undefined;
    const assignments = this.assignmentsIn(cutAt(action, 'WHERE')[0]);
    return assignments && { conflict: { columns }, assignments };
  }

  insert(tokens: Tokens, ignores: boolean): Parts | undefined {
    const at = tokens.findIndex(
      (token, index) => signOf(token) === 'ON' && ['CONFLICT', 'DUPLICATE'].includes(signOf(tokens[index + 1])),
    );
    const [head, source] = cutAt(
      at < 0 ? tokens : tokens.slice(0, at),
      'VALUES',
      'VALUE',
      'DEFAULT',
      'SELECT',
      'OVERRIDING',
    );
    const listAt = head.findIndex(({ kind }) => kind === 'group');
    const [list, more] = listAt < 0 ? [] : head.slice(listAt);
    const target = this.targetOf(listAt < 0 ? head : head.slice(0, listAt));
    const onConflict = at >= 0 ? this.conflictIn(tokens.slice(at)) : ignores ? { conflict: {} } : {};
    const columns = list?.kind === 'group' && !more ? this.namesIn(list.tokens) : undefined;
    return (
      target &&
      onConflict &&
      Object.assign(target, onConflict, { operation: 'insert', rows: this.rowsIn(columns, source) } as const)
    );
  }

  private selectionIn(tokens: Tokens): Selection {
    const [[, ...joined], clauses] = cutAt(tokens, 'WHERE', 'ORDER', 'LIMIT');
    const condition = signOf(clauses[0]) === 'WHERE' ? cutAt(clauses.slice(1), 'ORDER', 'LIMIT')[0] : [];
    return {
      joined,
      clauses,
      pinned: joined.length === 0 ? pinnedBy(condition, this.spelling) : new Map(),
      isArbitrary: indexOfSign(flattened(tokens), ...ARBITRARY) >= 0,
    };
  }

  update(tokens: Tokens): Parts | undefined {
    const [head, [, ...rest]] = cutAt(tokens, 'SET');
    const at = rest.findIndex(
      (token, index) =>
        ['FROM', 'WHERE', 'ORDER', 'LIMIT'].includes(signOf(token)) && signOf(rest[index - 1]) !== 'DISTINCT',
    );
    const [target, assignments] = [this.targetOf(head), this.assignmentsIn(at < 0 ? rest : rest.slice(0, at))];
    const selection = this.selectionIn(at < 0 ? [] : rest.slice(at));
    return target && assignments && Object.assign(target, { operation: 'update', assignments, selection } as const);
  }

  delete(tokens: Tokens): Parts | undefined {
    const [head, rest] = cutAt(tokens, 'USING', 'WHERE', 'ORDER', 'LIMIT');
    const target = this.targetOf(head);
    const isReadable = signOf(rest[0]) !== 'USING' || this.spelling.dialect === 'postgres';
    return target && isReadable ? { operation: 'delete', ...target, selection: this.selectionIn(rest) } : undefined;
  }
}

export function readWrite(tokens: Tokens, spelling: Spelling): Write | undefined {
  const [[verb, ...body], returning] = cutAt(tokens, 'RETURNING');
  const tableAt = body.findIndex((token) => !HARMLESS.includes(signOf(token)));
  const [modifiers, rest] = [body.slice(0, tableAt).map(signOf), body.slice(tableAt)];
  // As in `OR REPLACE`, which deletes the rows in its way.
  if (modifiers.at(-1) === 'OR') return undefined;
  const reader = new WriteReader(spelling);
  const ignores = modifiers.includes('IGNORE');
  const parts =
    signOf(verb) === 'INSERT'
      ? reader.insert(rest, ignores)
      : signOf(verb) === 'UPDATE'
        ? reader.update(rest)
        : signOf(verb) === 'DELETE' && modifiers.includes('FROM')
          ? reader.delete(rest)
          : undefined;
  const mayAlterValues = ignores && spelling.dialect === 'mysql';
  return (
    parts && Object.assign(parts, { mayAlterValues, hasReturning: returning.length > 0, end: tokens.at(-1)?.end ?? 0 })
  );
}
