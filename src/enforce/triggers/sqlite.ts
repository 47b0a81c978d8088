// SQLite has one writer at a time, so there is nothing to lock. It can defer only foreign keys: a rule that is checked at
// commit keeps its violations in a table, each with a foreign key that nothing satisfies.
import { Alias, columnOf, identifier, list, NULL, Sql, sql } from '../../code/sql.js';
import { keysMatch, tableSql } from '../../sql/compile/tables.js';
import type { Entity } from '../../sql/compile/terms.js';
import type { Creation } from '../enforcement.js';
import { refusalOf, stemOf } from '../names.js';
import { isOnWholeClass, isViolatedBy } from '../violation.js';
import { type Event, isOwnRow, type Occasion, occasionsOf } from './events.js';
import { indented, type Lines, OPERATIONS, type TriggerJob, type Triggers, text, withoutRepeats } from './layout.js';
import { afresh, everyObject, type Found, rowImage, Walk } from './walk.js';

const [OLD, NEW] = [Alias.ofVariable('OLD'), Alias.ofVariable('NEW')];

const changes = (columns: readonly string[]) =>
  Sql.join(
    [...new Set(columns)].map((name) => sql`${columnOf(OLD, name)} IS NOT ${columnOf(NEW, name)} COLLATE BINARY`),
    sql` OR `,
  );

export function sqliteTriggers({ obligation, events, isDeferred, options }: TriggerJob): Triggers {
  const { rule, hasPeers } = obligation;
  const stem = stemOf(rule.name);
  const due = identifier(`${stem}_due`);
  const isWhole = isOnWholeClass(obligation);
  const keyNames = (isWhole ? [''] : rule.context.storage.idColumns).map((_, index) => `key${index + 1}`);
  const keys = list(keyNames.map((name) => identifier(name)));
  // RAISE takes only a literal, so a message that depends on the object is left out.
  const message =
    rule.message?.kind === 'literal' && typeof rule.message.value === 'string' ? `: ${rule.message.value}` : '';
  const raise = (more = '') =>
    sql`RAISE(ABORT, ${`${refusalOf(rule.name)}${message}${more}`.replace(/\p{Cc}/gu, ' ')})`;

  function violators({ select, value }: Found<Entity>, columns: (object: Entity) => readonly Sql[]): Sql {
    select.where(isViolatedBy(obligation, value, select.target));
    return select.toSql(columns(value));
  }

  /** The walk may come to an object that is gone, so it is looked for in its table, unless it is the row just written. */
  function contextsOf(event: Event): Found<Entity>[] | undefined {
    return new Walk(obligation, event, rowImage(event.image), options)
      .contexts()
      ?.map((found) => (isOwnRow(event) ? found : afresh(obligation, found)));
  }

  const checkAtOnce = (event: Event): Lines =>
    (contextsOf(event) ?? [everyObject(obligation, options)]).map(
      (found) => sql`SELECT ${raise()} WHERE EXISTS (${violators(found, () => [sql`1`])});`,
    );

  const record = (found: Found<Entity>) =>
    sql`INSERT INTO ${due} (${keys}) ${violators(found, ({ key }) => (isWhole ? [NULL] : key))};`;

  function forgetMended(): Sql {
    const found = everyObject(obligation, options);
    found.select.where(
      keysMatch(
        found.value.key,
        keyNames.map((name) => sql`${due}.${identifier(name)}`),
      ),
    );
    return sql`DELETE FROM ${due} WHERE NOT EXISTS (${violators(found, () => [sql`1`])});`;
  }

  function keepRecord(event: Event): Lines {
    const contexts = contextsOf(event);
    if (!contexts) return [sql`DELETE FROM ${due};`, record(everyObject(obligation, options))];
    // Of objects that collide only the one that changed is recorded, and a change to any other can mend it.
    const affected = new Walk(obligation, event, rowImage(event.image), options).contexts() ?? [];
    const forget = hasPeers
      ? [forgetMended()]
      : affected.map(({ select, value }) => sql`DELETE FROM ${due} WHERE (${keys}) IN (${select.toSql(value.key)});`);
    return [...forget, ...contexts.map(record)];
  }

  const withoutForeignKeys = sql`SELECT ${raise(' (with PRAGMA foreign_keys = ON it is checked at commit)')} WHERE EXISTS (SELECT 1 FROM ${due}) AND NOT (SELECT foreign_keys FROM pragma_foreign_keys);`;

  function trigger({ table, operation, events: own, suffix }: Occasion): Creation {
    const name = stem + suffix;
    const body = isDeferred
      ? [...withoutRepeats(own.map(keepRecord), 'sqlite'), withoutForeignKeys]
      : withoutRepeats(own.map(checkAtOnce), 'sqlite');
    const columns = own.flatMap((event) => event.columns);
    const when = operation === 'update' && columns.length > 0 ? sql` WHEN ${changes(columns)}` : sql``;
    const head = sql`CREATE TRIGGER ${identifier(name)} AFTER ${OPERATIONS[operation]} ON ${tableSql({ name: table.name })}${when}`;
    return {
      kind: 'trigger',
      name,
      table,
      statement: text([head, sql`BEGIN`, ...indented(body.length > 0 ? body : [sql`SELECT 1;`]), sql`END`]),
    };
  }

  const unsatisfied = sql`never UNIQUE, broken NOT NULL DEFAULT 1 REFERENCES ${due} (never) DEFERRABLE INITIALLY DEFERRED`;
  const tables: Creation[] = [
    { kind: 'table', name: `${stem}_due`, statement: sql`CREATE TABLE ${due} (${keys}, ${unsatisfied})` },
    {
      kind: 'index',
      name: `${stem}_due_key`,
      table: { name: `${stem}_due` },
      statement: sql`CREATE INDEX ${identifier(`${stem}_due_key`)} ON ${due} (${keys})`,
    },
  ];
  return { objects: [...(isDeferred ? tables : []), ...occasionsOf(events).map(trigger)] };
}
