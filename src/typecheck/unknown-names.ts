import { closest, suggest } from '../diagnostics/suggest.js';
import { type Type, typeName } from '../model/types.js';
import { operationsNamed } from '../stdlib/catalogue.js';
import type * as ast from '../syntax/ast.js';
import { featuresOf, implicitSources, propertyNames } from './features.js';
import { FOREIGN_NAMES } from './foreign-names.js';
import { failed, hasFailed, type Scope } from './scope.js';
import type { Expression } from './tree.js';
import { typeNames } from './type-names.js';

function hintIfInSubclass(name: string, type: Type): string | undefined {
  const subclass = type.kind === 'class' && type.class.descendants.find(({ properties }) => properties.has(name));
  return subclass
    ? `${subclass.name} has it: use .oclAsType(${subclass.name}) or ->selectByKind(${subclass.name})`
    : undefined;
}

const hintIfOperation = (name: string, type: Type, { globals }: Scope) =>
  operationsNamed(name, 'dot').some(({ operands }) => operands[0]?.accepts(type)) ||
  featuresOf(type, globals).some((feature) => feature.name === name)
    ? `it is an operation: write ${name}(…)`
    : undefined;

/** A misspelt property of a named iterator, with the iterator before it. */
function likelyPath(name: string, { bindings, globals }: Scope): string | undefined {
  for (const { variable, implicit } of bindings) {
    const likely = implicit === 'leniently' && closest(name, propertyNames(variable.type, globals));
    if (likely) return `${variable.name}.${likely}`;
  }
  return undefined;
}

export function unknownName({ text, span }: ast.Name, scope: Scope): Expression {
  const sources = implicitSources(scope, 'always', span);
  if (sources.some(hasFailed)) return failed(span);
  const { model, parameters } = scope.globals;
  const values = [
    ...scope.bindings.flatMap(({ name }) => name ?? []),
    ...parameters.keys(),
    ...sources.flatMap(({ type }) => propertyNames(type, scope.globals)),
  ];
  const enumeration = [...model.enums.values()].find(({ literals }) => literals.includes(text));
  const likely = closest(text, [...values, 'true', 'false', 'null', ...typeNames(model)]) ?? likelyPath(text, scope);
  const needsSelf =
    !values.includes('self') &&
    (text === 'self' || [...model.classes.values()].some(({ properties }) => properties.has(text)));
  const hints = [
    FOREIGN_NAMES.get(text),
    enumeration && `write ${enumeration.name}::${text}`,
    ...sources.map(({ type }) => hintIfInSubclass(text, type) ?? hintIfOperation(text, type, scope)),
    likely && `did you mean '${likely}'?`,
    text === 'result' && 'only a post: condition has a result',
    needsSelf && 'there is no self here: name an object, or start from Class.allInstances()',
    model.inferred &&
      values.length === 1 &&
      'the data has no objects to learn the properties from: declare them in a model',
    suggest(text, values),
  ];
  return scope.error(span, `unknown name '${text}'`, hints.find(Boolean) || undefined);
}

export function unknownProperty({ type }: Expression, node: ast.NameExpression, scope: Scope): Expression {
  const { text, span } = node.path.name;
  const hint =
    hintIfInSubclass(text, type) ??
    hintIfOperation(text, type, scope) ??
    FOREIGN_NAMES.get(text) ??
    suggest(text, propertyNames(type, scope.globals));
  return scope.error(span, `${typeName(type)} has no property '${text}'`, hint);
}
