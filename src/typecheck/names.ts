import { textOf } from '../diagnostics/span.js';
import { suggest } from '../diagnostics/suggest.js';
import { isBottom, OCL_INVALID, type Type, typeName } from '../model/types.js';
import { ITERATORS, operationsNamed } from '../stdlib/catalogue.js';
import type * as ast from '../syntax/ast.js';
import { invalid } from '../values/value.js';
import { literal, reference, typeLiteral } from './build.js';
import { featuresOf, findProperty, implicitSources, invocation } from './features.js';
import { FOREIGN_NAMES } from './foreign-names.js';
import { earlier, inState, throughDot } from './navigation.js';
import { ambiguity, namesakesOf } from './packages.js';
import { hasFailed, type Scope } from './scope.js';
import type { Expression } from './tree.js';
import { bareCollectionType, findQualifiedType, findType, findTypeAt, findTypeLoosely } from './type-names.js';
import { unknownName, unknownProperty } from './unknown-names.js';

const CALLED_WITHOUT_PARENTHESES = ['allInstances', 'size', 'isEmpty', 'notEmpty'];

function asCall(node: ast.NameExpression, scope: Scope): Expression {
  const { text, span } = node.path.name;
  scope.warn(span, `'${text}' is an operation`, `write ${text}()`);
  return scope.check({ ...node, kind: 'call', arguments: [] });
}

function implicitProperty(node: ast.NameExpression, sources: Expression[], scope: Scope, loosely: boolean) {
  for (const source of sources) {
    const access = findProperty(source.type, node.path.name.text, scope, loosely);
    if (access) return earlier(node, scope, access(source, node.span));
  }
  return undefined;
}

function propertyOfNamedIterator(node: ast.NameExpression, scope: Scope): Expression | undefined {
  const name = node.path.name.text;
  const { inferred } = scope.globals.model;
  const owners = implicitSources(scope, 'leniently', node.span).filter(({ type }) =>
    findProperty(type, name, scope, inferred),
  );
  const spellings = owners
    .map((owner) => `${owner.kind === 'variable' ? owner.variable.name : ''}.${name}`)
    .reverse()
    .join(' or ');
  if (owners.length > 1)
    return scope.error(node.span, `'${name}' could belong to several variables`, `write ${spellings}`);
  if (owners.length === 1) scope.warn(node.span, `'${name}' is taken to mean ${spellings}`, `write ${spellings}`);
  return implicitProperty(node, owners, scope, inferred);
}

function checkBareName(node: ast.NameExpression, scope: Scope): Expression {
  const { text } = node.path.name;
  const { model, parameters } = scope.globals;
  const variable = scope.bindings.find(({ name }) => name === text)?.variable;
  if (variable) return earlier(node, scope, reference(variable, node.span));
  const sources = implicitSources(scope, 'always', node.span);
  const parameter = parameters.get(text);
  if (parameter) {
    if (sources.some(({ type }) => findProperty(type, text, scope))) {
      scope.warn(
        node.span,
        `'${text}' is the parameter here, which hides a property`,
        `write self.${text} for the property, or rename the parameter`,
      );
    }
    return { kind: 'parameter', name: text, type: parameter.type, span: node.span };
  }
  const asType = (type: Type | undefined) => type && typeLiteral(type, node.span);
  return (
    implicitProperty(node, sources, scope, false) ??
    (namesakesOf(text, model).length > 0
      ? (asType(findTypeAt(node.path, scope.globals)) ?? ambiguity(node.path.name, scope))
      : asType(findType(text, model))) ??
    (model.inferred ? implicitProperty(node, sources, scope, true) : undefined) ??
    asType(findTypeLoosely(text, model)) ??
    propertyOfNamedIterator(node, scope) ??
    asType(bareCollectionType(text)) ??
    unknownName(node.path.name, scope)
  );
}

/** What `Type::name` or `Type.name` stands for. */
function memberOfType(type: Type, node: ast.NameExpression, scope: Scope): Expression | undefined {
  const { text, span } = node.path.name;
  if (text === 'allInstances') return asCall(node, scope);
  if (type.kind === 'enum') {
    const { name, literals } = type.enumeration;
    return literals.includes(text)
      ? literal(text, type, node.span)
      : scope.error(span, `${name} has no value '${text}'`, suggest(text, literals));
  }
  const feature = featuresOf(type, scope.globals).find(
    ({ name, isStatic, parameterTypes }) => name === text && isStatic && !parameterTypes,
  );
  return feature && invocation(feature, [], node.span, scope);
}

function checkQualifiedName(node: ast.NameExpression, qualifier: ast.Name, scope: Scope): Expression {
  const { model } = scope.globals;
  const { text, span } = node.path.name;
  const owner = findQualifiedType(node.path.qualifiers, scope.globals);
  const inPackage = findTypeAt(node.path, scope.globals);
  const found =
    (owner && (owner.kind === 'enum' || !inPackage) ? memberOfType(owner, node, scope) : undefined) ??
    (inPackage && typeLiteral(inPackage, node.span)) ??
    (owner && implicitProperty(node, implicitSources(scope, 'always', span), scope, false));
  if (found) return found;
  if (owner) return scope.error(span, `${typeName(owner)} has no static property '${text}'`);
  return (
    ambiguity(qualifier, scope) ??
    ambiguity(node.path.name, scope) ??
    scope.error(
      qualifier.span,
      `unknown enum or class '${qualifier.text}'`,
      suggest(qualifier.text, [...model.enums.keys(), ...model.classes.keys()]),
    )
  );
}

function checkProperty(node: ast.NameExpression, via: ast.Navigation, scope: Scope): Expression {
  const { text, span } = node.path.name;
  const { inferred } = scope.globals.model;
  if (via.arrow) {
    if (CALLED_WITHOUT_PARENTHESES.includes(text)) return asCall(node, scope);
    const isOperation = operationsNamed(text, 'arrow').length > 0 || ITERATORS.has(text);
    const hint = isOperation ? `write ${text}(…)` : (FOREIGN_NAMES.get(text) ?? `use '.' for a property: .${text}`);
    return scope.error(span, `'->' must be followed by an operation and its parentheses`, hint);
  }
  let source = scope.check(via.source);
  if (source.type.kind === 'OclType' && source.type.denotes) {
    const member = memberOfType(source.type.denotes, node, scope);
    if (member) return member;
    // In data with keys such as `Artist`, that name is the class and also, loosely, the reference to it.
    const namesake =
      inferred &&
      via.source.kind === 'name' &&
      implicitProperty(via.source, implicitSources(scope, 'always', span), scope, true);
    if (!namesake)
      return scope.error(
        span,
        `${textOf(source.span)} is a type, not an object`,
        `write self.${text}, or ${textOf(source.span)}.allInstances().${text}`,
      );
    source = namesake;
  }
  if (hasFailed(source)) return source;
  if (text === 'size' && source.type.kind === 'String') return asCall(node, scope);
  const readFrom = (object: Expression): Expression => {
    if (isBottom(object.type)) return literal(invalid, OCL_INVALID, node.span);
    const access =
      findProperty(object.type, text, scope) ?? (inferred ? findProperty(object.type, text, scope, true) : undefined);
    if (access) return access(object, node.span);
    if (object === source || !CALLED_WITHOUT_PARENTHESES.includes(text)) return unknownProperty(object, node, scope);
    return scope.error(
      span,
      `${typeName(object.type)} has no property '${text}'`,
      `use '->' to ask the collection: ->${text}()`,
    );
  };
  return throughDot(source, via.safe, node.span, inState(node, scope, readFrom));
}

export function checkName(node: ast.NameExpression, scope: Scope): Expression {
  if (node.keys)
    return scope.error(
      node.span,
      'a model has no qualified associations',
      'use ->select(…) to pick by a key, or ->at(n) by position',
    );
  if (node.via) return checkProperty(node, node.via, scope);
  const qualifier = node.path.qualifiers.at(-1);
  return qualifier ? checkQualifiedName(node, qualifier, scope) : checkBareName(node, scope);
}
