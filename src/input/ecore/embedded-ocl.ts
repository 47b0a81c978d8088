// Turns the OCL in annotations into clauses of Complete OCL, which know their places in the .ecore file.
import { type Diagnostic, warningAt } from '../../diagnostics/diagnostic.js';
import type { Source, Span } from '../../diagnostics/span.js';
import { parseExpression } from '../../syntax/parse.js';
import { quoteName } from '../../syntax/quote.js';
import { constraintListOf, type Detail, oclOf, savedName, supplyOf } from './annotations.js';
import {
  ancestorsOf,
  type EClass,
  type EPackage,
  type Feature,
  isMany,
  type Operation,
  type Typed,
} from './classifiers.js';
import { takesTypeOfOcl } from './definition.js';
import { placeInValue, placeOf } from './places.js';
import { collectionKindOf, qualifiedName, type TypeNames, withMultiplicity } from './type-names.js';
import type { XmlElement } from './xml.js';

/** A stretch of an annotation's value. */
interface Excerpt {
  readonly detail: Detail;
  readonly start: number;
  readonly end: number;
}

/** The user's text, or ours around it. */
type Piece = Excerpt | string;

const whole = (detail: Detail): Excerpt => ({ detail, start: 0, end: detail.value.length });

const textOf = (piece: Piece): string =>
  typeof piece === 'string' ? piece : piece.detail.value.slice(piece.start, piece.end);

/** A line comment at the end of the user's text would swallow what follows it. */
const enclosed = (excerpt: Excerpt): Piece[] => ['(', excerpt, textOf(excerpt).includes('--') ? '\n)' : ')'];

/** Our own text is taken to stand at `anchor`. */
function sourceOf(pieces: readonly Piece[], anchor: XmlElement): Source {
  const origin = (start: number, end: number): Span => {
    let offset = 0;
    for (const piece of pieces) {
      const { length } = textOf(piece);
      if (typeof piece !== 'string' && start >= offset && start <= offset + length) {
        const shift = piece.start - offset;
        return placeInValue(piece.detail.element, 'value', start + shift, Math.min(piece.end, end + shift));
      }
      offset += length;
    }
    return placeOf(anchor, anchor.name === 'details' ? 'key' : 'name');
  };
  return { file: anchor.source.file, text: pieces.map(textOf).join(''), origin };
}

const contextOf = (eClass: EClass): string => `context ${qualifiedName(eClass).map(quoteName).join('::')}`;

/** OCLinEcore saves `invariant Name(message): status` as `Tuple{message = …, status = …}.status`. */
function partsOf(detail: Detail): { status: Excerpt; message?: Excerpt } {
  const parsed = /^\s*Tuple\b/.test(detail.value)
    ? parseExpression({ file: '', text: detail.value }).expression
    : undefined;
  const tuple = parsed?.kind === 'name' && parsed.path.name.text === 'status' ? parsed.via?.source : undefined;
  const part = (wanted: string): Excerpt | undefined => {
    const span = tuple?.kind === 'tuple' ? tuple.parts.find(({ name }) => name.text === wanted)?.value.span : undefined;
    return span && { detail, start: span.start, end: span.end };
  };
  return { status: part('status') ?? whole(detail), message: part('message') };
}

const isInvariant = ({ key }: Detail): boolean => !key.endsWith('$message');

function invariant(owner: EClass, name: string, detail: Detail, siblings: readonly Detail[]): Source {
  const apart = siblings.find(({ key }) => key === `${detail.key}$message`);
  const { status, message = apart && whole(apart) } = partsOf(detail);
  const heading = `${contextOf(owner)}\ninv${name && ` ${quoteName(name)}`}`;
  return sourceOf([heading, ...(message ? enclosed(message) : []), ': ', status], detail.element);
}

/** The invariants of a data type hold for each value of each attribute of that type. */
function invariantsOfType({ name, type, owner }: Feature): Source[] {
  return (type.kind === 'class' ? [] : oclOf(type.element).filter(isInvariant)).map((detail) => {
    const heading = `${contextOf(owner)}\ninv ${quoteName(`${name}_${detail.key}`)}`;
    const values = `self.${quoteName(name)}->excluding(null)`;
    return sourceOf(
      [`${heading}: ${values}->forAll(self | `, ...enclosed(partsOf(detail).status), ')'],
      detail.element,
    );
  });
}

/** EMF converts a computed collection to the kind that the model declares. */
const asDeclared = (typed: Typed | undefined, detail: Detail): Piece[] =>
  typed && isMany(typed) && !/^\s*result\s*=/.test(detail.value)
    ? [...enclosed(whole(detail)), `->as${collectionKindOf(typed)}()`]
    : [whole(detail)];

function derivation(feature: Feature): Source[] {
  const supply = supplyOf(feature);
  if (supply.from === 'file' || supply.from === 'nowhere') return [];
  const { ocl } = supply;
  const [context, name, value] = [contextOf(feature.owner), quoteName(feature.name), asDeclared(feature, ocl)];
  if (supply.from === 'ocl') {
    const heading = takesTypeOfOcl(feature, ocl.value)
      ? `${context}\ndef: ${name} = `
      : `${context}::${name}\nderive: `;
    return [sourceOf([heading, ...value], ocl.element)];
  }
  const saved = `self.${quoteName(savedName(feature))}`;
  const heading = `${context}::${name}\nderive: if ${saved}->notEmpty() then ${saved} else `;
  return [sourceOf([heading, ...value, '\nendif'], ocl.element)];
}

const isReadable = ({ type }: Typed): boolean => type.kind !== 'data' || type.type !== 'Unsupported';

/** EMF's form of an invariant that code can call too. */
const isValidator = ({ parameters }: Operation): boolean =>
  parameters.map(({ type }) => type.name).join() === 'EDiagnosticChain,EMap';

const bodyOf = ({ element }: Operation): Detail | undefined =>
  oclOf(element).find(({ key }) => key === 'body') ??
  oclOf(element).find(({ key, value }) => /^post(?:_|$)/.test(key) && /^\s*result\s*=/.test(value));

function operationIn(owner: EClass, operation: Operation, names: TypeNames): Source[] {
  const { name, element, parameters, result } = operation;
  const body = bodyOf(operation);
  if (isValidator(operation)) return body ? [invariant(owner, name, body, oclOf(element))] : [];
  const isInherited = [...ancestorsOf(owner)].some(
    (ancestor) =>
      ancestor !== owner &&
      ancestor.operations.some((other) => other.name === name && other.parameters.length === parameters.length),
  );
  if (!body && (isInherited || !result)) return [];
  const spell = (typed: Typed) =>
    withMultiplicity(typed, isReadable(typed) ? names.of(typed.type).split('::').map(quoteName).join('::') : 'OclAny');
  const isTyped = result && isReadable(result) && !(body && takesTypeOfOcl(result, body.value));
  const list = parameters.map((parameter) => `${quoteName(parameter.name)} : ${spell(parameter)}`).join(', ');
  const heading = `${contextOf(owner)}::${quoteName(name)}(${list})${isTyped ? ` : ${spell(result)}` : ''}`;
  if (!body) return [sourceOf([heading], element)];
  const clause = body.key === 'body' ? ['\nbody: ', ...asDeclared(result, body)] : ['\npost: ', whole(body)];
  return [sourceOf([heading, ...clause], element)];
}

/** One source for each clause, so that a mistake in one stays there. */
export function embeddedRules(names: TypeNames): Source[] {
  return names.classes.flatMap((eClass) => {
    const details = oclOf(eClass.element);
    return [
      ...details.filter(isInvariant).map((detail) => invariant(eClass, detail.key, detail, details)),
      ...eClass.features.flatMap((feature) => [...derivation(feature), ...invariantsOfType(feature)]),
      ...eClass.operations.flatMap((operation) => operationIn(eClass, operation, names)),
    ];
  });
}

/** A constraint that the model names but gives no OCL for is written in Java, and nobody should think it was checked. */
export function uncheckedConstraints(packages: readonly EPackage[]): Diagnostic[] {
  const warning = (name: string, span: Span) =>
    warningAt(span, `the constraint ${name} has no OCL here, so it is not checked`, 'write it in a rules file');
  return packages
    .flatMap(({ classifiers }) => [...classifiers.values()])
    .flatMap((type) => {
      const list = constraintListOf(type.element);
      const written = oclOf(type.element).map(({ key }) => key);
      const listed = list?.value.match(/\S+/g)?.filter((name) => !written.includes(name)) ?? [];
      const validators =
        type.kind === 'class' ? type.operations.filter((each) => isValidator(each) && !bodyOf(each)) : [];
      return [
        ...(list ? listed.map((name) => warning(`${type.name}::${name}`, placeOf(list.element, 'value'))) : []),
        ...validators.map(({ name, element }) => warning(`${type.name}::${name}`, placeOf(element, 'name'))),
      ];
    });
}
