import { type CollectionType, OCL_VOID, type Type, typeName } from '../../model/types.js';
import { Collection } from '../../values/collection.js';
import { Day, Instant } from '../../values/dates.js';
import { isExact } from '../../values/decimal.js';
import { invalid, Tuple, type Value } from '../../values/value.js';
import { refuse } from '../dialects/dialect.js';
import { concatenated, nothing } from './choice.js';
import { justOne, rowsOf } from './collection-parts.js';
import { amongConstants } from './comparison.js';
import { constant as constantCondition, FALSE, or } from './conditions.js';
import { numberConstant } from './numbers.js';
import type { Target } from './target.js';
import { DEFINED, decided, INVALID_STATE, NULL_STATE, type Rows, type Term, WHOLE } from './terms.js';

/** Each element of a literal is a branch of its own. */
const MOST_ELEMENTS = 10_000;

function constantRows(value: Collection, type: CollectionType, isBound: boolean, target: Target): Rows {
  if (value.size > MOST_ELEMENTS) refuse(`a constant collection can have at most ${MOST_ELEMENTS} elements`);
  if (type.collection === 'Collection') refuse('the kind of this collection must be known');
  const elements = value.elements.toArray().map((each) => constantTerm(each, type.element, isBound, target));
  const scalars = elements.filter((each) => each.kind === 'scalar').filter((each) => !each.mayBeNull());
  return {
    ...rowsOf(type, concatenated(...elements.map((each) => [justOne(each)])), false),
    contains(wanted) {
      const among =
        wanted.kind === 'scalar' && scalars.length > 1 ? amongConstants(wanted, scalars, target) : undefined;
      return among && or(among, scalars.length < elements.length ? wanted.isUndefined() : FALSE);
    },
  };
}

/** A number that `isBound` goes to the driver as a parameter, as strings always do. */
export function constantTerm(value: Value, type: Type, isBound: boolean, target: Target): Term {
  const { dialect } = target;
  if (value === invalid || value === null) return nothing(type, value === null ? NULL_STATE : INVALID_STATE, target);
  if (typeof value === 'boolean' && type.kind === 'Boolean') return decided(() => constantCondition(value));
  if (type.kind === 'OclAny') return refuse('SQL has no values of type OclAny');
  if (isExact(value)) return numberConstant(value, type, isBound, target);
  if (value instanceof Collection && type.kind === 'collection') return constantRows(value, type, isBound, target);
  if (value instanceof Tuple && type.kind === 'tuple') {
    const parts = [...value.parts].map(
      ([name, part]) => [name, constantTerm(part, type.parts.get(name) ?? OCL_VOID, isBound, target)] as const,
    );
    return { kind: 'parts', parts: new Map(parts), ...DEFINED };
  }
  const text =
    typeof value === 'string'
      ? dialect.text(value)
      : value instanceof Day
        ? dialect.day(value)
        : value instanceof Instant
          ? dialect.instant(value)
          : undefined;
  return {
    kind: 'scalar',
    type,
    value: text ?? refuse(`SQL has no constants of type ${typeName(type)}`),
    size: WHOLE,
    known: value,
    ...DEFINED,
  };
}
