import { columnOf, identifier, list, Sql, sql } from '../../code/sql.js';
import { isSubclass } from '../../model/conformance.js';
import type { ModelClass } from '../../model/metamodel.js';
import { type CollectionType, collectionOf, isOrdered } from '../../model/types.js';
import { refuse } from '../dialects/dialect.js';
import { conformed, isNothing } from './choice.js';
import { flattened, rowsOf } from './collection-parts.js';
import { orderById } from './columns.js';
import { type Condition, FALSE, not, test } from './conditions.js';
import { allInstances } from './properties.js';
import { contains, isIn, someRow } from './rows.js';
import { Select } from './select.js';
import { amongChosen } from './subqueries.js';
import { hasSeveralScopes, keyColumnsOf, keysMatch, openClass, storedAs } from './tables.js';
import type { Target } from './target.js';
import { type Branch, DEFINED, type Entity, invalidWhen, type Rows, type Term } from './terms.js';

const named = (prefix: string, key: readonly unknown[]) => key.map((_, index) => `${prefix}${index + 1}`);

/** MariaDB can use up all of a machine's memory on preparing recursive queries that are inside each other. */
const MOST_NESTED_IN_MYSQL = 2;

class Walk {
  private readonly type: CollectionType;
  /** Whether a step joins on columns that have no index. It is known once a query has been made. */
  private scansForStep = false;

  constructor(
    private readonly modelClass: ModelClass,
    private readonly step: (element: Term) => Term,
    private readonly target: Target,
  ) {
    this.type = collectionOf('Bag', { kind: 'class', class: modelClass });
  }

  /** Whether the key is known to lead to an object, and to be of the same type as the id. */
  private isAsGoodAsId({ key }: Entity): boolean {
    const { target, modelClass } = this;
    const ids = keyColumnsOf(modelClass).map((name) => storedAs(modelClass, name, target).type?.name);
    const isAlike = key.every(
      (part, index) => ids[index] !== undefined && target.integerTypes.get(part) === ids[index],
    );
    return isAlike && target.options.faulty?.size === 0;
  }

  /** Adds the objects in `rows` to the query, if need be from their own table: both halves must agree on types. */
  private open(select: Select, rows: Rows): Entity {
    const [only, ...others] = rows.branches;
    const reached = only && others.length === 0 ? only(select).element : undefined;
    if (reached?.kind === 'entity' && reached.row?.holder === this.modelClass) return reached;
    if (reached?.kind === 'entity' && this.isAsGoodAsId(reached)) {
      select.where(not(reached.isUndefined()));
      return reached;
    }
    const object = openClass(select, this.modelClass);
    select.where(
      reached?.kind === 'entity' && !isNothing(reached)
        ? keysMatch(object.key, reached.key)
        : contains(rows, object, this.target),
    );
    return object;
  }

  /**
   * A query for all that is reached from `starts`. With `origin`, each comes after the start that it is reached from, or
   * after the subject of that query, on which the starts depend. `isRound` keeps just the origins that are reached.
   */
  query(starts: Rows, origin?: 'start' | Select, isRound = false): Sql {
    const { target, modelClass } = this;
    const name = identifier(`ocl_${target.alias('reached').name}`);
    const seed = new Select(target, 'recursive');
    const first = this.open(seed, starts);
    const repeating = origin === 'start' ? undefined : origin;
    const originKey = origin === 'start' ? first.key : (origin?.subjectKey ?? []);
    for (const part of originKey) seed.where(amongChosen(part, part, target));
    const [origins, nodes] = [named('start', originKey), named('node', keyColumnsOf(modelClass))];
    const step = new Select(target, 'recursive');
    const reached = step.from(name, 'reached');
    const from: Entity = {
      kind: 'entity',
      class: modelClass,
      key: nodes.map((node) => columnOf(reached, node)),
      ...DEFINED,
    };
    const next = this.open(step, rowsOf(this.type, flattened(this.step(from), this.type, target), false));
    this.scansForStep = step.conditions.some(
      (each) => each.kind === 'test' && each.equality?.sides.every((side) => !target.indexed.has(side)),
    );
    const halves = [
      seed.toSql([...originKey, ...first.key], { repeating }),
      step.toSql([...origins.map((each) => columnOf(reached, each)), ...next.key]),
      // A lock can follow a part of a union only inside parentheses.
    ].map((half) => (target.options.locksRows ? sql`(${half})` : half));
    const nestedRecursions = list(halves).print(target.dialect.name).split('WITH RECURSIVE').length - 1;
    if (target.dialect.name === 'mysql' && nestedRecursions > MOST_NESTED_IN_MYSQL)
      refuse('it has too many other closures inside it; split the rule up');
    const quoted = (names: readonly string[]) => list(names.map((column) => identifier(column)));
    const columns = quoted([...origins, ...nodes]);
    const result = isRound
      ? sql`SELECT ${quoted(origins)} FROM ${name} WHERE (${quoted(origins)}) = (${quoted(nodes)})`
      : sql`SELECT ${columns} FROM ${name}`;
    return sql`WITH RECURSIVE ${name} (${columns}) AS (${Sql.join(halves, sql` UNION `)}) ${result}`;
  }

  /** Whether an object, not null, is reached from `starts`. */
  reaches(starts: Rows, key: readonly Sql[], isSought: boolean): Condition {
    const { target, modelClass } = this;
    const { catalog, scope = 'few', dialect } = target.options;
    const query = this.query(starts);
    const [only, ...more] = key;
    // PostgreSQL would run a correlated IN again for each row of the table, but looks up the elements of an array.
    if (isSought && only && more.length === 0 && dialect === 'postgres')
      return test(sql`${only} = ANY (ARRAY(${query}))`, { isTotal: false });
    if (query.aliases.size === 0) return isIn(key, query, target);
    // One walk from all objects reads the table once for each level, and not for each object as well.
    // DuckDB sees to that itself.
    const scans = this.scansForStep && dialect !== 'duckdb';
    const walksOnce = !target.dialect.correlatesRecursion || (catalog && scope !== 'few' && scans && !isSought);
    const host = scope === 'few' ? undefined : target.hostOf(query);
    if (host?.subjectKey && host.followsFromSubject(query)) {
      const { subjectKey } = host;
      const isRound = key.length === subjectKey.length && key.every((part, index) => part === subjectKey[index]);
      if (walksOnce || (isRound && scope === 'all' && dialect === 'postgres'))
        return isIn(isRound ? key : [...subjectKey, ...key], this.query(starts, host, isRound), target);
    }
    if (!walksOnce) return isIn(key, query, target);
    const pairs = this.query(allInstances(modelClass), 'start');
    return someRow(starts, target, ({ element }) =>
      element.kind === 'entity' && !isNothing(element) ? isIn([...element.key, ...key], pairs, target) : FALSE,
    );
  }
}

/** The step must not depend on anything but its element. */
export function closureOf(source: Rows, step: (element: Term) => Term, type: CollectionType, target: Target): Rows {
  const { element: elementType } = type;
  if (target.options.withoutRecursion) refuse(target.options.withoutRecursion);
  if (elementType.kind !== 'class') return refuse('only a closure over objects is supported');
  const modelClass = elementType.class;
  if (hasSeveralScopes(modelClass) || modelClass.id.length === 0)
    refuse(`a closure needs one id for all objects of ${modelClass.name}`);
  const starts = conformed(source, collectionOf(source.type.collection, elementType), target) as Rows;
  const walk = new Walk(modelClass, step, target);
  const branch: Branch = (select) => {
    const element = openClass(select, modelClass);
    select.where(walk.reaches(starts, element.key, true));
    const isArbitrary = isOrdered(type.collection);
    return {
      element,
      order: orderById(element, target).map((key) => (typeof key === 'number' ? key : { ...key, isArbitrary })),
    };
  };
  const rows = rowsOf(type, [branch], false);
  return {
    ...rows,
    ...invalidWhen(() => someRow(rows, target, ({ element }) => step(element).isInvalid())),
    contains: (wanted) =>
      wanted.kind === 'entity' && isSubclass(wanted.class, modelClass) && !isNothing(wanted)
        ? walk.reaches(starts, wanted.key, false)
        : undefined,
  };
}
