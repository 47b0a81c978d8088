// What an .ecore file declares, as far as checking needs it.
import { remember } from '../../values/remember.js';
import type { XmlElement } from './xml.js';

interface Named {
  readonly name: string;
  /** Absent for what Ecore itself declares. */
  readonly element?: XmlElement;
}

export interface EPackage {
  /** Its name after those of the packages around it. */
  readonly path: readonly string[];
  readonly uri?: string;
  readonly prefix?: string;
  readonly classifiers: Map<string, Classifier>;
}

export interface EClass extends Named {
  readonly kind: 'class';
  readonly package: EPackage;
  readonly abstract: boolean;
  readonly parents: EClass[];
  readonly features: Feature[];
  readonly operations: Operation[];
}

export interface EEnum extends Named {
  readonly kind: 'enum';
  readonly package: EPackage;
  /** Rules use the name, and XMI the text. */
  readonly literals: readonly { readonly name: string; readonly text: string }[];
}

export interface EDataType extends Named {
  readonly kind: 'data';
  readonly type: 'Boolean' | 'Integer' | 'Decimal' | 'Real' | 'String' | 'Date' | 'DateTime' | 'Unsupported';
  /** The default of one of Java's primitive types, which can't be null. */
  readonly zero?: unknown;
  /** Text that is no value of the type stays as it is, and is then reported as a fault of structure. */
  parse(text: string): unknown;
}

export type Classifier = EClass | EEnum | EDataType;

/** A feature, a parameter or the result of an operation. */
export interface Typed extends Named {
  readonly type: Classifier;
  readonly lower: number;
  /** Infinity for no bound. */
  readonly upper: number;
  readonly ordered: boolean;
  readonly unique: boolean;
}

export interface Feature extends Typed {
  readonly owner: EClass;
  readonly isReference?: boolean;
  readonly containment?: boolean;
  readonly isId?: boolean;
  readonly unsettable?: boolean;
  readonly defaultText?: string;
  /** Marked as derived or volatile, so that something other than the file gives its value. */
  readonly derived?: boolean;
  readonly transient?: boolean;
  opposite?: Feature;
}

export interface Operation {
  readonly name: string;
  readonly element: XmlElement;
  readonly parameters: readonly Typed[];
  readonly result?: Typed;
}

export const isMany = ({ upper }: Typed): boolean => upper > 1;

const ancestries = new WeakMap<EClass, ReadonlySet<EClass>>();

/** The class itself, then all that it inherits from. Ask only once all classes are read. */
export function ancestorsOf(eClass: EClass): ReadonlySet<EClass> {
  return remember(ancestries, eClass, () => {
    const found = new Set([eClass]);
    for (const { parents } of found) for (const parent of parents) found.add(parent);
    return found;
  });
}

const featureTables = new WeakMap<EClass, ReadonlyMap<string, Feature>>();

export const featuresOf = (eClass: EClass): ReadonlyMap<string, Feature> =>
  remember(
    featureTables,
    eClass,
    () =>
      new Map([...ancestorsOf(eClass)].flatMap(({ features }) => features.map((each) => [each.name, each] as const))),
  );
