import { implies, not } from '../stdlib/booleans.js';
import { differs, equals } from '../stdlib/comparisons.js';
import { equalsIgnoreCase, toUpperCase } from '../stdlib/strings.js';
import { call } from '../typecheck/build.js';
import type { Expression, Variable } from '../typecheck/tree.js';
import { uses } from '../typecheck/walk.js';

/** A test that settles a Boolean expression by coming out as `settlesWhen`. */
export interface Clause {
  readonly test: Expression;
  readonly settlesWhen: boolean;
}

/**
 * Takes an expression apart, whichever connectives spell it. It is `outcome` as soon as one clause is settled, and
 * the opposite when every test is the opposite. Otherwise it is null or invalid.
 */
export function clausesOf(node: Expression, outcome: boolean): Clause[] {
  if (node.kind === 'junction' && (node.operator === 'or') === outcome) {
    return node.operands.flatMap((operand) => clausesOf(operand, outcome));
  }
  if (node.kind === 'if') {
    const gives = (branch: Expression) => branch.kind === 'literal' && branch.value === outcome;
    const shortCuts = gives(node.whenFalse)
      ? clausesOf(node.condition, false)
      : gives(node.whenTrue)
        ? clausesOf(node.condition, true)
        : [];
    return [...shortCuts, { test: node, settlesWhen: outcome }];
  }
  const [left, right] = node.kind === 'call' ? node.operands : [];
  if (node.kind === 'call' && left) {
    if (node.operation === not) return clausesOf(left, !outcome);
    if (right && node.operation === implies && outcome) return [...clausesOf(left, false), ...clausesOf(right, true)];
    if (right && node.operation === differs)
      return [{ test: call(equals, [left, right], node.span), settlesWhen: !outcome }];
    if (right && node.operation === equalsIgnoreCase) {
      return [
        {
          test: call(equals, [call(toUpperCase, [left]), call(toUpperCase, [right])], node.span),
          settlesWhen: outcome,
        },
      ];
    }
  }
  return [{ test: node, settlesWhen: outcome }];
}

/** The sides of an equality that has the variable on one side only: that side, then the other. */
export function sidesOf({ test }: Clause, variable: Variable): [own: Expression, other: Expression] | undefined {
  const [left, right] = test.kind === 'call' && test.operation === equals ? test.operands : [];
  if (!left || !right || uses(left, variable) === uses(right, variable)) return undefined;
  return uses(left, variable) ? [left, right] : [right, left];
}
