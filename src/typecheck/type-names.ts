import { COLLECTION_WORDS, isOneOf } from '../../grammar/words.js';
import { suggest } from '../diagnostics/suggest.js';
import type { Metamodel } from '../model/metamodel.js';
import { findLoosely } from '../model/names.js';
import { BUILT_IN_PREFIX } from '../model/type-text.js';
import { BUILT_IN_TYPES, collectionOf, instanceOf, OCL_ANY, type Type } from '../model/types.js';
import type * as ast from '../syntax/ast.js';
import { eclipseType } from './eclipse-types.js';
import { ambiguity, chooseNamesake, namesakesOf } from './packages.js';
import { FAILED, type Globals, type Scope } from './scope.js';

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

/**
 * Qualifiers name packages, which count only where the model has them too. `ocl::` reaches a built-in type that a
 * class hides.
 */
export function findQualifiedType(names: readonly ast.Name[], globals: Globals): Type | undefined {
  const [name, qualifier] = [names.at(-1), names.at(-2)];
  if (!name) return undefined;
  const builtIn = `${qualifier?.text}::` === BUILT_IN_PREFIX ? BUILT_IN_TYPES.get(name.text) : undefined;
  if (builtIn) return builtIn;
  const { model } = globals;
  const namesakes = namesakesOf(name.text, model);
  if (namesakes.length === 0) return findTypeLoosely(name.text, model) ?? eclipseType(name.text, qualifier?.text);
  const meant = chooseNamesake(
    namesakes,
    names.map(({ text }) => text),
    globals.package ?? [],
  );
  return meant === undefined ? undefined : findType(meant, model);
}

export const findTypeAt = ({ qualifiers, name }: ast.Path, globals: Globals): Type | undefined =>
  findQualifiedType([...qualifiers, name], globals);

/** The type that `Set` and the like stand for when no element follows, as in `oclIsKindOf(Set)`. */
export function bareCollectionType(name: string): Type | undefined {
  return isOneOf(COLLECTION_WORDS, name) ? collectionOf(name, OCL_ANY) : undefined;
}

export const typeNames = ({ classes, enums }: Metamodel): string[] => [
  ...classes.keys(),
  ...enums.keys(),
  ...BUILT_IN_TYPES.keys(),
];

function resolveTypeName(path: ast.Path, scope: Scope): Type {
  const { text, span } = path.name;
  const { model } = scope.globals;
  return (
    findTypeAt(path, scope.globals) ??
    (ambiguity(path.name, scope) ?? scope.error(span, `unknown type '${text}'`, suggest(text, typeNames(model)))).type
  );
}

export function resolveType(node: ast.TypeExpression, scope: Scope): Type {
  if (node.kind === 'named') return resolveTypeName(node.path, scope);
  if (node.kind === 'collection') {
    if (!node.element) return findType(node.collection, scope.globals.model) ?? collectionOf(node.collection, OCL_ANY);
    const element = resolveType(node.element, scope);
    return element === FAILED ? FAILED : collectionOf(node.collection, element);
  }
  const parts = new Map(node.parts.map(({ name, type }) => [name.text, type ? resolveType(type, scope) : OCL_ANY]));
  return [...parts.values()].includes(FAILED) ? FAILED : { kind: 'tuple', parts };
}
