import { lazily } from '../../values/remember.js';
import { all, and, any, FALSE, not, or } from './conditions.js';
import { same } from './rows.js';
import type { Target } from './target.js';
import { anyInvalid, anyUndefined, invalidWhen, type Term, type Truth, truth } from './terms.js';

export const negation = (operand: Truth): Truth => truth(operand.isFalse, operand.isTrue, operand);

export function junction(operator: 'and' | 'or', operands: readonly Truth[]): Truth {
  if (operator === 'or') return negation(junction('and', operands.map(negation)));
  const isFalse = lazily(() => any(operands.map((operand) => operand.isFalse())));
  const unlessFalse = (doubt: typeof FALSE) => (doubt === FALSE ? FALSE : and(doubt, not(isFalse())));
  return truth(() => all(operands.map((operand) => operand.isTrue())), isFalse, {
    isUndefined: lazily(() => unlessFalse(anyUndefined(operands))),
    isInvalid: lazily(() => unlessFalse(anyInvalid(operands))),
    mayBeNull: () => operands.some((operand) => operand.mayBeNull()),
  });
}

export const exclusiveOr = (left: Truth, right: Truth): Truth =>
  truth(
    () => or(and(left.isTrue(), right.isFalse()), and(left.isFalse(), right.isTrue())),
    () => or(and(left.isTrue(), right.isTrue()), and(left.isFalse(), right.isFalse())),
    {
      isUndefined: () => anyUndefined([left, right]),
      isInvalid: () => anyInvalid([left, right]),
      mayBeNull: () => left.mayBeNull() || right.mayBeNull(),
    },
  );

export function equality(left: Term, right: Term, target: Target): Truth {
  const isSame = lazily(() => same(left, right, target));
  const state = invalidWhen(() => anyInvalid([left, right]));
  // Unless both may be null, an invalid side is a NULL, which is equal to nothing anyway.
  const needsGuard = () => left.mayBeNull() && right.mayBeNull();
  return truth(
    () => (needsGuard() ? and(isSame(), not(state.isInvalid())) : isSame()),
    () => and(not(isSame()), not(state.isInvalid())),
    state,
  );
}
