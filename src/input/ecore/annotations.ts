import { remember } from '../../values/remember.js';
import { ECORE_URI } from './built-in.js';
import type { Feature } from './classifiers.js';
import { childrenNamed, givenText, type XmlElement } from './xml.js';

/** An entry of an annotation. */
export interface Detail {
  readonly key: string;
  readonly value: string;
  readonly element: XmlElement;
}

const OCL_SOURCE =
  /^http:\/\/www\.eclipse\.org\/(?:emf\/2002\/Ecore\/OCL(?:\/(?:Pivot|LPG|Debug))?|ocl\/examples\/OCL)$/;

const detailsOf = (annotated: XmlElement | undefined, isWanted: (source: string) => boolean): Detail[] =>
  (annotated ? childrenNamed(annotated, 'eAnnotations') : [])
    .filter((annotation) => isWanted(givenText(annotation, 'source') ?? ''))
    .flatMap((annotation) => childrenNamed(annotation, 'details'))
    .map((element) => ({ key: givenText(element, 'key') ?? '', value: givenText(element, 'value') ?? '', element }));

/** The OCL on an element of the model. OCLinEcore saves a clause that was left without an expression as empty. */
export const oclOf = (annotated: XmlElement | undefined): Detail[] =>
  detailsOf(annotated, (source) => OCL_SOURCE.test(source)).filter(({ value }) => value.trim() !== '');

/** The entry that lists the names of a type's constraints, in OCL or not. */
export const constraintListOf = (annotated: XmlElement | undefined): Detail | undefined =>
  detailsOf(annotated, (source) => source === ECORE_URI).find(({ key }) => key === 'constraints');

/** Where the value of a feature comes from. */
export type Supply =
  /** The file, or the other end of a reference. */
  | { readonly from: 'file' }
  | { readonly from: 'ocl'; readonly ocl: Detail }
  /** The file if it gives one, and otherwise the initial value. */
  | { readonly from: 'file or ocl'; readonly ocl: Detail }
  /** Java code, which we don't have. */
  | { readonly from: 'nowhere' };

const isSaved = ({ derived, transient, element }: Feature): boolean =>
  !(derived && transient) && !oclOf(element).some(({ key }) => key !== 'initial' || derived);

function findSupply(feature: Feature): Supply {
  const details = oclOf(feature.element);
  const derivation = details.find(({ key }) => key === 'derivation' || key === 'derive');
  const initial = details.find(({ key }) => key === 'initial');
  const ocl = derivation ?? initial;
  if (ocl && (derivation || feature.derived)) return { from: 'ocl', ocl };
  if (ocl && !feature.opposite && !feature.containment) return { from: 'file or ocl', ocl };
  return isSaved(feature) || (feature.opposite && isSaved(feature.opposite)) ? { from: 'file' } : { from: 'nowhere' };
}

/** The property that holds what the file says, where an initial value stands in if it says nothing. */
export const savedName = ({ name }: Feature): string => `${name} as saved`;

const supplies = new WeakMap<Feature, Supply>();

export const supplyOf = (feature: Feature): Supply => remember(supplies, feature, () => findSupply(feature));
