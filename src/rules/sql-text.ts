import { DIALECTS, type DialectName } from '../code/dialects.js';
import { fail } from '../diagnostics/error.js';
import { withLimits } from '../diagnostics/limits.js';
import { suggest } from '../diagnostics/suggest.js';
import type { ModelClass } from '../model/metamodel.js';
import { typeName } from '../model/types.js';
import type { TargetOptions } from '../sql/compile/target.js';
import { sessionSetup as setupFor } from '../sql/drivers/settings.js';
import { predicateFor, violationQueries as queriesFor } from '../sql/statements.js';
import type { Globals } from '../typecheck/scope.js';
import { Instant } from '../values/dates.js';
import type { RuleSet } from './api.js';
import { classNamed, settingsOf } from './arguments.js';
import { compileQuery, type Query } from './queries.js';
import { CompiledRules } from './rule-set.js';
import type { Predicate, PredicateOptions, RuleQueries, SqlOptions } from './sql-api.js';

const knownDialect = (dialect: DialectName | undefined): DialectName =>
  DIALECTS.find((known) => known === dialect) ??
  fail(
    dialect === undefined ? 'the option dialect is missing' : `unknown dialect '${dialect}'`,
    suggest(String(dialect), DIALECTS),
  );

export function targetOptionsOf(options: SqlOptions, globals: Globals): TargetOptions {
  const dialect = knownDialect(options?.dialect);
  const { parameters, now = new Instant(Date.now() * 1000) } = settingsOf(options, globals);
  return { dialect, parameters, now };
}

/** Parses and checks a condition on the objects of a class. */
export function compileCondition(text: string, modelClass: ModelClass, globals: Globals): Required<Query> {
  const { self, body, warnings } = compileQuery(text, modelClass, globals);
  if (!self) throw new Error('a query with a context has no self');
  if (!['Boolean', 'OclVoid', 'OclInvalid'].includes(body.type.kind)) {
    fail(`a predicate must be Boolean, but this is ${typeName(body.type)}`, 'compare it with something', body.span);
  }
  return { self, body, warnings };
}

export const ownAliasOf = ({ storage, name }: ModelClass): string => storage.table?.name ?? name;

/** The statements, without semicolons, that give a session the settings under which the SQL is exact. */
export const sessionSetup = (dialect: DialectName): string[] => setupFor(knownDialect(dialect));

/**
 * Each rule's queries, to run after `sessionSetup`. Values are written into the text, and a row starts with the id of
 * the object at fault. They assume that the data fits the model.
 * @throws OclError that lists every rule that the dialect can't do exactly.
 */
export function violationQueries(rules: RuleSet, options: SqlOptions): RuleQueries[] {
  const { program, limits } = CompiledRules.of(rules);
  const compiled = withLimits(limits, () => queriesFor(program.rules, targetOptionsOf(options, program.globals)));
  return compiled.map(({ rule, queries }) => ({ rule: rule.name, queries }));
}

/**
 * A Boolean expression as a condition on the class's table: TRUE where the expression is true, and FALSE where it is
 * false, null or invalid. It may use the definitions and parameters of `rules`. On `mysql`, it is exact only after
 * `sessionSetup`.
 * @throws OclError if the expression has a mistake, or the dialect can't do it exactly.
 */
export function predicate(rules: RuleSet, className: string, expression: string, options: PredicateOptions): Predicate {
  const { program, limits } = CompiledRules.of(rules);
  const { globals } = program;
  const target = targetOptionsOf(options, globals);
  const modelClass = classNamed(className, globals.model);
  const { alias = ownAliasOf(modelClass), firstParameter = 1, recursionLimitRaised } = options;
  if (typeof alias !== 'string' || alias === '') fail('the option alias must be a name');
  if (!Number.isSafeInteger(firstParameter) || firstParameter < 1) {
    fail('the option firstParameter must be a whole number from 1 up');
  }
  const withoutRecursion =
    target.dialect === 'mysql' && !recursionLimitRaised
      ? "MariaDB cuts recursion silently; run sessionSetup('mysql') on the connection, and set recursionLimitRaised"
      : undefined;
  const condition = withLimits(limits, () => compileCondition(expression, modelClass, globals));
  return withLimits(limits, () =>
    predicateFor(condition, modelClass, { ...target, withoutRecursion }, { alias, firstParameter }),
  );
}
