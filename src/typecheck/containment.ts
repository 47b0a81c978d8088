// `oclContainer()` and `oclContents()` become ordinary navigation, so no later stage has to know of them.
import type { Span } from '../diagnostics/span.js';
import { conforms, overlap } from '../model/conformance.js';
import type { Metamodel, ModelClass, Property } from '../model/metamodel.js';
import { collectionOf, elementOf, instanceOf, OCL_ANY, OCL_VOID, type Type } from '../model/types.js';
import { oclAsSet, oclAsType, oclIsKindOf } from '../stdlib/any.js';
import { asSet, union } from '../stdlib/collection-algebra.js';
import type * as ast from '../syntax/ast.js';
import { Collection } from '../values/collection.js';
import { remember } from '../values/remember.js';
import { call, conditional, isNull, literal, read, typeLiteral, withValue } from './build.js';
import type { Globals, Scope } from './scope.js';
import type { Expression } from './tree.js';

type Lowering = (object: Expression, containments: readonly Property[], span: Span) => Expression;

const containmentsByModel = new WeakMap<Metamodel, readonly Property[]>();

const containmentsOf = (model: Metamodel): readonly Property[] =>
  remember(containmentsByModel, model, () => [
    ...new Set(
      [...model.classes.values()].flatMap(({ properties }) =>
        [...properties.values()].filter(({ container }) => container),
      ),
    ),
  ]);

const isA = (object: Expression, type: Type, span: Span) => call(oclIsKindOf, [object, typeLiteral(type, span)], span);

/** `use` of the object where it is of the class, and `none` where it is of another. Invalid for null. */
function ifOfClass(object: Expression, owner: ModelClass, use: (cast: Expression) => Expression, none: Expression) {
  const { span } = none;
  const type = instanceOf(owner);
  if (conforms(object.type, type)) return use(object);
  return conditional(
    isA(object, type, span),
    use(call(oclAsType, [object, typeLiteral(type, span)], span)),
    none,
    span,
  );
}

/** Halves the list at each level, since a large model has hundreds of containments. */
function combined(
  parts: readonly Expression[],
  combine: (left: Expression, right: Expression) => Expression,
): Expression | undefined {
  if (parts.length < 2) return parts[0];
  const [left, right] = [parts.slice(0, parts.length >> 1), parts.slice(parts.length >> 1)].map((half) =>
    combined(half, combine),
  );
  return left && right && combine(left, right);
}

/** A value that does not depend on the object, but is invalid for null like any other navigation. */
const ofAnyObject = (object: Expression, value: Expression): Expression =>
  conditional(isA(object, OCL_ANY, value.span), value, value, value.span);

const containerOf: Lowering = (object, containments, span) => {
  const none = literal(null, OCL_VOID, span);
  const candidates = containments
    .flatMap(({ container }) => (container && overlap(object.type, instanceOf(container.owner)) ? [container] : []))
    .map((container) => ifOfClass(object, container.owner, (part) => read(part, container, span), none));
  const firstOf = (left: Expression, right: Expression) =>
    withValue(left, (found) => conditional(isNull(found), right, found, span));
  return combined(candidates, firstOf) ?? ofAnyObject(object, literal(null, OCL_ANY, span));
};

const contentsOf: Lowering = (object, containments, span) => {
  const empty = (element: Type) => literal(Collection.of('Set', []), collectionOf('Set', element), span);
  const partsIn = (property: Property) => (owner: Expression) =>
    call(property.type.kind === 'collection' ? asSet : oclAsSet, [read(owner, property, span)], span);
  const candidates = containments
    .filter(({ owner }) => overlap(object.type, instanceOf(owner)))
    .map((property) => ifOfClass(object, property.owner, partsIn(property), empty(elementOf(property.type))));
  return combined(candidates, (left, right) => call(union, [left, right], span)) ?? ofAnyObject(object, empty(OCL_ANY));
};

const LOWERINGS = new Map([
  ['oclContainer', containerOf],
  ['oclContents', contentsOf],
  ['eContainer', containerOf],
  ['eContents', contentsOf],
]);

/** Whether a chain of navigation passes through a container or contents. */
export const followsContainment = (node: ast.Expression): boolean =>
  ((node.kind === 'call' || node.kind === 'name') && LOWERINGS.has(node.path.name.text)) ||
  ('via' in node && node.via !== undefined && followsContainment(node.via.source));

const mayBeObject = ({ kind }: Type): boolean => kind === 'class' || kind === 'OclAny';

export const containmentNames = (type: Type, { model }: Globals): string[] =>
  mayBeObject(type) && containmentsOf(model).length > 0 ? ['oclContainer', 'oclContents'] : [];

/** How to get the container or the contents of a `type`, if that is what `name` asks for. */
export function findContainment(type: Type, name: string, scope: Scope) {
  const lower = LOWERINGS.get(name);
  if (!lower || !mayBeObject(type)) return undefined;
  return (source: Expression, span: Span): Expression => {
    const containments = containmentsOf(scope.globals.model);
    if (containments.length === 0) {
      const hint = 'in the model, mark the references that hold parts with "containment": true';
      return scope.error(span, `${name}() follows containments, and the model has none`, hint);
    }
    return { ...withValue(source, (object) => lower(object, containments, span)), span };
  };
}
