import { EscapedName, is } from '../../grammar/tokens.js';
import { fail } from '../diagnostics/error.js';
import type { CollectionKeyword, Declaration, Name, Path, TypeExpression } from './ast.js';
import type { Branch, Leaf } from './cst.js';
import { unquote } from './quote.js';

export const buildName = ({ token, span }: Leaf): Name => ({
  text: is(token, EscapedName) ? unquote(token.image) : token.image,
  span,
});

export const optionalName = (branch: Branch, label: string): Name | undefined => branch.leaves(label).map(buildName)[0];

export const buildPath = (path: Branch): Path => ({
  qualifiers: path.leaves('Name').slice(0, -1).map(buildName),
  name: buildName(path.leaf('Name', -1)),
  span: path.span,
});

export const buildDeclaration = (declaration: Branch): Declaration => ({
  name: buildName(declaration.leaf('Name')),
  type: declaration.optional('type', buildType),
  span: declaration.span,
});

export const buildParameters = (parameters: Branch): Declaration[] =>
  parameters.branches('declaration').map(buildDeclaration);

export const buildCollectionType = (type: Branch): Extract<TypeExpression, { kind: 'collection' }> => ({
  kind: 'collection',
  collection: type.leaf('CollectionWord').token.image as CollectionKeyword,
  element: type.optional('type', buildType),
  span: type.span,
});

export const buildTupleType = (type: Branch): TypeExpression => ({
  kind: 'tuple',
  parts: buildParameters(type.branch('parameters')),
  span: type.span,
});

function digitCount({ token, span }: Leaf): number {
  if (/^\d+$/.test(token.image)) return Number(token.image);
  return fail('a count of digits must be a whole number', 'write it as in Decimal(10,2)', span);
}

export function buildType(type: Branch): TypeExpression {
  const form = type.branch('form');
  if (form.rule === 'collectionType') return buildCollectionType(form);
  if (form.rule === 'tupleType') return buildTupleType(form);
  return {
    kind: 'named',
    path: buildPath(form.branch('path')),
    precision: form.leaves('precision').map(digitCount)[0],
    scale: form.leaves('scale').map(digitCount)[0],
    span: form.span,
  };
}
