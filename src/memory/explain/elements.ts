import { operandsOf, walkBackToItself } from '../../plan/shapes.js';
import { asSet, excludingAll } from '../../stdlib/collection-algebra.js';
import {
  excludes,
  excludesAll,
  includes,
  includesAll,
  isEmpty,
  notEmpty,
  size,
} from '../../stdlib/collection-queries.js';
import { equals } from '../../stdlib/comparisons.js';
import { closure, select } from '../../stdlib/iterators.js';
import { call, each } from '../../typecheck/build.js';
import type { Expression, Node } from '../../typecheck/tree.js';
import { lazily } from '../../values/remember.js';
import { explainComparison } from './comparisons.js';
import { explainCycle } from './cycles.js';
import { isConstant, plainly, valueText } from './facts.js';
import { objectsAmong } from './names.js';
import { describeSample, sampler } from './samples.js';
import { type Explain, quote, type Site } from './site.js';

/** Names elements of a collection, after a lead such as `tags lacks`. */
export function naming<Subject>(
  lead: string,
  elements: Expression,
  node: Expression,
  site: Site<Subject>,
  fallback: () => Explain<Subject>,
): Explain<Subject> {
  const sample = sampler(elements, site);
  const paths = site.pathsIn(node);
  return (subject) => {
    const found = sample(subject);
    if (!found) return fallback()(subject);
    return { text: `${lead} ${describeSample(found, elements)}`, paths, related: objectsAmong(found.elements) };
  };
}

/** The collection that the node says is empty, or is not. */
function emptinessIn(node: Node<'call'>): { collection: Expression; isEmpty: boolean } | undefined {
  const [asked] = operandsOf(node, isEmpty, notEmpty);
  if (asked) return { collection: asked, isEmpty: node.operation === isEmpty };
  const [left, right] = operandsOf(node, equals);
  const [counted] = operandsOf(left, size);
  return counted && right?.kind === 'literal' && right.value === 0 ? { collection: counted, isEmpty: true } : undefined;
}

/** For a value that was found in a collection. The other elements don't matter, so they are not asked for. */
function explainPresence<Subject>(
  collection: Expression,
  value: Expression,
  node: Expression,
  site: Site<Subject>,
): Explain<Subject> {
  const lead = `${quote(collection)} must not have ${quote(value)}`;
  const paths = site.pathsIn(node);
  const show = isConstant(value) ? undefined : valueText(value, site);
  return (subject) => {
    const shown = show?.(subject);
    return { text: shown === undefined ? lead : `${lead} (${shown})`, paths, related: [] };
  };
}

/** Where a question about a collection has the wrong answer, names the elements that make it so. */
export function explainCall<Subject>(node: Node<'call'>, wanted: boolean, site: Site<Subject>): Explain<Subject> {
  const plain = lazily(() => plainly(node, wanted, site));
  const emptiness = emptinessIn(node);
  if (emptiness) {
    const { collection } = emptiness;
    if (emptiness.isEmpty === wanted)
      return naming(`${quote(collection)} must be empty, but has`, collection, node, site, plain);
    const reason = { text: `${quote(collection)} is empty`, paths: site.pathsIn(node), related: [] };
    return () => reason;
  }
  const [first, second] = node.operands;
  if (!first || !second) return plain();
  if (node.operation === (wanted ? excludes : includes)) {
    const isWalk = first.kind === 'iterator' && first.iterator === closure && second.kind === 'variable';
    if (isWalk && (second.variable.name === 'self' || walkBackToItself(node)))
      return explainCycle(first, second, node, site);
    return explainPresence(first, second, node, site);
  }
  if (wanted && node.operation === includesAll)
    return naming(`${quote(first)} lacks`, call(excludingAll, [second, first]), node, site, plain);
  if (wanted && node.operation === excludesAll) {
    const shared = each(select, call(asSet, [first]), (element) => call(includes, [second, element]));
    return naming(`${quote(first)} must not have`, shared, node, site, plain);
  }
  return explainComparison(node, wanted, site) ?? plain();
}
