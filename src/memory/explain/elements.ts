import { elementOf } from '../../model/types.js';
import { operandsOf } from '../../plan/shapes.js';
import { asSet, excluding, excludingAll } from '../../stdlib/collection-algebra.js';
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
import { Collection } from '../../values/collection.js';
import { printBriefly } from '../../values/print.js';
import { lazily } from '../../values/remember.js';
import { listing, objectsAmong, plainly } from './facts.js';
import { type Explain, quote, type Site } from './site.js';

/** Names elements of a collection, after a lead such as `tags lacks`. */
export function naming<Subject>(
  lead: string,
  elements: Expression,
  node: Expression,
  site: Site<Subject>,
  fallback: () => Explain<Subject>,
): Explain<Subject> {
  const probe = site.probe(elements);
  const paths = site.pathsIn(node);
  return (subject) => {
    const found = probe(subject);
    if (!(found instanceof Collection)) return fallback()(subject);
    const shown = (found.size > 100 ? found.elements : found.inOrder()).take(10).toArray();
    const names = shown.map((element) => printBriefly(element, elementOf(elements.type)));
    return { text: `${lead} ${listing(names, found.size) || 'none'}`, paths, related: objectsAmong(shown) };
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

/** For `parent->closure(parent)->excludes(self)`, which found the object among those that it leads to. */
function explainCycle<Subject>(reached: Node<'iterator'>, start: Expression, node: Expression, site: Site<Subject>) {
  const lead = `following ${quote(reached.body)} leads back to this object`;
  const others = call(excluding, [reached, start]);
  const count = site.probe(call(size, [others]));
  const alone = { text: lead, paths: site.pathsIn(node), related: [] };
  const explain = naming(`${lead}, and to`, others, node, site, () => () => alone);
  return (subject: Subject) => (count(subject) === 0 ? alone : explain(subject));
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
  const isSelf = second.kind === 'variable' && second.variable.name === 'self';
  if (
    node.operation === (wanted ? excludes : includes) &&
    isSelf &&
    first.kind === 'iterator' &&
    first.iterator === closure
  )
    return explainCycle(first, second, node, site);
  if (wanted && node.operation === includesAll)
    return naming(`${quote(first)} lacks`, call(excludingAll, [second, first]), node, site, plain);
  if (wanted && node.operation === excludesAll) {
    const shared = each(select, call(asSet, [first]), (element) => call(includes, [second, element]));
    return naming(`${quote(first)} must not have`, shared, node, site, plain);
  }
  return plain();
}
