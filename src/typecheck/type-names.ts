import { suggest } from '../diagnostics/suggest.js';
import type { Metamodel } from '../model/metamodel.js';
import { findLoosely } from '../model/names.js';
import { BUILT_IN_TYPES, collectionOf, instanceOf, OCL_ANY, type Type } from '../model/types.js';
import type * as ast from '../syntax/ast.js';
import { FAILED, type Scope } from './scope.js';

export function findType(name: string, { classes, enums }: Metamodel): Type | undefined {
  const modelClass = classes.get(name);
  const enumeration = enums.get(name);
  if (modelClass) return instanceOf(modelClass);
  return enumeration ? { kind: 'enum', enumeration } : BUILT_IN_TYPES.get(name);
}

/** Exactly, or against an inferred model in any case and with or without underscores. */
export function findTypeLoosely(name: string, model: Metamodel): Type | undefined {
  const match = model.inferred ? (findLoosely(name, model.classes) ?? findLoosely(name, model.enums)) : undefined;
  return findType(name, model) ?? (match && findType(match.name, model));
}

export const typeNames = ({ classes, enums }: Metamodel): string[] => [
  ...classes.keys(),
  ...enums.keys(),
  ...BUILT_IN_TYPES.keys(),
];

/** Qualifiers name packages, which classes are found without. */
export function resolveTypeName({ text, span }: ast.Name, scope: Scope): Type {
  const { model } = scope.globals;
  return (
    findTypeLoosely(text, model) ?? scope.error(span, `unknown type '${text}'`, suggest(text, typeNames(model))).type
  );
}

export function resolveType(node: ast.TypeExpression, scope: Scope): Type {
  if (node.kind === 'named') return resolveTypeName(node.path.name, scope);
  if (node.kind === 'collection') {
    const element = node.element ? resolveType(node.element, scope) : OCL_ANY;
    return element === FAILED ? FAILED : collectionOf(node.collection, element);
  }
  const parts = new Map(node.parts.map(({ name, type }) => [name.text, type ? resolveType(type, scope) : OCL_ANY]));
  return [...parts.values()].includes(FAILED) ? FAILED : { kind: 'tuple', parts };
}
