import type { Span } from '../diagnostics/span.js';
import { conforms } from '../model/conformance.js';
import type { Property } from '../model/metamodel.js';
import { findLoosely } from '../model/names.js';
import { innermostOf, isBottom, type Type, typeName, UNSUPPORTED } from '../model/types.js';
import { oclAsType, oclIsKindOf } from '../stdlib/any.js';
import { call, conditional, partOf, read, reference, typeLiteral, withValue } from './build.js';
import { expectType } from './coercion.js';
import { findContainment } from './containment.js';
import { type Feature, failed, type Globals, hasFailed, type Scope } from './scope.js';
import type { Expression } from './tree.js';

/** Reads a feature from a source. */
export type Access = (source: Expression, span: Span) => Expression;

const mostSpecificFirst = (left: Feature, right: Feature): number => {
  const depth = ({ owner }: Feature) =>
    owner.kind === 'class' ? owner.class.ancestors.length : owner.kind === 'OclAny' ? -1 : 0;
  return depth(right) - depth(left);
};

/** What the rules declare for a type, the most specific first. */
export const featuresOf = (type: Type, { features }: Globals): Feature[] =>
  isBottom(type) ? [] : features.filter(({ owner }) => conforms(type, owner)).sort(mostSpecificFirst);

export function sameSignature(left: Feature, right: Feature): boolean {
  const signature = ({ parameterTypes }: Feature) => parameterTypes?.map(typeName).join();
  return left.name === right.name && left.isStatic === right.isStatic && signature(left) === signature(right);
}

export function invocation(feature: Feature, operands: readonly Expression[], span: Span, scope: Scope): Expression {
  const { definition, name } = feature;
  if (!definition) return scope.error(span, `'${name}' has no body, so a rule can't call it`, 'give it one with body:');
  const type = feature.type();
  if (!type)
    return scope.error(
      span,
      `'${name}' calls itself, so its type must be written`,
      `declare it, as in ${name}${feature.parameterTypes ? '(…)' : ''} : Integer = …`,
    );
  return { kind: 'invoke', definition, operands, type, span };
}

/** Where subclasses redefine a feature, the object's own class chooses. */
function dispatch(
  source: Expression,
  redefinitions: Feature[],
  span: Span,
  inherited: Access,
  redefined: (feature: Feature, self: Expression) => Expression,
) {
  if (redefinitions.length === 0) return inherited(source, span);
  return withValue(source, (self) =>
    redefinitions.toReversed().reduce(
      (otherwise, feature) => {
        const owner = typeLiteral(feature.owner, span);
        const own = redefined(feature, call(oclAsType, [self, owner]));
        return hasFailed(own) ? own : conditional(call(oclIsKindOf, [self, owner]), own, otherwise, span);
      },
      inherited(self, span),
    ),
  );
}

function redefinitionsBelow(type: Type, matches: (feature: Feature) => boolean, { features }: Globals): Feature[] {
  const isBelow = ({ owner }: Feature) => conforms(owner, type) && !conforms(type, owner);
  return features
    .filter((feature) => feature.definition && isBelow(feature) && matches(feature))
    .sort(mostSpecificFirst);
}

export function modelProperty(type: Type, name: string, loosely: boolean): Property | undefined {
  if (type.kind !== 'class') return undefined;
  return loosely ? findLoosely(name, type.class.properties) : type.class.properties.get(name);
}

function readStored(source: Expression, property: Property, span: Span, scope: Scope): Expression {
  if (property.derived) {
    const { owner, name } = property;
    const hint = `say how, in a rules file: context ${owner.name}::${name} derive: …`;
    return scope.error(span, `${owner.name}.${name} is derived, but no OCL computes it`, hint);
  }
  if (innermostOf(property.type) !== UNSUPPORTED) return read(source, property, span);
  return scope.error(
    span,
    `${property.owner.name}.${property.name} has a type that rules can't read`,
    'expose it as text or a number, in a view or a generated column, or give it another type in a model file',
  );
}

/** How to read the property `name` of a `type`, be it a tuple's part, stored, derived or defined. */
export function findProperty(type: Type, name: string, scope: Scope, loosely = false): Access | undefined {
  if (type.kind === 'tuple' && type.parts.has(name)) return (source, span) => partOf(source, name, span);
  const stored = modelProperty(type, name, loosely);
  const matches = (feature: Feature) => feature.name === (stored?.name ?? name) && !feature.parameterTypes;
  const defined = featuresOf(type, scope.globals).find(matches);
  const inherited: Access | undefined = defined
    ? (source, span) => invocation(defined, defined.isStatic ? [] : [source], span, scope)
    : stored && ((source, span) => readStored(source, stored, span, scope));
  // Eclipse OCL has these two as properties as well as operations.
  if (!inherited) return name.startsWith('ocl') ? findContainment(type, name, scope) : undefined;
  const redefinitions = redefinitionsBelow(type, matches, scope.globals);
  return (source, span) =>
    dispatch(source, redefinitions, span, inherited, (feature, self) => invocation(feature, [self], span, scope));
}

export const propertyNames = (type: Type, globals: Globals): string[] => [
  ...(type.kind === 'tuple' ? type.parts.keys() : type.kind === 'class' ? type.class.properties.keys() : []),
  ...featuresOf(type, globals).flatMap(({ name, parameterTypes }) => (parameterTypes ? [] : [name])),
];

export const definedOperations = (type: Type, globals: Globals): Feature[] =>
  featuresOf(type, globals).filter(({ parameterTypes }) => parameterTypes);

/** Calls the overload that fits. Without a source it is a static call; `exactly` leaves out redefinitions. */
export function callDefined(
  overloads: readonly [Feature, ...Feature[]],
  source: Expression | undefined,
  given: readonly Expression[],
  { span, exactly }: { span: Span; exactly: boolean },
  scope: Scope,
): Expression {
  const ofArity = overloads.filter(({ parameterTypes }) => parameterTypes?.length === given.length);
  const fitting = ofArity.find(({ parameterTypes = [] }) =>
    parameterTypes.every((type, index) => conforms(given[index]?.type ?? type, type)),
  );
  const feature = fitting ?? ofArity[0];
  if (!feature) {
    const [{ name, parameterTypes = [] }] = overloads;
    return scope.error(
      span,
      `'${name}' is called with ${given.length} argument${given.length === 1 ? '' : 's'}`,
      `it is ${name}(${parameterTypes.map(typeName).join(', ')})`,
    );
  }
  const operands = given.map((operand, index) =>
    expectType(
      operand,
      feature.parameterTypes?.[index] ?? operand.type,
      `argument ${index + 1} of ${feature.name}`,
      scope,
    ),
  );
  if (operands.some(hasFailed)) return failed(span);
  if (!source || feature.isStatic) return invocation(feature, operands, span, scope);
  const redefinitions = exactly
    ? []
    : redefinitionsBelow(source.type, (other) => sameSignature(other, feature), scope.globals);
  const invoke = (chosen: Feature, self: Expression) => invocation(chosen, [self, ...operands], span, scope);
  // An operation that only subclasses give a body is invalid for the other objects.
  const isAbstract = !feature.definition && redefinitions.length > 0;
  const inherited: Access = (self) =>
    isAbstract ? { ...failed(span), type: { kind: 'OclInvalid' } } : invoke(feature, self);
  return dispatch(source, redefinitions, span, inherited, invoke);
}

/** The values whose features can be named bare, the innermost first. */
export const implicitSources = (scope: Scope, how: 'always' | 'leniently', span: Span): Expression[] =>
  scope.bindings.filter(({ implicit }) => implicit === how).map(({ variable }) => reference(variable, span));
