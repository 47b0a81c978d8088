// Writers that could break the rule together write a common guard row. At READ COMMITTED the second then waits, and its
// next statement sees the first; at higher levels it gets a serialization error. So each step is a statement of its own.
import { Alias, columnOf, identifier, list, NULL, Sql, sql } from '../../code/sql.js';
import type { TableName } from '../../model/storage.js';
import { test } from '../../sql/compile/conditions.js';
import { keysMatch, storedAs, tableSql, tablesOf } from '../../sql/compile/tables.js';
import type { Entity } from '../../sql/compile/terms.js';
import type { Creation } from '../enforcement.js';
import { REGISTRY, stemOf } from '../names.js';
import { idTexts, isOnWholeClass, isViolatedBy, refusalText } from '../violation.js';
import { type Event, isOwnRow, type Occasion, occasionsOf, tablesIn } from './events.js';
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
import { hashOf, isText } from './postgres-hash.js';
import {
  afresh,
  everyObject,
  type Found,
  type Guard,
  globalGuard,
  type Image,
  keyGuard,
  objectGuard,
  rowImage,
  Walk,
} from './walk.js';

/** From this many rows on, a statement is planned for the rows that it really has. */
const MANY_ROWS = 100;

const ERROR_CODES = { unique: 'unique_violation', disjoint: 'exclusion_violation' };

const INSERTED = identifier('ocl_inserted');

const [OLD, NEW] = [Alias.ofVariable('OLD'), Alias.ofVariable('NEW')];

/** It compares the stored bytes, so that a change of case counts in a column that ignores case. */
function changes(columns: readonly string[]): Sql {
  const [before, after] = [OLD, NEW].map(
    (row) => sql`ROW(${list([...new Set(columns)].map((name) => columnOf(row, name)))})`,
  );
  return sql`record_image_ne(${before ?? NULL}, ${after ?? NULL})`;
}

class Writer {
  private readonly stem: string;
  private readonly guards: Sql;
  /** Whether the statements being written are planned each time they run. */
  private isDynamic = false;

  constructor(private readonly job: TriggerJob) {
    this.stem = stemOf(job.obligation.rule.name);
    this.guards = identifier(`${this.stem}_guards`);
  }

  private run(statement: Sql, into = sql``): Sql {
    return this.isDynamic ? sql`EXECUTE ${Sql.dollarQuoted(statement)}${into};` : sql`${statement}${into};`;
  }

  /** With `due`, the guard also queues a check for the commit. A guard that this transaction holds is left alone. */
  private take(guard: Guard, due?: Sql): Lines {
    const { select, isRecursive } = guard;
    if (this.job.withoutLocking && !due) return [];
    // Without locking, each transaction queues its checks under guards of its own.
    const hash = this.job.withoutLocking ? hashOf(guard, sql`pg_backend_pid()`) : hashOf(guard);
    const rows = select.toSql(
      [sql`DISTINCT ON (1) ${hash}`, sql`pg_current_xact_id()`, due ?? sql`CAST(NULL AS text[])`],
      { tail: sql` ORDER BY 1` },
    );
    const upsert = this.run(
      sql`INSERT INTO ${this.guards} AS guard ${rows} ON CONFLICT (hash) DO UPDATE SET writer = excluded.writer${due ? sql`, due = excluded.due` : sql``} WHERE guard.writer <> excluded.writer${due ? sql` OR guard.due IS NULL` : sql``}`,
    );
    return isRecursive
      ? [
          sql`LOOP`,
          ...indented([upsert, sql`GET DIAGNOSTICS ocl_count = ROW_COUNT;`, sql`EXIT WHEN ocl_count = 0;`]),
          sql`END LOOP;`,
        ]
      : [upsert];
  }

  /** `find` is called once for each statement, since a query can be used only once. */
  private check(find: () => Found<Entity>): Lines {
    const { obligation } = this.job;
    const { select, value } = find();
    select.where(isViolatedBy(obligation, value, select.target));
    const id = sql`CAST(to_json(CAST(ARRAY[${list(idTexts(obligation, value, select.target))}] AS text[])) AS text)`;
    const code = obligation.grouping ? ERROR_CODES[obligation.grouping.kind] : 'check_violation';
    return [
      ...keyGuard(obligation, find()).flatMap((guard) => this.take(guard)),
      this.run(select.toSql([refusalText(obligation, value, select.target), id]), sql` INTO ocl_refusal, ocl_id`),
      ...ifThen(sql`ocl_refusal IS NOT NULL`, [
        sql`RAISE USING ERRCODE = ${code}, MESSAGE = ocl_refusal, DETAIL = ocl_id, CONSTRAINT = ${this.stem};`,
      ]),
    ];
  }

  private checkAll(): Lines {
    return this.check(() => everyObject(this.job.obligation, { ...this.job.options, scope: 'some' }));
  }

  private queueAll(): Lines {
    return this.job.isDeferred
      ? this.take(globalGuard(this.job.options), sql`CAST(ARRAY[] AS text[])`)
      : [...this.take(globalGuard(this.job.options)), ...this.checkAll()];
  }

  private respond(event: Event, image: Image): Lines {
    const { obligation, options, isDeferred } = this.job;
    const walk = new Walk(obligation, event, image, this.isDynamic ? { ...options, scope: 'some' } : options);
    const contexts = walk.contexts();
    if (!contexts) return this.queueAll();
    const [found] = contexts;
    const isChecked = found && !(obligation.forbidsCycle && event.place.from);
    const isAlone = !obligation.hasPeers && obligation.root.all.length === 1 && !isDeferred;
    const guards = isAlone ? [] : walk.guards(isDeferred && isChecked).flatMap((guard) => this.take(guard));
    if (!isChecked) return guards;
    if (!isDeferred)
      return [
        ...guards,
        ...this.check(() =>
          isAlone && isOwnRow(event)
            ? (walk.contexts()?.[0] ?? found)
            : afresh(obligation, walk.contexts()?.[0] ?? found),
        ),
      ];
    const isRecursive =
      obligation.root.all.some(({ from }) => from?.step.kind === 'closure') && event.place.from !== undefined;
    if (!this.isDynamic) return [...guards, ...this.queue(found, isRecursive)];
    return [...guards, ...this.take({ ...objectGuard(found), isRecursive }), ...this.queue(this.failing(found), false)];
  }

  /** Many objects are cheaper to check together. One that holds now is queued by any later write that could break it. */
  private failing({ select, value }: Found<Entity>): Found<Entity> {
    const { obligation, options } = this.job;
    const each = everyObject(obligation, { ...options, scope: 'some' });
    each.select.where(test(sql`(${list(each.value.key)}) IN (${select.toSql(value.key)})`, { isTotal: false }));
    each.select.where(isViolatedBy(obligation, each.value, each.select.target));
    return each;
  }

  /** A guard holds one id. Ids that differ only in case share a guard, so those are queued under a second, exact one. */
  private queue(found: Found<Entity>, isRecursive: boolean): Lines {
    const { select, value: object } = found;
    const guard = { ...objectGuard(found), isRecursive };
    const due = sql`ARRAY[${list(object.key.map((part) => sql`CAST(${part} AS text)`))}]`;
    const hasCase = (column: string, index: number) =>
      isText(guard.value[index]?.type) && storedAs(object.class, column, select.target).type?.name !== 'uuid';
    if (!object.class.storage.idColumns.some(hasCase)) return this.take(guard, due);
    const exact = { value: sql`CAST(${due} AS text) COLLATE "C"`, type: { kind: 'exact' } };
    return [...this.take(guard), ...this.take({ select, name: `${guard.name} due`, value: [exact] }, due)];
  }

  private function(name: string, body: Lines, variables: Lines = []): Creation {
    const declared = [sql`ocl_refusal text;`, sql`ocl_id text;`, sql`ocl_count bigint;`, ...variables];
    const source = text([
      sql``,
      sql`DECLARE`,
      ...indented(declared),
      sql`BEGIN`,
      ...indented([...body, sql`RETURN NULL;`]),
      sql`END`,
      sql``,
    ]);
    // As its owner and with row security off, it sees every row or fails.
    const statement = sql`CREATE FUNCTION ${identifier(name)}() RETURNS trigger LANGUAGE plpgsql SECURITY DEFINER SET row_security = off SET jit = off AS ${Sql.dollarQuoted(source)}`;
    return { kind: 'function', name, statement };
  }

  private trigger(name: string, table: TableName, timing: Sql, level: Sql, body: Lines): Creation[] {
    const statement = sql`CREATE TRIGGER ${identifier(name)} ${timing} ON ${tableSql(table)} ${level} EXECUTE FUNCTION ${identifier(name)}()`;
    return [this.function(name, body), { kind: 'trigger', name, table, statement }];
  }

  /** Writes from before the rule was installed took no guards, and a snapshot from that time can't see them. */
  private refuseOldSnapshot(): Lines {
    // The lock fails if the row that the snapshot sees is that of a rule which has been replaced since.
    const isInstalled = sql`EXISTS (SELECT FROM ${identifier(REGISTRY)} AS installed WHERE installed.name = ${this.job.obligation.rule.name} FOR KEY SHARE)`;
    const refusal = sql`RAISE USING ERRCODE = 'serialization_failure', MESSAGE = ${`${this.job.obligation.rule.name} was installed after this transaction began`};`;
    return ifThen(
      sql`current_setting('transaction_isolation') <> 'read committed'`,
      ifThen(sql`NOT ${isInstalled}`, [refusal]),
    );
  }

  private onInsert({ table, events }: Occasion, name: string): Creation[] {
    const responses = (isDynamic: boolean) => {
      this.isDynamic = isDynamic;
      return indented(
        withoutRepeats(
          events.map((event) => this.respond(event, (select) => select.from(INSERTED, 'new'))),
          'postgres',
        ),
      );
    };
    const body = [
      sql`IF EXISTS (SELECT FROM ${INSERTED} OFFSET ${MANY_ROWS}) THEN`,
      ...responses(true),
      sql`ELSE`,
      ...responses(false),
      sql`END IF;`,
    ];
    return this.trigger(name, table, sql`AFTER INSERT`, sql`REFERENCING NEW TABLE AS ${INSERTED} FOR EACH STATEMENT`, [
      ...this.refuseOldSnapshot(),
      ...body,
    ]);
  }

  private on(occasion: Occasion): Creation[] {
    const { table, operation, events, suffix } = occasion;
    const name = this.stem + suffix;
    // A write straight to a partition skips its parent's statement triggers, but not its row triggers.
    if (operation === 'insert' && this.job.options.catalog?.table(table)?.kind === 'table')
      return this.onInsert(occasion, name);
    const responses = events.map((event) => {
      const lines = this.respond(event, rowImage(event.image));
      return operation === 'update' && events.length > 1 ? ifThen(changes(event.columns), lines) : lines;
    });
    const when = operation === 'update' ? sql` WHEN (${changes(events.flatMap(({ columns }) => columns))})` : sql``;
    return this.trigger(name, table, sql`AFTER ${OPERATIONS[operation]}`, sql`FOR EACH ROW${when}`, [
      ...this.refuseOldSnapshot(),
      ...withoutRepeats(responses, 'postgres'),
    ]);
  }

  /** TRUNCATE removes rows that an older snapshot never saw. */
  private onTruncate(table: TableName, index: number): Creation[] {
    const refusal = sql`RAISE USING ERRCODE = 'feature_not_supported', MESSAGE = ${`${this.job.obligation.rule.name} can check a TRUNCATE only at READ COMMITTED`};`;
    const body = [
      ...ifThen(sql`current_setting('transaction_isolation') <> 'read committed'`, [refusal]),
      ...this.queueAll(),
    ];
    return this.trigger(`${this.stem}_tru${index + 1}`, table, sql`AFTER TRUNCATE`, sql`FOR EACH STATEMENT`, body);
  }

  /** It clears `due`, so that a write after SET CONSTRAINTS IMMEDIATE queues the object again. */
  private atCommit(): Creation[] {
    const { obligation, options } = this.job;
    const { context } = obligation.rule;
    const name = `${this.stem}_due`;
    const [table] = tablesOf(context);
    const columns = table && !isOnWholeClass(obligation) ? context.storage.idColumns : [];
    const keys = columns.map((_, index) => identifier(`ocl_key${index + 1}`));
    const variables = columns.map(
      (column, index) =>
        sql`${keys[index] ?? NULL} ${identifier(table?.schema, table?.name, column)}%TYPE := NEW.due[${index + 1}];`,
    );
    const checkOne = () =>
      this.check(() => {
        const found = everyObject(obligation, options);
        found.select.where(keysMatch(found.value.key, keys));
        return found;
      });
    const checks =
      keys.length === 0
        ? this.checkAll()
        : [
            sql`IF cardinality(NEW.due) = 0 THEN`,
            ...indented(this.checkAll()),
            sql`ELSE`,
            ...indented(checkOne()),
            sql`END IF;`,
          ];
    const statement = sql`CREATE CONSTRAINT TRIGGER ${identifier(name)} AFTER INSERT OR UPDATE OF due ON ${this.guards} DEFERRABLE INITIALLY DEFERRED FOR EACH ROW WHEN (NEW.due IS NOT NULL) EXECUTE FUNCTION ${identifier(name)}()`;
    return [
      this.function(name, [sql`UPDATE ${this.guards} SET due = NULL WHERE hash = NEW.hash;`, ...checks], variables),
      { kind: 'trigger', name, table: { name: `${this.stem}_guards` }, statement },
    ];
  }

  write(): Triggers {
    const { events, isDeferred } = this.job;
    const guards = sql`CREATE UNLOGGED TABLE ${this.guards} (hash bigint PRIMARY KEY, writer xid8 NOT NULL, due text[]) WITH (fillfactor = 70)`;
    const objects: Creation[] = [
      { kind: 'table', name: `${this.stem}_guards`, statement: guards },
      ...(isDeferred ? this.atCommit() : []),
      ...occasionsOf(events).flatMap((occasion) => this.on(occasion)),
      ...tablesIn(events.filter(({ operation }) => operation === 'delete')).flatMap((table, index) =>
        this.onTruncate(table, index),
      ),
    ];
    return {
      objects,
      after: [pinSearchPath(objects.filter(({ kind }) => kind === 'function').map(({ name }) => name))],
    };
  }
}

/** Names must mean what they mean now, whoever writes and whatever temporary tables they have. */
function pinSearchPath(functions: readonly string[]): Sql {
  const path = sql`(SELECT string_agg(quote_ident(name), ', ' ORDER BY place) FROM unnest(current_schemas(false)) WITH ORDINALITY AS path (name, place))`;
  const loop = sql`FOREACH ocl_name IN ARRAY ARRAY[${list(functions.map((name) => sql`${name}`))}] LOOP EXECUTE format('ALTER FUNCTION %I() SET search_path = %s, pg_temp', ocl_name, ${path}); END LOOP;`;
  return sql`DO ${Sql.dollarQuoted(sql` DECLARE ocl_name text; BEGIN ${loop} END `)}`;
}

export const postgresTriggers = (job: TriggerJob): Triggers => new Writer(job).write();
