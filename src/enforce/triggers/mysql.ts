// Each check runs after its row is written, and locks all that it reads. Of two writers that could break the rule
// together, the later check therefore meets the other's row and waits for it, at any isolation level. The guard that is
// taken before the write only makes most such writers queue up, where they would otherwise deadlock.
import { Alias, columnOf, identifier, list, Sql, sql } from '../../code/sql.js';
import type { TableName } from '../../model/storage.js';
import { all, sqlOf } from '../../sql/compile/conditions.js';
import { tableSql } from '../../sql/compile/tables.js';
import type { Entity } from '../../sql/compile/terms.js';
import { refuse } from '../../sql/dialects/dialect.js';
import type { Creation } from '../enforcement.js';
import { stemOf } from '../names.js';
import { isViolatedBy, refusalText } from '../violation.js';
import type { Cascade } from './cascades.js';
import { type Event, isOwnRow, type Operation, occasionsOf } from './events.js';
import {
  ifThen,
  indented,
  type Lines,
  OPERATIONS,
  type TriggerJob,
  type Triggers,
  text,
  withoutRepeats,
} from './layout.js';
import { afresh, everyObject, type Found, type Guard, keyGuard, rowImage, Walk } from './walk.js';

const [OLD, NEW] = [Alias.ofVariable('OLD'), Alias.ofVariable('NEW')];

/** Guards that fall together only queue up needlessly, so their number can be bounded. */
const MOST_GUARDS = 2 ** 20;

/** MariaDB can use up all of a machine's memory on preparing a trigger with long recursive queries. */
const LONGEST_RECURSIVE = 20_000;

const LONGEST_MESSAGE = { mysql: 128, mariadb: 512 };

const changes = (columns: readonly string[]) =>
  Sql.join(
    [...new Set(columns)].map(
      (name) => sql`NOT (CAST(${columnOf(OLD, name)} AS BINARY) <=> CAST(${columnOf(NEW, name)} AS BINARY))`,
    ),
    sql` OR `,
  );

/** MariaDB stops a recursion at the session's limit without an error. MySQL raises one, and so refuses the write. */
const withoutRecursionLimit = (statement: Sql): Lines => [
  sql`SET ocl_number = 0 /*M! + @@max_recursive_iterations, SESSION max_recursive_iterations = 4294967295 */;`,
  statement,
  sql`SET ocl_number = ocl_number /*M! , SESSION max_recursive_iterations = ocl_number */;`,
];

export function mysqlTriggers(job: TriggerJob, cascades: readonly Cascade[]): Triggers {
  const { obligation, withoutLocking } = job;
  const options = { ...job.options, locksRows: !withoutLocking };
  const stem = stemOf(obligation.rule.name);
  const guards = identifier(`${stem}_guards`);
  const events = job.events.filter(({ place }) => !(obligation.forbidsCycle && place.from));
  const walkFrom = (event: Event) => new Walk(obligation, event, rowImage(event.image), options);

  function check({ select, value }: Found<Entity>): Lines {
    select.where(isViolatedBy(obligation, value, select.target));
    const longest = LONGEST_MESSAGE[options.catalog?.isMariaDb ? 'mariadb' : 'mysql'];
    const refusal = select.toSql([sql`LEFT(${refusalText(obligation, value, select.target)}, ${longest})`], {
      tail: sql` LIMIT 1`,
    });
    // InnoDB locks what a SET reads, even unasked.
    const query = withoutLocking ? sql`${refusal} INTO ocl_refusal;` : sql`SET ocl_refusal = (${refusal});`;
    const printed = query.print('mysql');
    const isRecursive = printed.includes('WITH RECURSIVE');
    if (isRecursive && printed.length > LONGEST_RECURSIVE)
      refuse(`its check with a closure would pass the limit of ${LONGEST_RECURSIVE} characters; split it up`);
    return [
      ...(isRecursive ? withoutRecursionLimit(query) : [query]),
      ...ifThen(sql`ocl_refusal IS NOT NULL`, [sql`SIGNAL SQLSTATE '45000' SET MESSAGE_TEXT = ocl_refusal;`]),
    ];
  }

  const checkAfter = (event: Event): Lines =>
    (
      walkFrom(event)
        .contexts()
        ?.map((found) => (isOwnRow(event) ? found : afresh(obligation, found))) ?? [everyObject(obligation, options)]
    ).flatMap(check);

  /** The guard nearest to the row, if the row alone gives it. A new row's id may still be unknown. */
  function guardBefore(event: Event): Lines {
    const walk = walkFrom(event);
    const [own] = isOwnRow(event) && !obligation.isGlobal ? (walk.contexts() ?? []) : [];
    const candidates = own ? keyGuard(obligation, own) : walk.guards();
    const isUsable = ({ select, value }: Guard) =>
      !select.hasTables && !(event.operation === 'insert' && !event.link && isNewId(value, event));
    const guard = withoutLocking ? undefined : candidates.find(isUsable);
    if (!guard) return [];
    const hash = sql`CRC32(CONCAT_WS(',', ${list([sql`${guard.name}`, ...guard.value.map(({ value }) => sql`CAST(${value} AS BINARY)`)])})) % ${MOST_GUARDS}`;
    return ifThen(sqlOf(all(guard.select.conditions)), [
      sql`SET ocl_number = ${hash};`,
      sql`INSERT INTO ${guards} VALUES (ocl_number) ON DUPLICATE KEY UPDATE hash = hash;`,
    ]);
  }

  function trigger(
    name: string,
    timing: Sql,
    table: TableName,
    operation: Operation,
    blocks: readonly Lines[],
  ): Creation[] {
    const body = withoutRepeats(blocks, 'mysql');
    const head = sql`CREATE TRIGGER ${identifier(table.schema, name)} ${timing} ${OPERATIONS[operation]} ON ${tableSql(table)} FOR EACH ROW`;
    const variables = [sql`DECLARE ocl_refusal TEXT CHARACTER SET utf8mb4;`, sql`DECLARE ocl_number BIGINT UNSIGNED;`];
    return body.length === 0
      ? []
      : [
          {
            kind: 'trigger',
            name,
            table,
            statement: text([head, sql`BEGIN`, ...indented([...variables, ...body]), sql`END`]),
          },
        ];
  }

  const ifChanged = ({ operation, columns }: Pick<Event, 'operation' | 'columns'>, lines: Lines) =>
    operation === 'update' && columns.length > 0 ? ifThen(changes(columns), lines) : lines;

  const triggers = occasionsOf(events).flatMap(({ table, operation, events: own, suffix }) => [
    ...trigger(
      `${stem}${suffix}b`,
      sql`BEFORE`,
      table,
      operation,
      own.map((event) => ifChanged(event, guardBefore(event))),
    ),
    ...trigger(
      stem + suffix,
      sql`AFTER`,
      table,
      operation,
      own.map((event) => ifChanged(event, checkAfter(event))),
    ),
  ]);
  const forCascades = cascades.flatMap((cascade, index) =>
    trigger(`${stem}_cas${index + 1}`, sql`AFTER`, cascade.table, cascade.operation, [
      ifChanged(cascade, check(everyObject(obligation, options))),
    ]),
  );
  const table: Creation = {
    kind: 'table',
    name: `${stem}_guards`,
    statement: sql`CREATE TABLE ${guards} (hash INT UNSIGNED PRIMARY KEY) ENGINE = InnoDB`,
  };
  return {
    objects: [...(triggers.some(({ name }) => name.endsWith('b')) ? [table] : []), ...triggers, ...forCascades],
  };
}

function isNewId(values: Guard['value'], { modelClass }: Event): boolean {
  const printed = values.map(({ value }) => value.print('mysql'));
  return modelClass.storage.idColumns.some((name) => printed.includes(columnOf(NEW, name).print('mysql')));
}
