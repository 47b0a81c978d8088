import { closest, suggest } from '../diagnostics/suggest.js';
import { conforms } from '../model/conformance.js';
import { BOOLEAN, collectionOf, DATE_TIME, type Type, typeName } from '../model/types.js';
import { FAMILIES, ITERATORS, OPERATIONS, operationsNamed } from '../stdlib/catalogue.js';
import { toDate } from '../stdlib/dates.js';
import type { Notation, Operation } from '../stdlib/operation.js';
import type * as ast from '../syntax/ast.js';
import { Collection } from '../values/collection.js';
import { allInstances, call, literal, withValues } from './build.js';
import { containmentNames, findContainment } from './containment.js';
import { callDefined, definedOperations, implicitSources, propertyNames } from './features.js';
import { FOREIGN_OPERATIONS } from './foreign-names.js';
import { checkIterator, isIteratorName } from './iterators.js';
import { earlier, inState, throughArrow, throughDot } from './navigation.js';
import { applyOperation } from './operations.js';
import { failed, type Globals, hasFailed, type Scope } from './scope.js';
import type { Expression } from './tree.js';
import { findQualifiedType } from './type-names.js';

type Call = ast.CallExpression;

const isNonEmpty = <Item>(items: Item[]): items is [Item, ...Item[]] => items.length > 0;

const accepting = (type: Type) => (operation: Operation) => operation.operands[0]?.accepts(type);

/** An operator can be called by name too, as in `a._'+'(b)`. */
const dotOperations = (name: string) =>
  (['dot', 'infix', 'prefix'] as const).flatMap((notation) => operationsNamed(name, notation));

/** What any value can do, a collection can do through `->`. */
const arrowOperations = (name: string) => [
  ...operationsNamed(name, 'arrow'),
  ...(FAMILIES.get('Any value') ?? []).filter((operation) => operation.name === name),
];

export function operationNames(type: Type, notation: Notation, globals: Globals): string[] {
  const builtIn = OPERATIONS.filter((operation) => operation.notation === notation).filter(accepting(type));
  const more =
    notation === 'arrow'
      ? [...ITERATORS.keys(), 'iterate']
      : [...definedOperations(type, globals).map(({ name }) => name), ...containmentNames(type, globals)];
  return [...more, ...builtIn.map(({ name }) => name)];
}

const applyBuiltIn = (
  operations: [Operation, ...Operation[]],
  operands: [Expression, ...Expression[]],
  node: Call,
  scope: Scope,
) => applyOperation(operations, operands, { name: node.path.name.span, whole: node.span }, scope);

function listedValuesOf(type: Type): readonly (string | boolean | null)[] | undefined {
  if (type.kind === 'enum') return type.enumeration.literals;
  if (type.kind === 'Boolean') return [false, true];
  return type.kind === 'OclVoid' ? [null] : undefined;
}

function callOnType(type: Type, node: Call, given: Expression[], scope: Scope): Expression | undefined {
  const { text } = node.path.name;
  const statics = definedOperations(type, scope.globals).filter(({ name, isStatic }) => name === text && isStatic);
  if (isNonEmpty(statics)) return callDefined(statics, undefined, given, { span: node.span, exactly: true }, scope);
  if (given.length > 0) return undefined;
  const now: Expression = { kind: 'now', type: DATE_TIME, span: node.span };
  if (type.kind === 'DateTime' && text === 'now') return now;
  if (type.kind === 'Date' && text === 'today') return call(toDate, [now]);
  if (text !== 'allInstances') return undefined;
  if (type.kind === 'class') return earlier(node, scope, allInstances(type.class, node.span));
  const values = listedValuesOf(type);
  if (values) return literal(Collection.of('Set', values), collectionOf('Set', type), node.span);
  return scope.error(
    node.span,
    `the values of ${typeName(type)} can't be listed`,
    'allInstances() is for classes and enums',
  );
}

/** Undefined when the source's type has no operation of that name. */
function callOnValue(source: Expression, node: Call, given: Expression[], scope: Scope): Expression | undefined {
  const { text, span } = node.path.name;
  const seenAs = findQualifiedType(node.path.qualifiers, scope.globals);
  const type = seenAs && conforms(source.type, seenAs) ? seenAs : source.type;
  const defined = definedOperations(type, scope.globals).filter(({ name }) => name === text);
  if (isNonEmpty(defined))
    return callDefined(defined, source, given, { span: node.span, exactly: seenAs !== undefined }, scope);
  if (text === 'oclIsNew') {
    if (!scope.inPostcondition) return scope.error(span, 'oclIsNew() has a meaning only in a post: condition');
    return { kind: 'isNew', source, type: BOOLEAN, span: node.span };
  }
  const containment = given.length === 0 ? findContainment(source.type, text, scope) : undefined;
  if (containment) return containment(source, node.span);
  const builtIn = dotOperations(text).filter(accepting(source.type));
  return isNonEmpty(builtIn) ? applyBuiltIn(builtIn, [source, ...given], node, scope) : undefined;
}

const hintIfProperty = (name: string, types: readonly Type[], { globals }: Scope) =>
  types.some((type) => propertyNames(type, globals).includes(name))
    ? 'it is a property: leave out the parentheses'
    : undefined;

function unknownOperation(type: Type, { text, span }: ast.Name, scope: Scope): Expression {
  const isForCollections = operationsNamed(text, 'arrow').length > 0;
  const statics = type.kind === 'OclType' ? ['allInstances', 'today', 'now'] : [];
  const hint =
    (isForCollections ? `use '->' for a collection's operations: ->${text}(…)` : undefined) ??
    hintIfProperty(text, [type], scope) ??
    FOREIGN_OPERATIONS.get(text) ??
    suggest(text, [...statics, ...operationNames(type, 'dot', scope.globals)]);
  return scope.error(
    span,
    `${typeName(type.kind === 'OclType' ? (type.denotes ?? type) : type)} has no operation '${text}'`,
    hint,
  );
}

function checkArrowCall(node: Call, via: ast.Navigation, source: Expression, scope: Scope): Expression {
  const { text, span } = node.path.name;
  const operations = arrowOperations(text);
  if (!isNonEmpty(operations)) {
    const isForValues =
      operationsNamed(text, 'dot').length > 0 ||
      definedOperations(source.type, scope.globals).some(({ name }) => name === text);
    const likely = closest(text, operationNames(collectionOf('Sequence', { kind: 'OclVoid' }), 'arrow', scope.globals));
    const hint = isForValues
      ? `use '.' for the operations of a single value: .${text}(…)`
      : FOREIGN_OPERATIONS.get(text);
    return scope.error(
      span,
      `collections have no operation '${text}'`,
      hint ?? (likely && `did you mean '${likely}'?`),
    );
  }
  if (source.type.kind === 'String' && ['size', 'contains'].includes(text)) {
    scope.warn(
      via.operatorSpan,
      `->${text}() sees a string as a Set of one element`,
      `write .${text}() to look at its characters`,
    );
  }
  const given = node.arguments.map((argument) => scope.check(argument));
  const needsOrder = !operations.some(accepting(collectionOf('Set', source.type)));
  return throughArrow(
    source,
    via.safe,
    node.span,
    (elements) => applyBuiltIn(operations, [elements, ...given], node, scope),
    needsOrder,
  );
}

function checkCallWithoutSource(node: Call, given: Expression[], scope: Scope): Expression {
  const { text, span } = node.path.name;
  const { qualifiers } = node.path;
  const owner = findQualifiedType(qualifiers, scope.globals);
  if (qualifiers.length > 0 && !owner)
    return scope.check({ kind: 'name', path: node.path, atPre: false, span: node.span });
  const onType = owner && callOnType(owner, node, given, scope);
  if (onType) return onType;
  const sources = implicitSources(scope, 'always', node.span);
  for (const source of sources) {
    const onElements = operationsNamed(text, 'arrow');
    if (source.type.kind === 'collection' && isNonEmpty(onElements))
      return applyBuiltIn(onElements, [source, ...given], node, scope);
    const found = hasFailed(source) ? source : callOnValue(source, node, given, scope);
    if (found) return earlier(node, scope, found);
  }
  const functions = operationsNamed(text, 'function');
  if (isNonEmpty(functions) && isNonEmpty(given)) return applyBuiltIn(functions, given, node, scope);
  const context = sources.at(-1);
  const onContext = !owner && context && callOnType(context.type, node, given, scope);
  if (onContext) return onContext;
  const statics = scope.globals.features.filter(
    ({ name, isStatic, parameterTypes }) => name === text && isStatic && parameterTypes,
  );
  if (isNonEmpty(statics)) return callDefined(statics, undefined, given, { span: node.span, exactly: true }, scope);
  const isMethod = dotOperations(text).length > 0 || arrowOperations(text).length > 0;
  const types = sources.map(({ type }) => type);
  const hint =
    (text.toLowerCase() === 'not' ? "keywords are in lower case: write 'not'" : undefined) ??
    hintIfProperty(text, types, scope) ??
    FOREIGN_OPERATIONS.get(text) ??
    (isMethod ? `it follows its value: x.${text}(…) or xs->${text}(…)` : undefined) ??
    suggest(
      text,
      types.flatMap((type) => operationNames(type, 'dot', scope.globals)),
    );
  return scope.error(span, `unknown operation '${text}'`, hint);
}

export function checkCall(node: Call, scope: Scope): Expression {
  const { via, path, span } = node;
  const { text } = path.name;
  const isDefined = !via?.arrow && scope.globals.features.some(({ name }) => name === text);
  if (via && isIteratorName(text) && !isDefined) {
    const [body, ...more] = node.arguments;
    if (!body || more.length > 0)
      return scope.error(path.name.span, `'${text}' takes one expression`, `write ->${text}(x | …)`);
    return checkIterator({ kind: 'iterator', via, name: path.name, variables: [], body, span }, scope);
  }
  if (text === 'oclIsInState' || text === 'oclInState') {
    return scope.error(
      path.name.span,
      'a model has no state machines',
      'keep the state in an enum property, and compare that',
    );
  }
  const source = via && scope.check(via.source);
  if (source && hasFailed(source)) return failed(span);
  if (via?.arrow && source && !(text === 'allInstances' && source.type.kind === 'OclType'))
    return checkArrowCall(node, via, source, scope);
  const given = node.arguments.map((argument) => scope.check(argument));
  if (!via || !source) return checkCallWithoutSource(node, given, scope);
  const onType =
    source.type.kind === 'OclType' && source.type.denotes && callOnType(source.type.denotes, node, given, scope);
  if (onType) return onType;
  const callWith = (operands: Expression[]) => {
    const apply = (value: Expression) =>
      callOnValue(value, node, operands, scope) ?? unknownOperation(value.type, path.name, scope);
    return throughDot(source, via.safe, span, inState(node, scope, apply));
  };
  // The arguments belong to the present state, so they get their values before `@pre` applies.
  return node.atPre ? withValues(given, callWith) : callWith(given);
}
