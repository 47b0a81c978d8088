import { suggest } from '../../diagnostics/suggest.js';
import type { Problems } from '../problems.js';
import { asList, type DraftClass, type DraftProperty, sameNames } from './draft.js';

const namesOf = (id: readonly DraftProperty[]): string[] => id.map(({ name }) => name);

const idPlace = ({ place }: DraftClass) => [...place, 'id'];

function idParts(owner: DraftClass, names: readonly string[], problems: Problems): DraftProperty[] {
  return names.flatMap((name) => {
    const part = owner.properties.get(name);
    if (part && !part.many) return [part];
    if (part) {
      const hint = 'name another property as the id, or give "id": [] for none';
      problems.add(idPlace(owner), `the collection '${name}' cannot be an id`, hint);
    } else {
      problems.add(idPlace(owner), `unknown property '${name}'`, suggest(name, owner.properties.keys()));
    }
    return [];
  });
}

function resolveId(owner: DraftClass, problems: Problems): void {
  const identified = owner.parents.filter(({ id }) => id.length > 0);
  const fallback = identified[0] ? namesOf(identified[0].id) : owner.properties.get('id')?.owner === owner ? 'id' : [];
  const names = asList(owner.definition.id ?? fallback);
  owner.id = idParts(owner, names, problems);
  for (const parent of identified) {
    if (sameNames(names, namesOf(parent.id))) continue;
    const message = `the id (${names.join(', ')}) differs from that of ${parent.name} (${namesOf(parent.id).join(', ')})`;
    problems.add(idPlace(owner), message, 'a class shares the id of its parents; use a unique rule for another key');
  }
}

function idLeadsTo(start: DraftClass, goal: DraftClass): boolean {
  const reached = new Set([start]);
  for (const { id } of reached) {
    for (const { target } of id) if (target) reached.add(target);
  }
  return reached.has(goal);
}

function checkReferencesInId(owner: DraftClass, problems: Problems): void {
  for (const { name, target, owner: declaring } of owner.id) {
    if (!target) continue;
    if (idLeadsTo(target, owner)) {
      problems.add(idPlace(owner), `the id depends on itself through '${name}'`, 'choose an id without this reference');
    } else if (target.id.length === 0 && (declaring === owner || owner.definition.id)) {
      problems.add(idPlace(owner), `'${name}' refers to ${target.name}, which has no id`, `give ${target.name} an id`);
    }
  }
}

/** Gives each class its id and the scope of that id. Parents must come before their children. */
export function resolveIds(classes: readonly DraftClass[], problems: Problems): void {
  for (const owner of classes) resolveId(owner, problems);
  const referredTo = new Set(classes.flatMap(({ ownProperties }) => ownProperties.map(({ target }) => target)));
  const joinsIds = (ancestor: DraftClass) => ancestor.id.length > 0 && (!ancestor.abstract || referredTo.has(ancestor));
  for (const owner of classes) {
    checkReferencesInId(owner, problems);
    owner.idScope = owner.ancestors.findLast(joinsIds) ?? owner;
  }
}
