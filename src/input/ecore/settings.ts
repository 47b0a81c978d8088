// The values in an .ecore file. A misspelt one is refused, since passing over it would change the model.
import { suggest } from '../../diagnostics/suggest.js';
import { refuse } from './places.js';
import { type Link, linkInElement, linksInAttribute } from './resources.js';
import { childrenNamed, givenText, type XmlElement } from './xml.js';

const TYPED = 'ordered unique lowerBound upperBound many required eType eGenericType';
const CLASSIFIER = 'instanceClassName instanceTypeName instanceClass eTypeParameters';
const FEATURE = `${TYPED} changeable volatile transient defaultValueLiteral unsettable derived`;

const SETTINGS = {
  EPackage: 'nsURI nsPrefix eClassifiers eSubpackages eFactoryInstance',
  EClass: `${CLASSIFIER} abstract interface eSuperTypes eGenericSuperTypes eOperations eStructuralFeatures`,
  EDataType: `${CLASSIFIER} serializable`,
  EEnum: `${CLASSIFIER} serializable eLiterals`,
  EEnumLiteral: 'value literal instance',
  EAttribute: `${FEATURE} iD`,
  EReference: `${FEATURE} containment container resolveProxies eOpposite eKeys`,
  EOperation: `${TYPED} eTypeParameters eParameters eExceptions eGenericExceptions`,
  EParameter: TYPED,
};

/** The name of an element, whose other settings must be those that Ecore has for its kind. */
export function checkedName(element: XmlElement, kind: keyof typeof SETTINGS): string {
  const known = ['name', 'eAnnotations', ...SETTINGS[kind].split(' ')];
  const check = (name: string, holder: XmlElement, attribute?: string) => {
    if (name.includes(':') || known.includes(name)) return;
    refuse(holder, attribute, `an ${kind} has no setting '${name}'`, suggest(name, known));
  };
  for (const name of Object.keys(element.attributes)) check(name, element, name);
  for (const child of element.children) check(child.name, child);
  return givenText(element, 'name') || refuse(element, undefined, `this ${kind} has no name`, 'add name="…"');
}

export function flagOf(element: XmlElement, name: string, byDefault = false): boolean {
  const text = givenText(element, name)?.toLowerCase() ?? String(byDefault);
  return text === 'true' || (text !== 'false' && refuse(element, name, `${name} must be true or false`));
}

export function boundOf(element: XmlElement, name: string, byDefault: number): number {
  const text = givenText(element, name) ?? String(byDefault);
  return /^(?:\d{1,10}|-[12])$/.test(text)
    ? Number(text)
    : refuse(element, name, `${name} must be a whole number`, 'an upperBound of -1 means any number');
}

export const linksOf = (element: XmlElement, name: string): Link[] => [
  ...linksInAttribute(element, name),
  ...childrenNamed(element, name).map(
    (child) => linkInElement(child) ?? refuse(child, undefined, `this ${name} refers to nothing`, 'add href="…"'),
  ),
];
