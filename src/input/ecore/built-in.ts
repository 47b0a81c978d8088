// The packages that every installation of EMF has, and that models therefore refer to by address.
import type { Classifier, EClass, EPackage } from './classifiers.js';
import { dataType } from './data-types.js';

export const ECORE_URI = 'http://www.eclipse.org/emf/2002/Ecore';

const ECORE = /^http:\/\/www\.eclipse\.org\/emf\/2002\/Ecore$|org\.eclipse\.emf\.ecore\/model\/Ecore\.ecore$/;
const XML_TYPES = /^http:\/\/www\.eclipse\.org\/emf\/2003\/XMLType$|org\.eclipse\.emf\.ecore\/model\/XMLType\.ecore$/;
const UML_TYPES = /^http:\/\/www\.eclipse\.org\/uml2\/[\d.]+\/Types$|org\.eclipse\.uml2\.types\/model\/Types\.ecore$/;

const UML_IN_JAVA = new Map([
  ['Boolean', 'boolean'],
  ['Integer', 'int'],
  ['UnlimitedNatural', 'int'],
  ['Real', 'double'],
  ['String', 'java.lang.String'],
]);

/** The classes of Ecore that models build on: the parent of each, and its attributes, which are all strings. */
const CLASSES = new Map<string, { parent?: string; attributes?: string[]; abstract: boolean }>([
  ['EObject', { abstract: false }],
  ['EModelElement', { abstract: true }],
  ['ENamedElement', { parent: 'EModelElement', attributes: ['name'], abstract: true }],
  ['EStringToStringMapEntry', { attributes: ['key', 'value'], abstract: false }],
]);

/** Holds only the classes that have been asked for, so that a model gets no more than it uses. */
export class BuiltIns {
  readonly package: EPackage = { path: ['ecore'], uri: ECORE_URI, classifiers: new Map() };

  /** Undefined for any other package. */
  find(uri: string, fragment: string): Classifier | undefined {
    const name = fragment.replace(/^\/\//, '');
    if (ECORE.test(uri)) return CLASSES.has(name) ? this.classNamed(name) : dataType('ecore', name);
    if (XML_TYPES.test(uri)) return dataType('xml', name);
    return UML_TYPES.test(uri) ? dataType('java', UML_IN_JAVA.get(name) ?? '') : undefined;
  }

  classNamed(name: string): EClass {
    const known = this.package.classifiers.get(name);
    if (known?.kind === 'class') return known;
    const { parent, attributes = [], abstract = false } = CLASSES.get(name) ?? {};
    const parents = parent === undefined ? [] : [this.classNamed(parent)];
    const owner: EClass = {
      kind: 'class',
      name,
      package: this.package,
      abstract,
      parents,
      features: [],
      operations: [],
    };
    const single = { owner, type: dataType('ecore', 'EString'), lower: 0, upper: 1, ordered: true, unique: true };
    owner.features.push(...attributes.map((attribute) => ({ ...single, name: attribute })));
    this.package.classifiers.set(name, owner);
    return owner;
  }
}
