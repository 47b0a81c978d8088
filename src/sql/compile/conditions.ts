import { NULL, Sql, sql } from '../../code/sql.js';
import type { Type } from '../../model/types.js';
import { remember } from '../../values/remember.js';

/** Two sides that a join could match on. With `nullsEqual` it has the type of the sides. */
export interface Equality {
  readonly sides: readonly [Sql, Sql];
  readonly nullsEqual?: Type;
}

interface Test {
  readonly kind: 'test';
  readonly sql: Sql;
  /** Whether it is FALSE, and never NULL, where it does not hold. */
  readonly isTotal: boolean;
  readonly opposite?: Condition;
  readonly equality?: Equality;
}

/** Something that holds or does not. As SQL it is TRUE when it holds, and otherwise FALSE or NULL. */
export type Condition = Test | { readonly kind: 'and' | 'or'; readonly operands: readonly Condition[] };

export const TRUE: Condition = { kind: 'and', operands: [] };
export const FALSE: Condition = { kind: 'or', operands: [] };

export const constant = (holds: boolean): Condition => (holds ? TRUE : FALSE);

export const IS_TRUE = sql`IS TRUE`;
export const IS_NOT_TRUE = sql`IS NOT TRUE`;

/** `opposite` is SQL that is TRUE where the test does not hold, and FALSE where it does. */
export function test(text: Sql, options: { isTotal: boolean; opposite?: Sql; equality?: Equality }): Condition {
  const { isTotal, equality } = options;
  const opposite = options.opposite ?? (isTotal ? sql`NOT (${text})` : sql`(${text}) ${IS_NOT_TRUE}`);
  const condition: Test = {
    kind: 'test',
    sql: text,
    isTotal,
    equality,
    opposite: {
      kind: 'test',
      sql: opposite,
      isTotal: true,
      get opposite() {
        return condition;
      },
    },
  };
  return condition;
}

/** One test for each value, so that a guard cancels against its opposite. */
const nullTests = new WeakMap<Sql, Condition>();

export const isNull = (value: Sql): Condition =>
  remember(nullTests, value, () => test(sql`${value} IS NULL`, { isTotal: true, opposite: sql`${value} IS NOT NULL` }));

function junction(kind: 'and' | 'or', given: readonly Condition[]): Condition {
  const [neutral, deciding] = kind === 'and' ? [TRUE, FALSE] : [FALSE, TRUE];
  const operands = new Set(given.flatMap((operand) => (operand.kind === kind ? operand.operands : [operand])));
  const hasOpposites = [...operands].some(
    (operand) => operand.kind === 'test' && operand.opposite && operands.has(operand.opposite),
  );
  if (operands.has(deciding) || hasOpposites) return deciding;
  const [first = neutral] = operands;
  return operands.size > 1 ? { kind, operands: [...operands] } : first;
}

export const all = (operands: readonly Condition[]): Condition => junction('and', operands);
export const any = (operands: readonly Condition[]): Condition => junction('or', operands);
export const and = (...operands: Condition[]): Condition => all(operands);
export const or = (...operands: Condition[]): Condition => any(operands);

export function not(condition: Condition): Condition {
  if (condition.kind === 'test') return condition.opposite ?? FALSE;
  return junction(condition.kind === 'and' ? 'or' : 'and', condition.operands.map(not));
}

export const either = (condition: Condition, whenHolds: Condition, otherwise: Condition): Condition =>
  whenHolds === otherwise ? otherwise : or(and(condition, whenHolds), and(not(condition), otherwise));

export const conjunctsOf = (condition: Condition): readonly Condition[] =>
  condition.kind === 'and' ? condition.operands : [condition];

/** SQLite bounds the depth of an expression, and a run of one operator is as deep as it is long. */
const LONGEST_RUN = 50;

function joined(parts: readonly Sql[], operator: Sql): Sql {
  if (parts.length <= LONGEST_RUN) return Sql.join(parts, operator);
  const runs = Array.from({ length: Math.ceil(parts.length / LONGEST_RUN) }, (_, run) =>
    parts.slice(run * LONGEST_RUN, (run + 1) * LONGEST_RUN),
  );
  return joined(
    runs.map((run) => sql`(${Sql.join(run, operator)})`),
    operator,
  );
}

/** With `totally`, it is never NULL. */
export function sqlOf(condition: Condition, totally = false): Sql {
  if (condition.kind === 'test')
    return totally && !condition.isTotal ? sql`(${condition.sql}) ${IS_TRUE}` : condition.sql;
  if (condition.operands.length === 0) return condition.kind === 'and' ? sql`TRUE` : sql`FALSE`;
  const parts = condition.operands.map((operand) =>
    operand.kind === 'test' ? sqlOf(operand, totally) : sql`(${sqlOf(operand, totally)})`,
  );
  return joined(parts, condition.kind === 'and' ? sql` AND ` : sql` OR `);
}

export const caseOf = (condition: Condition, whenHolds: Sql, otherwise?: Sql): Sql => {
  // PostgreSQL would take a CASE of nothing but NULL for text.
  if (condition === TRUE || (whenHolds === NULL && (otherwise ?? NULL) === NULL)) return whenHolds;
  if (condition === FALSE && otherwise) return otherwise;
  return sql`CASE WHEN ${sqlOf(condition)} THEN ${whenHolds}${otherwise ? sql` ELSE ${otherwise}` : sql``} END`;
};
