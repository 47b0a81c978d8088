// SQL for users to run themselves.
import { Alias } from '../code/sql.js';
import type { ModelClass } from '../model/metamodel.js';
import type { Rule } from '../typecheck/program.js';
import type { Expression, Variable } from '../typecheck/tree.js';
import { sqlOf } from './compile/conditions.js';
import { planRule } from './compile/plans.js';
import { about } from './compile/queries.js';
import { allOrNothing, withinLength } from './compile/refusals.js';
import { entityInOwnTable } from './compile/tables.js';
import { Target, type TargetOptions } from './compile/target.js';

/** For each rule, the queries whose rows together are its violations. Each row starts with the object's id. */
export function violationQueries(rules: readonly Rule[], options: TargetOptions): { rule: Rule; queries: string[] }[] {
  return allOrNothing(rules, options.dialect, (rule) => ({
    rule,
    queries: planRule(rule, { ...options, scope: 'all' }).queries.map(({ sql }) => sql.print(options.dialect)),
  }));
}

export interface PredicateSettings {
  /** What the user's statement calls the class's table. */
  readonly alias: string;
  /** The number of PostgreSQL's first placeholder. Without it, values are written into the text in every dialect. */
  readonly firstParameter?: number;
}

/** A condition that is TRUE for the rows for which a Boolean expression is true, and FALSE for all others. */
export function predicateFor(
  { body, self }: { readonly body: Expression; readonly self: Variable },
  modelClass: ModelClass,
  options: TargetOptions,
  { alias, firstParameter }: PredicateSettings,
): { sql: string; values: string[] } {
  const { dialect } = options;
  const values: string[] = [];
  const bindFrom = (first: number) => (value: string) => {
    const count = values.push(value);
    return dialect === 'postgres' ? `$${first + count - 1}` : '?';
  };
  const bind = firstParameter === undefined ? undefined : bindFrom(firstParameter);
  const [text = ''] = allOrNothing([body], dialect, () => {
    const target = new Target({ ...options, scope: 'few' }, [alias]);
    const object = entityInOwnTable(new Alias(alias, true), modelClass, target);
    return withinLength(sqlOf(about(self, object, target).truth(body).isTrue(), true)).print(dialect, bind);
  });
  return { sql: `(${text})`, values };
}
