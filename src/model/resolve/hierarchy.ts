import { suggest } from '../../diagnostics/suggest.js';
import type { Problems } from '../problems.js';
import { asList, type DraftClass } from './draft.js';

/** Connects classes to their ancestors and descendants, and lists them with parents before children. */
export function resolveHierarchy(classes: ReadonlyMap<string, DraftClass>, problems: Problems): DraftClass[] {
  const parentsFirst = new Set<DraftClass>();

  function visit(child: DraftClass, below: readonly DraftClass[]): void {
    if (parentsFirst.has(child)) return;
    const path = [...below, child];
    const place = [...child.place, 'extends'];
    for (const name of asList(child.definition.extends)) {
      const parent = classes.get(name);
      if (!parent) {
        problems.add(place, `unknown class '${name}'`, suggest(name, classes.keys()));
      } else if (path.includes(parent)) {
        const cycle = [...path.slice(path.indexOf(parent)), parent].map((member) => member.name).join(' extends ');
        problems.add(place, `a class cannot inherit from itself: ${cycle}`, "remove one of these 'extends'");
      } else {
        visit(parent, path);
        child.parents.push(parent);
      }
    }
    // Keeping the last of each repeat puts a shared ancestor after everything that inherits from it.
    const inherited = child.parents.flatMap((parent) => parent.ancestors);
    for (const ancestor of [...new Set(inherited.reverse())].reverse()) {
      child.ancestors.push(ancestor);
      ancestor.descendants.push(child);
    }
    parentsFirst.add(child);
  }

  for (const modelClass of classes.values()) visit(modelClass, []);
  return [...parentsFirst];
}
