import type { PropertyDefinition } from '../definition.js';
import { camelCase, pascalCase, plural } from '../names.js';
import type { NamedTable } from './named-table.js';

/** A collection that `owner` is to have, of the objects of `element` that lead to it by `via`. */
export interface WantedEnd {
  readonly owner: NamedTable;
  readonly element: NamedTable;
  readonly via: string;
  readonly isLink: boolean;
  /** Goes into the name when the plain one would clash. */
  readonly qualifier: string;
  name?: string;
}

const pluralOf = ({ table }: NamedTable): string => camelCase(plural(table.className));

/** The reference that the data itself has under the name of an end, as `author.books` for `book.author_id`. */
function givenEnd({ owner, element, via }: WantedEnd): string | undefined {
  const [reference, name] = [...owner.referenceNames].find(([, given]) => given === pluralOf(element)) ?? [];
  const isItself = owner === element && name === via;
  return reference?.collection && reference.target === element.table.className && !isItself ? name : undefined;
}

const rivalsOf = (end: WantedEnd, ends: readonly WantedEnd[]): WantedEnd[] =>
  ends.filter((other) => other !== end && other.owner === end.owner && other.element === end.element);

/** Joins the references that the data gives from both sides, and returns the ends that are still to be made. */
export function pairGivenEnds(ends: readonly WantedEnd[]): WantedEnd[] {
  const paired = new Set<PropertyDefinition | undefined>();
  for (const end of ends) {
    const { owner, element, via } = end;
    const given = givenEnd(end);
    if (given === undefined || paired.has(element.properties.get(via)) || paired.has(owner.properties.get(given)))
      continue;
    if (rivalsOf(end, ends).some((rival) => !(owner === element && rival.via === given))) continue;
    element.set(via, { opposite: given });
    paired.add(element.properties.get(via)).add(owner.properties.get(given));
  }
  return ends.filter(({ element, via }) => !paired.has(element.properties.get(via)));
}

/** Adds each end to its owner: `albums`, or `filmsByLanguage` where the plain name would clash. */
export function nameEnds(ends: readonly WantedEnd[]): void {
  for (const end of ends) {
    const plain = pluralOf(end.element);
    const qualified = `${plain}By${pascalCase(end.qualifier)}`;
    const clashes = rivalsOf(end, ends).length > 0;
    end.name = clashes ? end.owner.freeName(qualified) : end.owner.freeName(plain, qualified);
    end.owner.set(end.name, { type: `Set(${end.element.table.className})` });
    if (!end.isLink) end.element.set(end.via, { opposite: end.name });
  }
}
