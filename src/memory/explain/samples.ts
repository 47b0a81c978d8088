import { BOOLEAN, elementOf, INTEGER, OCL_VOID } from '../../model/types.js';
import { isSingle, operandsOf } from '../../plan/shapes.js';
import { simplify } from '../../plan/simplify.js';
import { excluding } from '../../stdlib/collection-algebra.js';
import { count, size } from '../../stdlib/collection-queries.js';
import { atMost } from '../../stdlib/comparisons.js';
import { counterexample, witness } from '../../stdlib/internal.js';
import { collect, reject, select } from '../../stdlib/iterators.js';
import { minus } from '../../stdlib/numbers.js';
import { binding, call, conditional, each, iteration, literal } from '../../typecheck/build.js';
import type { Expression } from '../../typecheck/tree.js';
import { Collection } from '../../values/collection.js';
import { type Element, invalid } from '../../values/value.js';
import { elementsToShow, listing, MOST_NAMED, nameOf } from './names.js';
import type { Site } from './site.js';

const LARGEST_LISTED = 20;

/** The size of a collection, with all its elements if it is small, and otherwise at most one. */
export interface Sample {
  readonly size: number;
  readonly elements: readonly Element[];
}

export const whole = (small: Collection): Sample => ({ size: small.size, elements: elementsToShow(small) });

function counted(node: Expression): Expression {
  if (node.kind === 'iterator' && node.iterator === collect && isSingle(node.body)) return counted(node.source);
  const [all, excluded] = operandsOf(node, excluding);
  return all && excluded ? call(minus, [counted(all), call(count, [all, excluded])]) : call(size, [node]);
}

/** The size of a valid collection, in a form that doesn't build `others->excluding(self).code` for each object. */
export const sizeOf = (collection: Expression): Expression => counted(simplify(collection, []));

/**
 * The value, or null if the collection is larger than `most`. The test is part of the expression because a back end
 * may answer for all subjects at once, of which only some have a small collection.
 */
export function ifSmall(collection: Expression, value = collection, most = LARGEST_LISTED): Expression {
  const { span } = collection;
  const isSmall = call(atMost, [sizeOf(collection), literal(most, INTEGER, span)]);
  return conditional(isSmall, value, literal(null, OCL_VOID, span));
}

/** One element, found without building the collection where that can be done. */
function oneOf(node: Expression): Expression {
  if (node.kind === 'iterator') {
    const { iterator, source, variable, body } = node;
    if (iterator === select) return iteration(witness, source, variable, body);
    if (iterator === reject) return iteration(counterexample, source, variable, body);
    if (iterator === collect && isSingle(body)) return binding(variable, oneOf(source), body);
  }
  return each(witness, node, () => literal(true, BOOLEAN, node.span));
}

/** Gives undefined where the back end can't tell, or the value is no collection. */
export function sampler<Subject>(
  collection: Expression,
  site: Site<Subject>,
): (subject: Subject) => Sample | undefined {
  const all = site.probe(ifSmall(collection));
  const total = site.probe(sizeOf(collection));
  const example = site.probe(oneOf(collection));
  return (subject) => {
    const found = all(subject);
    if (found instanceof Collection) return whole(found);
    if (found === invalid) return undefined;
    const size = total(subject);
    if (typeof size !== 'number') return undefined;
    const element = example(subject);
    return { size, elements: element === undefined || element === invalid ? [] : [element] };
  };
}

export const elementCount = (size: number): string => (size === 1 ? '1 element' : `${size} elements`);

/** `Tag#1 and Tag#2`, or `Tag#1 and 500 more`. */
export function describeSample({ size, elements }: Sample, collection: Expression): string {
  if (elements.length === 0) return size === 0 ? 'none' : elementCount(size);
  const type = elementOf(collection.type);
  return listing(
    elements.slice(0, MOST_NAMED).map((element) => nameOf(element, type)),
    size,
  );
}
