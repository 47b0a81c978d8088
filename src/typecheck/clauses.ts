import { textOf } from '../diagnostics/span.js';
import type { ModelClass } from '../model/metamodel.js';
import { BOOLEAN, elementOf, isUnique, STRING, typeName } from '../model/types.js';
import { less } from '../stdlib/comparisons.js';
import type * as ast from '../syntax/ast.js';
import { reference } from './build.js';
import { checkAs } from './expressions.js';
import { applyOperation } from './operations.js';
import type { Constraint, Rule } from './program.js';
import { hasFailed, type Scope } from './scope.js';
import type { Expression, Variable } from './tree.js';

export function checkConstraint(
  clause: ast.RuleClause | ast.FeatureClause<string>,
  identity: { name: string; context: ModelClass; self: Variable },
  scope: Scope,
): Constraint {
  const message = clause.message && checkAs(clause.message, STRING, 'a message', scope);
  return { ...identity, severity: clause.warning ? 'warning' : 'error', message, span: clause.span };
}

function checkKeys({ kind, keys }: Extract<ast.RuleClause, { keys: unknown }>, scope: Scope): Expression[] {
  return keys.map((key) => {
    const checked = scope.check(key);
    if (checked.type.kind !== 'collection') return checked;
    const hint =
      kind === 'unique'
        ? `for no repeats inside one object's collection, write distinct: ${textOf(key.span)}`
        : 'pick one element, with ->any(…) for example, or put the rule on the class of the elements';
    return scope.error(
      key.span,
      `a key must be a single value, but this is a collection, ${typeName(checked.type)}`,
      hint,
    );
  });
}

function checkDistinct(clause: Extract<ast.RuleClause, { kind: 'distinct' }>, scope: Scope) {
  let collection = scope.check(clause.collection);
  if (collection.type.kind !== 'collection' && !hasFailed(collection)) {
    const hint = `for no repeats across objects, write unique: ${textOf(collection.span)}`;
    collection = scope.error(
      collection.span,
      `distinct needs a collection, but this is ${typeName(collection.type)}`,
      hint,
    );
  } else if (
    clause.keys.length === 0 &&
    collection.type.kind === 'collection' &&
    isUnique(collection.type.collection)
  ) {
    scope.warn(
      collection.span,
      `this is a ${collection.type.collection}, which has no repeats anyway`,
      "name a key with 'by'",
    );
  }
  const element = { name: '', type: elementOf(collection.type) };
  const keys = checkKeys(clause, scope.with({ variable: element, implicit: 'always' }));
  return { collection, element, keys: keys.length > 0 ? keys : [reference(element, collection.span)] };
}

function checkRange(clause: Extract<ast.RuleClause, { kind: 'disjoint' }>, scope: Scope) {
  const [start, end] = [scope.check(clause.start), scope.check(clause.end)];
  const trial = scope.silenced();
  const ordered = applyOperation([less], [start, end], { name: clause.span, whole: clause.span }, trial);
  if (trial.diagnostics.length > 0) {
    const types = `${typeName(start.type)} and ${typeName(end.type)}`;
    scope.error(
      { ...start.span, end: end.span.end },
      `a range runs between two numbers, strings or dates of one type, not ${types}`,
    );
  }
  const [from = start, to = end] = ordered.kind === 'call' ? ordered.operands : [];
  return { start: from, end: to };
}

export function checkRule(clause: ast.RuleClause, constraint: Constraint, scope: Scope): Rule {
  const rule = { ...constraint, isNamed: clause.name !== undefined, deferred: 'deferred' in clause && clause.deferred };
  const where =
    'where' in clause && clause.where
      ? checkAs(clause.where, BOOLEAN, "the condition after 'where'", scope)
      : undefined;
  switch (clause.kind) {
    case 'inv':
    case 'check':
      return { ...rule, kind: clause.kind, body: checkAs(clause.body, BOOLEAN, 'a rule', scope) };
    case 'unique':
      return { ...rule, kind: 'unique', keys: checkKeys(clause, scope), where, nullsEqual: clause.nullsEqual };
    case 'distinct':
      return { ...rule, kind: 'distinct', ...checkDistinct(clause, scope) };
    case 'disjoint':
      return { ...rule, kind: 'disjoint', ...checkRange(clause, scope), keys: checkKeys(clause, scope), where };
  }
}
