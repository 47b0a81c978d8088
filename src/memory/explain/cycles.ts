import { walkBackToItself } from '../../plan/shapes.js';
import { includes } from '../../stdlib/collection-queries.js';
import { select } from '../../stdlib/iterators.js';
import { call, iteration, reference } from '../../typecheck/build.js';
import type { Expression, Node } from '../../typecheck/tree.js';
import { substitute } from '../../typecheck/walk.js';
import { Instance } from '../../values/instance.js';
import { nameOf, objectsAmong } from './names.js';
import { describeSample, sampler } from './samples.js';
import { type Explain, quote, type Site } from './site.js';

/**
 * For `parent->closure(parent)->excludes(self)`, which found the object among those that it leads to. Only the next
 * step is named: listing the cycle for each object on it would take quadratic time.
 */
export function explainCycle<Subject>(
  reached: Node<'iterator'>,
  start: Node<'variable'>,
  node: Expression,
  site: Site<Subject>,
): Explain<Subject> {
  const paths = site.pathsIn(node);
  const walk = walkBackToItself(node);
  const from = walk ? '' : ` from ${quote(reached.source)}`;
  const lead = `following ${quote(reached.body)}${from} leads back to ${start.variable.name === 'self' ? 'this object' : quote(start)}`;
  const bare = { text: lead, paths, related: [] };
  if (!walk) return () => bare;

  const next = substitute(walk.step, walk.variable, start);
  if (next.type.kind !== 'collection') {
    const probe = site.probe(next);
    return (subject) => {
      const found = probe(subject);
      return found instanceof Instance ? { text: `${lead}, through ${nameOf(found)}`, paths, related: [found] } : bare;
    };
  }

  // The way back starts at a neighbour that is on a cycle too. Of several, some may be on another one.
  const neighbour = { name: '', type: walk.variable.type };
  const named = reference(neighbour, start.span);
  const isOnCycle = call(includes, [substitute(reached, start.variable, named), named]);
  const candidates = iteration(select, next, neighbour, isOnCycle);
  const sample = sampler(candidates, site);
  return (subject) => {
    const found = sample(subject);
    if (!found?.size) return bare;
    const text = `${lead}, through ${found.size > 1 ? 'one of ' : ''}${describeSample(found, candidates)}`;
    return { text, paths, related: objectsAmong(found.elements) };
  };
}
