import { identifier, list, type Sql, sql } from '../../code/sql.js';
import type { Id, Violation } from '../../memory/report.js';
import { keyTypesOf } from '../../sql/compile/tables.js';
import { readBatches, type SqliteDatabase } from '../../sql/drivers/sqlite-rows.js';
import type { Rule } from '../../typecheck/program.js';
import { stemOf } from '../names.js';
import { isForeignKeyFailure, literalMessageOf, type Refusal, refusalsIn } from './refusals.js';
import { groupingOf, pathsOf } from './rule-facts.js';

/** A deferred rule on SQLite fails as a nameless foreign key. Until the rollback, its table lists the objects at fault. */
function refusalsDueIn(database: SqliteDatabase, rules: readonly Rule[]): Refusal[] {
  const query = (statement: Sql) => [...readBatches(database, statement.print('sqlite'))].flat();
  return rules.flatMap((rule) => {
    const table = `${stemOf(rule.name)}_due`;
    const keys = query(sql`SELECT name FROM pragma_table_info(${table}) WHERE name GLOB 'key[0-9]*' ORDER BY cid`);
    if (keys.length === 0) return [];
    const columns = list(keys.map(([name]) => identifier(name ?? '')));
    return query(sql`SELECT DISTINCT ${columns} FROM ${identifier(table)} ORDER BY ${columns}`).map((row) => ({
      rule,
      id: row.every((part) => part !== null) ? row : undefined,
    }));
  });
}

function idOf({ rule, id }: Refusal): Id | null {
  const types = keyTypesOf(rule.context);
  if (id?.length !== types.length) return null;
  const parts = id.map((text, index) =>
    types[index]?.kind === 'Integer' && /^-?\d+$/.test(text) && Number.isSafeInteger(Number(text))
      ? Number(text)
      : text,
  );
  return parts.length === 1 ? (parts[0] ?? null) : parts;
}

function reasonFor(rule: Rule, paths: readonly string[]): string {
  const kind = groupingOf(rule)?.kind;
  if (kind === 'disjoint') return `it overlaps another ${rule.context.name}`;
  return kind === 'unique'
    ? `another ${rule.context.name} has the same ${paths.join(', ') || 'key'}`
    : 'the database refused a write that breaks the rule';
}

function violationOf(refusal: Refusal): Violation {
  const { rule } = refusal;
  const paths = pathsOf(rule);
  const reason = reasonFor(rule, paths);
  const message = refusal.message ?? literalMessageOf(rule) ?? reason;
  const subject = { rule: rule.name, class: rule.context.name, id: idOf(refusal) };
  return { ...subject, outcome: 'false', severity: 'error', message, reason, paths, related: [] };
}

/** None if the error is not a refusal by one of the rules. */
export function violationsBehind(thrown: unknown, rules: readonly Rule[], sqlite?: SqliteDatabase): Violation[] {
  const enforced = rules.filter(({ severity }) => severity === 'error');
  const named = refusalsIn(thrown, enforced);
  const mayBeDue = named.length === 0 && sqlite && isForeignKeyFailure(thrown);
  return (mayBeDue ? refusalsDueIn(sqlite, enforced) : named).map(violationOf);
}
