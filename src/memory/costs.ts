import { isMetered, limitOf, spend } from '../diagnostics/limits.js';
import { noteAllocation } from '../diagnostics/memory.js';
import { isUnique } from '../model/types.js';
import { including, includingAll, union } from '../stdlib/collection-algebra.js';
import { count, excludes, includes, isEmpty, notEmpty, size } from '../stdlib/collection-queries.js';
import type { Evaluate, Operation } from '../stdlib/operation.js';
import { appendAll, at, first, last, prependAll } from '../stdlib/sequences.js';
import { concat, join } from '../stdlib/strings.js';
import type { Node } from '../typecheck/tree.js';
import { collectionTooLarge, stringTooLong } from '../values/bulk.js';
import { Collection } from '../values/collection.js';
import type { Value } from '../values/value.js';

export const CHARACTERS_IN_A_STEP = 16;

/** A string up to this long is not worth counting. */
export const SHORT_STRING = 256;

/** What a closure has yet to look at has repeats, so it may be this many times as large as a collection. */
export const PENDING_IN_CLOSURE = 2;

/** These don't go through a collection, or count for themselves when they do. */
const QUICK = new Set<Operation>([size, isEmpty, notEmpty, at, first, last, including, includes, excludes, count]);

const JOINING = new Set<Operation>([union, includingAll, appendAll, prependAll]);

const lengthOf = (value: Value) =>
  value instanceof Collection ? value.size : typeof value === 'string' ? value.length / CHARACTERS_IN_A_STEP : 0;

/** What an operation costs at worst. One that nothing is known of goes through its operands; a search, through each pair. */
function stepsOf(operation: Operation, values: readonly Value[]): number {
  const steps = values.reduce((sum: number, value) => sum + lengthOf(value), 0);
  const [text, part] = values;
  if (QUICK.has(operation)) return steps - lengthOf(text ?? null);
  const isSearch = typeof text === 'string' && typeof part === 'string' && operation !== concat && operation !== join;
  return isSearch && operation.notation !== 'infix' ? steps + lengthOf(text) * part.length : steps;
}

/** For a string that an operation has built. `longest` is the length of the longest that it was given. */
export function admitString(text: string, longest: number): void {
  if (text.length > limitOf('stringSize') && text.length > longest) stringTooLong();
  if (text.length > SHORT_STRING) noteAllocation(2 * text.length);
}

/** Where repeats stay, the size is known before the work is done. */
function admitJoined([left, right]: readonly Value[]): void {
  if (!(left instanceof Collection && right instanceof Collection) || isUnique(left.kind)) return;
  if (left.size > 0 && right.size > 0 && left.size + right.size > limitOf('collectionSize')) collectionTooLarge();
}

/** The evaluation of a call, held to the limits. Data may be larger than those: only growing past them is refused. */
export function evaluationWithinLimits({ operation, operands }: Node<'call'>): Evaluate {
  const evaluate = operation.evaluateFor(operands.map(({ type }) => type));
  return (...values) => {
    if (isMetered()) spend(stepsOf(operation, values));
    if (JOINING.has(operation)) admitJoined(values);
    const result = evaluate(...values);
    if (typeof result === 'string')
      admitString(result, Math.max(...values.map((each) => (typeof each === 'string' ? each.length : 0))));
    const isLarge = result instanceof Collection && result.size > limitOf('collectionSize');
    if (isLarge && !values.some((each) => each instanceof Collection && each.size >= result.size)) collectionTooLarge();
    return result;
  };
}

/** Wraps the body of a `collect`, to refuse collections that add up to too much before all of them have been built. */
export function addingUp<Input>(body: (input: Input) => Value): (input: Input) => Value {
  let total = 0;
  return (input) => {
    const value = body(input);
    total += value instanceof Collection ? value.size : 0;
    return total > limitOf('collectionSize') ? collectionTooLarge() : value;
  };
}
