import { type Diagnostic, errorAt } from '../diagnostics/diagnostic.js';
import { fail } from '../diagnostics/error.js';
import { type Span, spanning } from '../diagnostics/span.js';
import type { Context, Path } from './ast.js';
import type { Clause } from './build-clause.js';
import { buildParameters, buildPath, buildType, optionalName } from './build-type.js';
import type { Branch } from './cst.js';

const HOMES: Readonly<Record<Clause['kind'], Context['kind']>> = {
  inv: 'class',
  check: 'class',
  unique: 'class',
  distinct: 'class',
  disjoint: 'class',
  def: 'class',
  init: 'property',
  derive: 'property',
  pre: 'operation',
  post: 'operation',
  body: 'operation',
};

const SUBJECTS = { class: 'a class', property: 'a property', operation: 'an operation' };
const EXAMPLES = {
  class: 'context ClassName',
  property: 'context ClassName::property : Type',
  operation: 'context ClassName::operation() : Type',
};

/** The error for a clause outside any context, or in one of the wrong kind. */
export function misplaced({ kind, span }: Clause, context?: Context['kind']): Diagnostic {
  const home = HOMES[kind];
  const message = context
    ? `'${kind}' belongs to ${SUBJECTS[home]}, but this context is ${SUBJECTS[context]}`
    : `this '${kind}' has no context`;
  return errorAt(span, message, `put '${EXAMPLES[home]}' before it`);
}

function ownerOf({ qualifiers, span }: Path, kind: 'property' | 'operation'): Path {
  const [first] = qualifiers;
  const name = qualifiers.at(-1);
  if (!first || !name)
    return fail(`the context of ${SUBJECTS[kind]} must name its class`, `write '${EXAMPLES[kind]}'`, span);
  return { qualifiers: qualifiers.slice(0, -1), name, span: spanning(first.span, name.span) };
}

function kindOf(header: Branch, path: Path, [first]: readonly Clause[]): Context['kind'] {
  if (header.has('parameters')) return 'operation';
  if (header.has('type')) return 'property';
  // Without a type, `a::b` is a class in a package or a property of a class. Only its clauses can tell.
  return path.qualifiers.length > 0 && first && HOMES[first.kind] === 'property' ? 'property' : 'class';
}

export function buildContext(header: Branch, all: readonly Clause[], diagnostics: Diagnostic[]): Context {
  const path = buildPath(header.branch('path'));
  const kind = kindOf(header, path, all);
  const selfName = optionalName(header, 'selfName');
  if (selfName && kind !== 'class') {
    fail("only the context of a class can rename 'self'", `write '${EXAMPLES[kind]}'`, selfName.span);
  }
  const subject =
    kind === 'class'
      ? { selfName, class: path }
      : { class: ownerOf(path, kind), name: path.name, type: header.optional('type', buildType) };
  const parameters = header.optional('parameters', (list) => ({ parameters: buildParameters(list) }));
  for (const clause of all) if (HOMES[clause.kind] !== kind) diagnostics.push(misplaced(clause, kind));
  const clauses = all.filter((clause) => HOMES[clause.kind] === kind);
  const span: Span = spanning(header.span, all.at(-1)?.span ?? header.span);
  return { kind, ...subject, ...parameters, clauses, span } as Context;
}
