// SQL has one NULL for OCL's null and invalid. So a value is NULL for both, and a separate condition, which is written
// only where it matters, tells them apart.
import { type Alias, type Sql, sql } from '../../code/sql.js';
import type { ModelClass } from '../../model/metamodel.js';
import { BOOLEAN, type CollectionType, type Type } from '../../model/types.js';
import { lazily } from '../../values/remember.js';
import type { Size } from '../dialects/dialect.js';
import { and, any, type Condition, FALSE, isNull, not, sqlOf, TRUE, test } from './conditions.js';
import type { Select } from './select.js';

/** The parts are functions, so that what is never asked for is never compiled. */
export interface State {
  /** Null or invalid. */
  isUndefined(): Condition;
  isInvalid(): Condition;
  mayBeNull(): boolean;
}

/** A number, a string, an enum value or a date. */
export interface Scalar extends State {
  readonly kind: 'scalar';
  readonly type: Type;
  readonly value: Sql;
  /** Of an exact number. */
  readonly size: Size;
  /** The value without its guard against overflow, for arithmetic that adds a guard of its own. */
  readonly unguarded?: Sql;
  /** The value, where it is a constant. */
  readonly known?: unknown;
}

export interface Truth extends State {
  readonly kind: 'truth';
  isTrue(): Condition;
  isFalse(): Condition;
  value(): Sql;
}

export interface Entity extends State {
  readonly kind: 'entity';
  readonly class: ModelClass;
  /** Its id's columns, as they are stored. */
  readonly key: readonly Sql[];
  /** The name of its id scope, where objects of its class can be in several. */
  readonly scope?: Sql;
  /** Its row in the table of a class, where a query has that at hand. */
  readonly row?: { readonly alias: Alias; readonly holder: ModelClass };
}

/** The parts of one that is undefined mean nothing. */
export interface Parts extends State {
  readonly kind: 'parts';
  readonly parts: ReadonlyMap<string, Term>;
}

/** Numbers stand for the place of a branch, and sort before anything is asked of the database. */
export type OrderKey = number | { readonly by: Scalar; readonly descending?: boolean; readonly isArbitrary?: boolean };

export interface Row {
  readonly element: Term;
  /** No two rows of a collection have the same keys. In an ordered one they also give the order. */
  readonly order: readonly OrderKey[];
}

/** Adds tables and conditions to a query, so that it has a row for each of some elements. */
export type Branch = (select: Select) => Row;

/** A collection, as the rows of its branches together. Those of one that is undefined mean nothing. */
export interface Rows extends State {
  readonly kind: 'rows';
  readonly type: CollectionType;
  readonly branches: readonly Branch[];
  /** Set for a Set whose rows still have repeats, which many questions don't mind. */
  readonly hasRepeats?: boolean;
  /** A better test for an element than going through the rows, if there is one. */
  contains?(element: Term): Condition | undefined;
}

export type Term = Scalar | Truth | Entity | Parts | Rows;

export const WHOLE: Size = { digits: 10, scale: 0 };

export const DEFINED: State = { isUndefined: () => FALSE, isInvalid: () => FALSE, mayBeNull: () => false };
export const NULL_STATE: State = { isUndefined: () => TRUE, isInvalid: () => FALSE, mayBeNull: () => true };
export const INVALID_STATE: State = { isUndefined: () => TRUE, isInvalid: () => TRUE, mayBeNull: () => false };

export const stateOf = ({ isUndefined, isInvalid, mayBeNull }: State): State => ({ isUndefined, isInvalid, mayBeNull });

export const mayBeUndefined = (term: State): boolean => term.isUndefined() !== FALSE;

export const isNullValue = (term: State): Condition =>
  term.mayBeNull() ? and(term.isUndefined(), not(term.isInvalid())) : FALSE;

export const anyUndefined = (terms: readonly State[]): Condition => any(terms.map((term) => term.isUndefined()));
export const anyInvalid = (terms: readonly State[]): Condition => any(terms.map((term) => term.isInvalid()));

/** Never null. */
export function invalidWhen(condition: () => Condition): State {
  const isInvalid = lazily(condition);
  return { isUndefined: isInvalid, isInvalid, mayBeNull: () => false };
}

/** The state of a value that is NULL when it is undefined. Unless it may be null, NULL is all the test for invalid. */
export function stateOfValue(value: Sql, mayBeNull: boolean, isInvalid: Condition | 'possibly'): State {
  const isUndefined = mayBeNull || isInvalid !== FALSE ? isNull(value) : FALSE;
  const invalidity = isInvalid === 'possibly' || !mayBeNull ? isUndefined : isInvalid;
  return { isUndefined: () => isUndefined, isInvalid: () => invalidity, mayBeNull: () => mayBeNull };
}

/** The result of an operation that gives NULL for a NULL operand, and with `mayFail` for some others. */
export function strictly(
  value: Sql,
  type: Type,
  operands: readonly State[],
  options: { size?: Size; mayFail?: boolean } = {},
): Scalar {
  const state = options.mayFail ? stateOfValue(value, false, 'possibly') : invalidWhen(() => anyUndefined(operands));
  return { kind: 'scalar', type, value, size: options.size ?? WHOLE, ...state };
}

export function truth(isTrue: () => Condition, isFalse: () => Condition, state: State): Truth {
  const term: Truth = {
    kind: 'truth',
    ...stateOf(state),
    isTrue: lazily(isTrue),
    isFalse: lazily(isFalse),
    value: lazily(() => {
      if (!mayBeUndefined(state)) return sql`(${sqlOf(term.isTrue(), true)})`;
      return sql`CASE WHEN ${sqlOf(term.isTrue())} THEN TRUE WHEN ${sqlOf(term.isFalse())} THEN FALSE END`;
    }),
  };
  return term;
}

/** True where the condition holds and false elsewhere, but invalid where `isInvalid` holds. */
export function decided(condition: () => Condition, isInvalid: () => Condition = () => FALSE): Truth {
  const [holds, state] = [lazily(condition), invalidWhen(isInvalid)];
  const isValid = () => not(state.isInvalid());
  return truth(
    () => and(holds(), isValid()),
    () => and(not(holds()), isValid()),
    state,
  );
}

/** From a Boolean of SQL's, which is NULL when it is undefined. */
export function truthOfValue(value: Sql, state: State, opposite: Sql = sql`NOT ${value}`): Truth {
  const isTrue = lazily(() =>
    mayBeUndefined(state) ? test(value, { isTotal: false }) : test(value, { isTotal: true, opposite }),
  );
  return {
    ...truth(isTrue, () => (mayBeUndefined(state) ? test(opposite, { isTotal: false }) : not(isTrue())), state),
    value: () => value,
  };
}

/** The term where it is known not to be invalid, as the elements of a valid collection are. */
export function assumedValid<Kind extends Term>(term: Kind): Kind {
  if (term.kind === 'truth' || term.isInvalid() === FALSE) return { ...term, isInvalid: () => FALSE };
  return term.mayBeNull() ? { ...term, isInvalid: () => FALSE } : { ...term, ...DEFINED };
}

export const asScalar = (term: Scalar | Truth): Scalar =>
  term.kind === 'scalar' ? term : { kind: 'scalar', type: BOOLEAN, value: term.value(), size: WHOLE, ...stateOf(term) };
