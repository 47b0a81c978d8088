import { list, type Sql, sql } from '../../code/sql.js';
import { INTEGER, STRING, type Type } from '../../model/types.js';
import { compareText } from '../../values/text.js';
import { refuse } from '../dialects/dialect.js';
import { isNothing } from './choice.js';
import { orderById } from './columns.js';
import { all, and, type Condition, caseOf, constant, FALSE, not, or, test } from './conditions.js';
import { aligned } from './numbers.js';
import { concreteOf, keyTypesOf, scopeClassOf, scopeOf } from './tables.js';
import type { Target } from './target.js';
import {
  anyUndefined,
  asScalar,
  type Entity,
  invalidWhen,
  mayBeUndefined,
  type OrderKey,
  type Scalar,
  type State,
  type Term,
  type Truth,
  truthOfValue,
} from './terms.js';

const isText = ({ kind }: Type) => kind === 'String' || kind === 'enum';

/** The value as it must be for `=` and GROUP BY, and for `<` and ORDER BY. */
const exactly = ({ type, value }: Scalar, { dialect }: Target): Sql => (isText(type) ? dialect.exact(value) : value);
export const sortably = ({ type, value }: Scalar, { dialect }: Target): Sql =>
  isText(type) ? dialect.sortable(value) : value;

/** Whether two values, neither of them invalid, are the same, with null the same as null. */
function sameValue(left: Sql, right: Sql, states: readonly [State, State], type: Type, { dialect }: Target): Condition {
  const sides = [left, right] as const;
  if (states.every((state) => state.mayBeNull())) {
    return test(dialect.same(left, right), {
      isTotal: true,
      opposite: dialect.notSame(left, right),
      equality: { sides, nullsEqual: type },
    });
  }
  const isTotal = !states.some(mayBeUndefined);
  const opposite = isTotal
    ? sql`${left} <> ${right}`
    : states.every(mayBeUndefined)
      ? undefined
      : dialect.notSame(left, right);
  return test(sql`${left} = ${right}`, { isTotal, opposite, equality: { sides } });
}

function sameEntity(left: Entity, right: Entity, target: Target): Condition | undefined {
  const scopes = concreteOf(left.class).map(scopeClassOf);
  if (!concreteOf(right.class).some((each) => scopes.includes(scopeClassOf(each)))) return undefined;
  const types = keyTypesOf(left.class);
  const same = (one: Sql, other: Sql | undefined, type: Type | undefined) =>
    other && type ? sameValue(one, other, [left, right], type, target) : FALSE;
  const sameKey = all(left.key.map((part, index) => same(part, right.key[index], types[index])));
  if (!left.scope && !right.scope) return sameKey;
  const sameScope = test(sql`${scopeOf(left, target)} = ${scopeOf(right, target)}`, { isTotal: false });
  return and(sameKey, or(sameScope, left.mayBeNull() ? left.isUndefined() : FALSE));
}

const familyOf = ({ kind }: Type) =>
  kind === 'Integer' || kind === 'Decimal' ? 'Real' : kind === 'enum' ? 'String' : kind;

export type SameCollections = (
  left: Term & { kind: 'rows' },
  right: Term & { kind: 'rows' },
  target: Target,
) => Condition;

/** Whether two valid terms are equal. `sameRows` compares collections, which are built on this. */
export function sameWith(sameRows: SameCollections, left: Term, right: Term, target: Target): Condition {
  const bothNull = () => (left.mayBeNull() && right.mayBeNull() ? and(left.isUndefined(), right.isUndefined()) : FALSE);
  const whenDefined = (condition: Condition) => or(bothNull(), and(not(anyUndefined([left, right])), condition));
  if (isNothing(left) || isNothing(right)) return bothNull();
  if (left.kind === 'entity' && right.kind === 'entity') return sameEntity(left, right, target) ?? bothNull();
  if (left.kind === 'rows' && right.kind === 'rows') return whenDefined(sameRows(left, right, target));
  if (left.kind === 'truth' && right.kind === 'truth') {
    return or(and(left.isTrue(), right.isTrue()), and(left.isFalse(), right.isFalse()), bothNull());
  }
  if (left.kind === 'parts' && right.kind === 'parts') {
    const same = ([name, part]: [string, Term]) => {
      const other = right.parts.get(name);
      return other ? sameWith(sameRows, part, other, target) : FALSE;
    };
    return whenDefined(and(constant(left.parts.size === right.parts.size), all([...left.parts].map(same))));
  }
  if (left.kind !== 'scalar' || right.kind !== 'scalar' || familyOf(left.type) !== familyOf(right.type))
    return bothNull();
  if (left.known !== undefined && right.known !== undefined)
    return constant(String(left.known) === String(right.known));
  const [a, b] = aligned(left, right, target);
  return sameValue(exactly(a, target), exactly(b, target), [a, b], a.type, target);
}

/** Whether a valid value is one of some constants, none of which is null. */
export function amongConstants(value: Scalar, constants: readonly Scalar[], target: Target): Condition | undefined {
  if (constants.some(({ type }) => familyOf(type) !== familyOf(value.type)) || isNothing(value)) return undefined;
  const widest = constants.reduce((sofar, each) => aligned(sofar, each, target)[0], value);
  const [subject, values] = [
    exactly(widest, target),
    list(constants.map((each) => exactly(aligned(each, widest, target)[0], target))),
  ];
  const isTotal = !mayBeUndefined(value);
  return test(sql`${subject} IN (${values})`, {
    isTotal,
    opposite: isTotal ? sql`${subject} NOT IN (${values})` : undefined,
  });
}

const OPPOSITES = { '<': '>=', '<=': '>', '>': '<=', '>=': '<' } as const;
const ORDERINGS = { '<': sql`<`, '<=': sql`<=`, '>': sql`>`, '>=': sql`>=` };

export function ordering(symbol: keyof typeof OPPOSITES, left: Scalar, right: Scalar, target: Target): Truth {
  const [a, b] = aligned(left, right, target).map((side) => sortably(side, target));
  const compare = (by: keyof typeof OPPOSITES) => sql`${a ?? ''} ${ORDERINGS[by]} ${b ?? ''}`;
  const result = truthOfValue(
    compare(symbol),
    invalidWhen(() => anyUndefined([left, right])),
    compare(OPPOSITES[symbol]),
  );
  return { ...result, value: () => sql`(${compare(symbol)})` };
}

/** What sorts elements where OCL leaves their order open: null first, values ascending, objects by id. */
export function naturalOrder(element: Term, target: Target): OrderKey[] {
  switch (element.kind) {
    case 'scalar':
    case 'truth':
      return [{ by: asScalar(element) }];
    case 'entity':
      return orderById(element, target);
    case 'parts': {
      if (element.mayBeNull()) refuse('tuples that may be null have no order');
      const names = [...element.parts.keys()].sort(compareText);
      return names.flatMap((name) => naturalOrder(element.parts.get(name) as Term, target));
    }
    case 'rows':
      return refuse('collections have no order among themselves');
  }
}

function keyPrecedes(left: Scalar, right: Scalar, target: Target): { before: Condition; tied: Condition } {
  if (isNothing(left) || isNothing(right)) {
    return {
      before: and(left.isUndefined(), not(right.isUndefined())),
      tied: and(left.isUndefined(), right.isUndefined()),
    };
  }
  const [a, b] = aligned(left, right, target);
  return {
    before: or(ordering('<', a, b, target).isTrue(), and(a.isUndefined(), not(b.isUndefined()))),
    tied: sameValue(exactly(a, target), exactly(b, target), [a, b], a.type, target),
  };
}

/** Whether one row of a collection comes before another. Unless `inAnyOrder`, that must be the order that OCL gives. */
export function precedes(
  [one, ...left]: readonly OrderKey[],
  [other, ...right]: readonly OrderKey[],
  target: Target,
  inAnyOrder = false,
): Condition {
  if (one === undefined || other === undefined) return FALSE;
  if (typeof one === 'number' || typeof other === 'number')
    return one === other ? precedes(left, right, target, inAnyOrder) : constant(one < other);
  if (one.isArbitrary && !inAnyOrder) refuseArbitraryOrder();
  const { before, tied } = one.descending
    ? keyPrecedes(other.by, one.by, target)
    : keyPrecedes(one.by, other.by, target);
  return or(before, and(tied, precedes(left, right, target, inAnyOrder)));
}

export const refuseArbitraryOrder = (): never =>
  refuse('the order in which a closure finds its elements is not available');

export function orderBy(order: readonly OrderKey[], target: Target): Sql[] {
  return order.flatMap((key) => {
    if (typeof key === 'number' || key.by.value.aliases.size === 0) return [];
    if (key.isArbitrary) refuseArbitraryOrder();
    const direction = key.descending ? sql` DESC` : sql``;
    const nullsFirst = mayBeUndefined(key.by) ? [sql`(${key.by.value} IS NOT NULL)${direction}`] : [];
    return [...nullsFirst, sql`${sortably(key.by, target)}${direction}`];
  });
}

/** Columns that are the same, as GROUP BY sees it, just for equal terms. Undefined for what has a collection in it. */
export function groupingKeys(term: Term, target: Target): { value: Sql; type: Type; mayBeNull: boolean }[] | undefined {
  const mayBeNull = mayBeUndefined(term);
  if (isNothing(term)) return [];
  if (term.kind === 'scalar' || term.kind === 'truth')
    return [{ value: exactly(asScalar(term), target), type: asScalar(term).type, mayBeNull }];
  if (term.kind === 'entity') {
    const types = keyTypesOf(term.class);
    const scope = term.scope ? [caseOf(not(term.isUndefined()), term.scope)] : [];
    return [...term.key, ...scope].map((value, index) => ({ value, type: types[index] ?? STRING, mayBeNull }));
  }
  const parts =
    term.kind === 'parts' ? [...term.parts.values()].map((part) => groupingKeys(part, target)) : [undefined];
  if (!parts.every((part) => part !== undefined)) return undefined;
  if (!mayBeNull) return parts.flat();
  return [{ value: sql`1`, type: INTEGER }, ...parts.flat()].map(({ value, type }) => ({
    value: caseOf(not(term.isUndefined()), value),
    type,
    mayBeNull,
  }));
}
