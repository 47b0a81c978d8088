import { identifier, list, NULL, sql } from '../../code/sql.js';
import { elementOf, STRING, type Type, typeName } from '../../model/types.js';
import * as any from '../../stdlib/any.js';
import * as booleans from '../../stdlib/booleans.js';
import { selectByKind, selectByType } from '../../stdlib/collection-algebra.js';
import * as comparisons from '../../stdlib/comparisons.js';
import { orNull, widen } from '../../stdlib/internal.js';
import * as numbers from '../../stdlib/numbers.js';
import type { Operation } from '../../stdlib/operation.js';
import type { SqlTools, Translation } from '../../stdlib/translation.js';
import { refuse } from '../dialects/dialect.js';
import { choose, conformed, filtered, invalidIf, isNothing, mapElements, nothing } from './choice.js';
import { justOne, rowsOf } from './collection-parts.js';
import { COLLECTION_CALLS } from './collections.js';
import { ordering } from './comparison.js';
import { and, any as anyOf, caseOf, FALSE, not, TRUE } from './conditions.js';
import { equality, exclusiveOr, junction, negation } from './logic.js';
import { arithmetic, floor, quotient, round, signed, wholeDivision, wholeNumber } from './numbers.js';
import type { Target } from './target.js';
import {
  anyUndefined,
  assumedValid,
  DEFINED,
  decided,
  INVALID_STATE,
  invalidWhen,
  isNullValue,
  NULL_STATE,
  type Rows,
  type Scalar,
  strictly,
  type Term,
  type Truth,
  truthOfValue,
} from './terms.js';
import { hasType, narrowed } from './type-tests.js';

export interface Call {
  readonly operation: Operation;
  /** A type that is an operand has no term. */
  readonly terms: readonly Term[];
  readonly types: readonly Type[];
  readonly type: Type;
  readonly target: Target;
}

type Translate<Operand> = (first: Operand, second: Operand, call: Call) => Term;

const wantedBy = ({ types: [, type] }: Call) => any.denoted(type ?? STRING);

const typeTest =
  (exactly: boolean): Translate<Term> =>
  (value, _, call) =>
    decided(() => hasType(value, call.types[0] ?? STRING, wantedBy(call), exactly, call.target), value.isUndefined);

const selection =
  (exactly: boolean): Translate<Term> =>
  (source, _, call) => {
    const { type, target } = call;
    const [rows, known, wanted] = [source as Rows, elementOf(call.types[0] ?? STRING), wantedBy(call)];
    const kept = filtered(rows.branches, (element) =>
      and(not(element.isUndefined()), hasType(element, known, wanted, exactly, target)),
    );
    const branches = mapElements({ ...rows, branches: kept }, (element) =>
      narrowed(isNothing(element) ? element : { ...element, ...DEFINED }, known, wanted, target),
    );
    return {
      ...rowsOf(type, branches, (rows.hasRepeats ?? false) || wanted.kind === 'Real'),
      ...invalidWhen(source.isUndefined),
    };
  };

const cast: Translate<Term> = (value, _, call) => {
  const { type, target } = call;
  const [known = type] = call.types;
  const isOfKind = hasType(value, known, wantedBy(call), false, target);
  const otherwise = nothing(
    type,
    { isUndefined: NULL_STATE.isUndefined, isInvalid: () => not(isNullValue(value)), mayBeNull: value.mayBeNull },
    target,
  );
  return choose(isOfKind, narrowed(value, known, type, target), otherwise, target);
};

const asText: Translate<Term> = (term, _, { target: { dialect }, types: [known = STRING] }) => {
  if (term.kind === 'truth')
    return strictly(
      caseOf(term.isTrue(), dialect.text('true'), caseOf(term.isFalse(), dialect.text('false'))),
      STRING,
      [term],
    );
  if (term.kind !== 'scalar' || known.kind === 'Real' || known.kind === 'DateTime')
    return refuse(`it would not spell a ${typeName(known)} the same way`);
  if (known.kind === 'Date') return strictly(dialect.dayAsText(term.value), STRING, [term]);
  return strictly(
    known.kind === 'String' || known.kind === 'enum' ? term.value : dialect.decimalAsText(term.value, term.size),
    STRING,
    [term],
  );
};

const ON_ANYTHING = new Map<Operation, Translate<Term>>([
  [comparisons.equals, (left, right, { target }) => equality(left, right, target)],
  [comparisons.differs, (left, right, { target }) => negation(equality(left, right, target))],
  [any.oclIsUndefined, (value) => decided(value.isUndefined)],
  [any.oclIsInvalid, (value) => decided(value.isInvalid)],
  [any.oclIsKindOf, typeTest(false)],
  [any.oclIsTypeOf, typeTest(true)],
  [any.oclAsType, cast],
  [any.toText, asText],
  [
    any.oclAsSet,
    (value, _, { type }) => {
      const branches = isNothing(value)
        ? []
        : filtered([justOne({ ...value, ...DEFINED })], () => not(value.isUndefined()));
      return { ...rowsOf(type, branches, false), ...invalidWhen(value.isInvalid) };
    },
  ],
  [selectByKind, selection(false)],
  [selectByType, selection(true)],
  [widen, (value, _, { type, target }) => conformed(value, type, target)],
  [orNull, (value) => ({ ...value, isInvalid: () => FALSE, mayBeNull: () => value.isUndefined() !== FALSE })],
]);

const ON_TRUTHS = new Map<Operation, Translate<Truth>>([
  [booleans.not, negation],
  [booleans.and, (left, right) => junction('and', [left, right])],
  [booleans.or, (left, right) => junction('or', [left, right])],
  [booleans.implies, (left, right) => junction('or', [negation(left), right])],
  [booleans.xor, exclusiveOr],
]);

const chosen =
  (symbol: '>=' | '<='): Translate<Scalar> =>
  (left, right, { type, target }) =>
    invalidIf(
      anyUndefined([left, right]),
      choose(ordering(symbol, left, right, target).isTrue(), { ...left, ...DEFINED }, { ...right, ...DEFINED }, target),
      type,
      target,
    );

const ON_SCALARS = new Map<Operation, Translate<Scalar>>([
  [comparisons.less, (left, right, { target }) => ordering('<', left, right, target)],
  [comparisons.atMost, (left, right, { target }) => ordering('<=', left, right, target)],
  [comparisons.greater, (left, right, { target }) => ordering('>', left, right, target)],
  [comparisons.atLeast, (left, right, { target }) => ordering('>=', left, right, target)],
  [comparisons.larger, chosen('>=')],
  [comparisons.smaller, chosen('<=')],
  [numbers.plus, (left, right, { type, target }) => arithmetic('+', left, right, type, target)],
  [numbers.minus, (left, right, { type, target }) => arithmetic('-', left, right, type, target)],
  [numbers.times, (left, right, { type, target }) => arithmetic('*', left, right, type, target)],
  [numbers.divide, (left, right, { target }) => quotient(left, right, target)],
  [numbers.div, (left, right, { target }) => wholeDivision('quotient', left, right, target)],
  [numbers.mod, (left, right, { target }) => wholeDivision('remainder', left, right, target)],
  [numbers.negate, (number, _, { type, target }) => signed((value) => sql`(- ${value})`, number, type, target)],
  [numbers.abs, (number, _, { type, target }) => signed((value) => sql`ABS(${value})`, number, type, target)],
  [numbers.floor, (number, _, { target }) => floor(number, target)],
  [numbers.limit, (number, _, { target }) => floor(number, target)],
  [numbers.round, (number, _, { target }) => round(number, target)],
]);

function toolsFor({ terms, types, target: { dialect, options } }: Call): SqlTools {
  const last = terms.at(-1);
  return {
    types,
    literal: last?.kind === 'scalar' && typeof last.known === 'string' ? last.known : undefined,
    exact: dialect.exact,
    overflow: dialect.overflow,
    refuse,
    caseCollation: () =>
      identifier(
        options.catalog
          ? (options.catalog.caseCollation ?? refuse('this server has no collation that knows the case of all letters'))
          : 'C.utf8',
      ),
    call: (name, ...operands) =>
      options.hasFunctions
        ? sql`${identifier(name)}(${list(operands)})`
        : refuse(
            name === 'ocl_matches'
              ? 'it has no regular expressions of its own'
              : 'its own functions know only the case of ASCII letters; toAsciiLowerCase() works',
          ),
  };
}

function fillTemplate({ write, mayFail }: Translation & { by: 'template' }, call: Call): Term {
  const { terms, type, target } = call;
  const [first = NULL, second = NULL, third = NULL] = (terms as Scalar[]).map(
    (term) => (term.type.kind === 'Integer' ? wholeNumber(term, target) : term).value,
  );
  // Only a string's own digits make a large number.
  const size = { digits: !mayFail ? 10 : ['postgres', 'duckdb'].includes(target.dialect.name) ? 1000 : 20, scale: 0 };
  const result = strictly(write(toolsFor(call), first, second, third), type, terms, { mayFail, size });
  return type.kind === 'Boolean' ? truthOfValue(result.value, result) : result;
}

export function translateCall(call: Call): Term {
  const { operation, terms, type, target } = call;
  const translation = operation.sql[target.dialect.name];
  if (translation.by === 'nothing') refuse(translation.reason);
  const [first = nothing(type, INVALID_STATE, target), second = first, third = first] = terms;
  const isUnfit = anyOf(
    terms.map((term, index) => {
      const admits = operation.operands[index]?.admits;
      return admits === 'null or invalid' ? FALSE : admits ? term.isInvalid() : term.isUndefined();
    }),
  );
  if (isUnfit === TRUE) return nothing(type, INVALID_STATE, target);
  if (translation.by === 'template') return fillTemplate(translation, call);
  const onTruths = ON_TRUTHS.get(operation);
  if (onTruths)
    return onTruths(conformed(first, type, target) as Truth, conformed(second, type, target) as Truth, call);
  const onRows = COLLECTION_CALLS.get(operation);
  if (onRows) {
    const result = onRows({
      source: { ...(first as Rows), ...DEFINED },
      second: assumedValid(second),
      third: assumedValid(third),
      type,
      target,
    });
    return invalidIf(isUnfit, result, type, target);
  }
  return (
    ON_SCALARS.get(operation)?.(first as Scalar, second as Scalar, call) ??
    ON_ANYTHING.get(operation)?.(first, second, call) ??
    refuse(translation.limit ? `it is supported ${translation.limit}` : 'it has no translation')
  );
}
