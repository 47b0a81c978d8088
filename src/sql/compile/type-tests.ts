import { conforms, isSubclass } from '../../model/conformance.js';
import { isBottom, isNumber, type Type, typeName } from '../../model/types.js';
import { refuse } from '../dialects/dialect.js';
import { conformed, isNothing, nothing } from './choice.js';
import { type Condition, constant, FALSE } from './conditions.js';
import { concreteOf, isOfClass } from './tables.js';
import type { Target } from './target.js';
import { NULL_STATE, type Term } from './terms.js';

/** Whether a defined value, whose static type is `known`, is of a type: exactly, or also of a subtype. */
export function hasType(term: Term, known: Type, wanted: Type, exactly: boolean, target: Target): Condition {
  if (isNothing(term) || isBottom(known)) return FALSE;
  if (term.kind === 'entity') {
    if (wanted.kind !== 'class') return constant(!exactly && wanted.kind === 'OclAny');
    return isOfClass(term, exactly ? [wanted.class] : concreteOf(wanted.class), target);
  }
  if (term.kind === 'rows' || term.kind === 'parts')
    refuse('the type of a collection or a tuple depends on its contents');
  const dependsOnValue =
    (wanted.kind === 'Integer' && wanted.unlimited) ||
    (isNumber(known) && known.mixed && (exactly || !conforms(known, wanted)));
  if (dependsOnValue && isNumber(known) && isNumber(wanted))
    refuse('it does not keep apart the kinds of number in one expression');
  if (!exactly) return constant(conforms(known, wanted));
  return constant(typeName(known) === typeName(wanted) || (known.kind === 'Decimal' && wanted.kind === 'Real'));
}

/** The term as a value of a type that it may be of. Where it can't be, that is never read. */
export function narrowed(term: Term, known: Type, wanted: Type, target: Target): Term {
  const isPossible =
    term.kind === 'entity' && wanted.kind === 'class'
      ? term.class.descendants.some((each) => isSubclass(each, wanted.class))
      : conforms(known, wanted);
  return isPossible ? conformed(term, wanted, target) : nothing(wanted, NULL_STATE, target);
}
