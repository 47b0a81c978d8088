import { BUILT_IN_PREFIX } from '../../model/type-text.js';
import { remember } from '../../values/remember.js';
import { type Classifier, type EClass, type EEnum, type EPackage, isMany, type Typed } from './classifiers.js';
import { refuse } from './places.js';

export const collectionKindOf = ({ ordered, unique }: Typed): string =>
  ordered ? (unique ? 'OrderedSet' : 'Sequence') : unique ? 'Set' : 'Bag';

export const qualifiedName = ({ package: { path }, name }: EClass | EEnum): string[] => [...path, name];

/** What the model calls each type: by its own name, or with its packages where another has that name too. */
export class TypeNames {
  readonly declared: readonly (EClass | EEnum)[];
  private readonly namesakes = new Map<string, (EClass | EEnum)[]>();

  constructor(packages: readonly EPackage[]) {
    this.declared = packages.flatMap(({ classifiers }) =>
      [...classifiers.values()].filter((each) => each.kind !== 'data'),
    );
    const taken = new Set<string>();
    for (const each of this.declared) {
      remember(this.namesakes, each.name, () => []).push(each);
      const full = qualifiedName(each).join('::');
      if (taken.has(full) && each.element)
        refuse(each.element, 'name', `there are two types called ${full}`, 'rename one of the packages');
      taken.add(full);
    }
  }

  get classes(): EClass[] {
    return this.declared.filter((each) => each.kind === 'class');
  }

  of(type: Classifier): string {
    if (type.kind === 'data') return (this.namesakes.has(type.type) ? BUILT_IN_PREFIX : '') + type.type;
    return this.namesakes.get(type.name)?.length === 1 ? type.name : qualifiedName(type).join('::');
  }
}

/** One `element`, or a collection of them. */
export const withMultiplicity = (typed: Typed, element: string): string =>
  isMany(typed) ? `${collectionKindOf(typed)}(${element})` : element;
