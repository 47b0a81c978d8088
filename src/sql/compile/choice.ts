import { NULL, type Sql, sql } from '../../code/sql.js';
import { isBottom, isUnique, type Type, typeName } from '../../model/types.js';
import { lazily } from '../../values/remember.js';
import { refuse } from '../dialects/dialect.js';
import { type Condition, caseOf, either, FALSE, not, TRUE } from './conditions.js';
import { aligned, asReal, commonSize } from './numbers.js';
import { hasSeveralScopes, keyColumnsOf, scopeOf } from './tables.js';
import type { Target } from './target.js';
import {
  type Branch,
  type Entity,
  INVALID_STATE,
  type Rows,
  type State,
  stateOf,
  stateOfValue,
  type Term,
  truth,
  truthOfValue,
} from './terms.js';

export const isNothing = (term: State): boolean => term.isUndefined() === TRUE;

/** Null or invalid, in the form that a value of the type has. */
export function nothing(type: Type, state: State, target: Target): Term {
  const base = stateOf(state);
  switch (type.kind) {
    case 'Boolean':
      return {
        ...truth(
          () => FALSE,
          () => FALSE,
          state,
        ),
        value: () => target.dialect.typedNull(type),
      };
    case 'class':
      return { kind: 'entity', class: type.class, key: keyColumnsOf(type.class).map(() => NULL), ...base };
    case 'collection':
      return { kind: 'rows', type, branches: [], ...base };
    case 'tuple':
      return {
        kind: 'parts',
        parts: new Map([...type.parts].map(([name, part]) => [name, nothing(part, state, target)])),
        ...base,
      };
    default:
      return { kind: 'scalar', type, value: target.dialect.typedNull(type), size: { digits: 1, scale: 0 }, ...base };
  }
}

export const mapElements = (rows: Rows, change: (element: Term) => Term): Branch[] =>
  rows.branches.map((branch) => (select) => {
    const { element, order } = branch(select);
    return { element: change(element), order };
  });

function asClass(entity: Entity, type: Type & { kind: 'class' }, target: Target): Entity {
  const { class: wanted } = type;
  if (wanted.storage.idColumns.join() !== entity.class.storage.idColumns.join())
    refuse(`${wanted.name} and ${entity.class.name} don't share an id`);
  return { ...entity, class: wanted, scope: hasSeveralScopes(wanted) ? scopeOf(entity, target) : undefined };
}

/** The term as a value of a type that it conforms to, or that it has been found to be of. */
export function conformed(term: Term, type: Type, target: Target): Term {
  if (isBottom(type)) return term;
  if (term.kind === 'scalar' && isBottom(term.type)) return nothing(type, term, target);
  if (type.kind === 'OclAny' || type.kind === 'OclType') return refuse(`SQL has no values of type ${typeName(type)}`);
  if (term.kind === 'scalar') return type.kind === 'Real' ? asReal(term, target) : { ...term, type };
  if (term.kind === 'entity' && type.kind === 'class')
    return term.class === type.class ? term : asClass(term, type, target);
  if (term.kind === 'parts' && type.kind === 'tuple') {
    return {
      ...term,
      parts: new Map(
        [...term.parts].map(([name, part]) => [name, conformed(part, type.parts.get(name) ?? type, target)]),
      ),
    };
  }
  if (term.kind !== 'rows' || type.kind !== 'collection') return term;
  if (type.collection === 'Collection') refuse('the kind of this collection must be known');
  if (typeName(term.type) === typeName(type)) return term;
  // Numbers that differ can be the same Real.
  const hasRepeats = term.hasRepeats || (isUnique(type.collection) && typeName(type).includes('Real'));
  return {
    ...stateOf(term),
    kind: 'rows',
    type,
    hasRepeats,
    branches: mapElements(term, (element) => conformed(element, type.element, target)),
  };
}

export const filtered = (branches: readonly Branch[], keep: (element: Term) => Condition): Branch[] =>
  branches.map((branch) => (select) => {
    const row = branch(select);
    select.where(keep(row.element));
    return row;
  });

/** The rows of each list of branches, one list after another. */
export const concatenated = (...lists: (readonly Branch[])[]): Branch[] =>
  lists.flatMap((branches, place) =>
    branches.map(
      (branch): Branch =>
        (select) => {
          const { element, order } = branch(select);
          return { element, order: [place, ...order] };
        },
    ),
  );

/** One of two terms of the same type. */
export function choose(condition: Condition, first: Term, second: Term, target: Target): Term {
  if (condition === TRUE || condition === FALSE) return condition === TRUE ? first : second;
  const state: State = {
    isUndefined: lazily(() => either(condition, first.isUndefined(), second.isUndefined())),
    isInvalid: lazily(() => either(condition, first.isInvalid(), second.isInvalid())),
    mayBeNull: () => first.mayBeNull() || second.mayBeNull(),
  };
  const pick = (one: Sql, other: Sql) => {
    if (isNothing(first)) return isNothing(second) ? other : caseOf(not(condition), other);
    return caseOf(condition, one, isNothing(second) ? undefined : other);
  };
  if (first.kind === 'truth' && second.kind === 'truth') {
    return truth(
      () => either(condition, first.isTrue(), second.isTrue()),
      () => either(condition, first.isFalse(), second.isFalse()),
      state,
    );
  }
  if (first.kind === 'scalar' && second.kind === 'scalar') {
    const [a, b] = aligned(first, second, target);
    return { kind: 'scalar', type: a.type, value: pick(a.value, b.value), size: commonSize(a.size, b.size), ...state };
  }
  if (first.kind === 'entity' && second.kind === 'entity') {
    const scope = hasSeveralScopes(first.class) ? pick(scopeOf(first, target), scopeOf(second, target)) : undefined;
    return {
      kind: 'entity',
      class: first.class,
      key: first.key.map((part, index) => pick(part, second.key[index] ?? NULL)),
      scope,
      ...state,
    };
  }
  if (first.kind === 'parts' && second.kind === 'parts') {
    const parts = [...first.parts].map(
      ([name, part]) => [name, choose(condition, part, second.parts.get(name) ?? part, target)] as const,
    );
    return { kind: 'parts', parts: new Map(parts), ...state };
  }
  if (first.kind !== 'rows' || second.kind !== 'rows') return refuse('the alternatives are of different types');
  if (isNothing(first) || isNothing(second)) return { ...(isNothing(first) ? second : first), ...state };
  const branches = concatenated(
    filtered(first.branches, () => condition),
    filtered(second.branches, () => not(condition)),
  );
  return { kind: 'rows', type: first.type, branches, hasRepeats: first.hasRepeats || second.hasRepeats, ...state };
}

export const invalidIf = (condition: Condition, term: Term, type: Type, target: Target): Term =>
  choose(condition, nothing(type, INVALID_STATE, target), conformed(term, type, target), target);

/** A valid term, seen from outside its query through `read`, which gives NULL where `isMissing` holds. */
export function extracted(term: Term, read: (column: Sql) => Sql, isMissing: () => Condition): Term {
  const stateFor = (value: Sql) => stateOfValue(value, term.mayBeNull(), term.mayBeNull() ? isMissing() : 'possibly');
  switch (term.kind) {
    case 'scalar': {
      const value = read(term.value);
      return { kind: 'scalar', type: term.type, size: term.size, value, ...stateFor(value) };
    }
    case 'truth': {
      const value = read(term.value());
      return truthOfValue(value, stateFor(value));
    }
    case 'entity': {
      if (isNothing(term)) return { ...term, isInvalid: lazily(isMissing) };
      const key = term.key.map(read);
      return {
        kind: 'entity',
        class: term.class,
        key,
        scope: term.scope && read(term.scope),
        ...stateFor(key[0] ?? NULL),
      };
    }
    case 'parts': {
      const parts = new Map([...term.parts].map(([name, part]) => [name, extracted(part, read, isMissing)]));
      return { kind: 'parts', parts, ...stateFor(read(caseOf(not(term.isUndefined()), sql`1`))) };
    }
    case 'rows':
      return refuse('one collection cannot be picked out of a collection of them');
  }
}
