// Sums, minimums and maximums.
import { type Sql, sql } from '../../code/sql.js';
import type { Type } from '../../model/types.js';
import { conformed, invalidIf, isNothing } from './choice.js';
import { hasNull, type Translate } from './collection-parts.js';
import { sortably } from './comparison.js';
import { all, caseOf } from './conditions.js';
import { arithmetic, numberConstant, realResult } from './numbers.js';
import { inOrder, opened, pick, reversed, withoutRepeats } from './rows.js';
import { aggregate } from './subqueries.js';
import type { Target } from './target.js';
import { type Branch, type Scalar, stateOfValue } from './terms.js';

function sumOfBranch(branch: Branch, type: Type, target: Target): Scalar {
  const { select, row } = opened(branch, target);
  const element = conformed(row.element, type, target) as Scalar;
  const zero = numberConstant(0, type, false, target, element.size.scale);
  if (!select.hasTables)
    return {
      ...zero,
      known: undefined,
      size: element.size,
      value: caseOf(all(select.conditions), element.value, zero.value),
    };
  const size = { ...element.size, digits: element.size.digits + 10 };
  const total = (value: Sql) =>
    type.kind === 'Real'
      ? sql`SUM(${value})`
      : target.dialect.guarded(sql`SUM(${value})`, element.unguarded ? size : element.size);
  return {
    ...zero,
    known: undefined,
    size,
    value: aggregate(select, [element.unguarded ?? element.value], total, zero.value),
  };
}

export const sum: Translate = (call) => {
  const { source, type, target } = call;
  const totals = withoutRepeats(source, target).branches.map((branch) => sumOfBranch(branch, type, target));
  const [first = numberConstant(0, type, false, target), ...others] = totals;
  const total = others.reduce((sofar, each) => arithmetic('+', sofar, each, type, target), first);
  return invalidIf(
    hasNull(call),
    type.kind === 'Real' ? realResult(total.value, [total], target) : total,
    type,
    target,
  );
};

export const extreme =
  (isGreatest: boolean): Translate =>
  (call) => {
    const { source, type, target } = call;
    const [only, ...others] = source.branches;
    const { select, row } = only && others.length === 0 ? opened(only, target) : {};
    if (!select?.hasTables || row?.element.kind !== 'scalar' || isNothing(row.element)) {
      const ascending = inOrder({ ...source, type: { ...source.type, collection: 'Bag' } }, target);
      return invalidIf(hasNull(call), pick(isGreatest ? reversed(ascending) : ascending, target), type, target);
    }
    const found = aggregate(
      select,
      [sortably(row.element, target)],
      (value) => sql`${isGreatest ? sql`MAX` : sql`MIN`}(${value})`,
    );
    const value = type.kind === 'String' ? target.dialect.asText(found) : found;
    return invalidIf(
      hasNull(call),
      { kind: 'scalar', type, value, size: row.element.size, ...stateOfValue(value, false, 'possibly') },
      type,
      target,
    );
  };
