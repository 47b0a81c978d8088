import { spellingOf } from '../../grammar/tokens.js';
import type { Span } from '../diagnostics/span.js';
import type { DefinitionClause, Expression, FeatureClause, RuleClause } from './ast.js';
import { buildExpression } from './build-expression.js';
import { buildName, buildParameters, buildType, optionalName } from './build-type.js';
import type { Branch } from './cst.js';

export type Clause =
  RuleClause | DefinitionClause | FeatureClause<'init' | 'derive'> | FeatureClause<'pre' | 'post' | 'body'>;

const inner = (branch: Branch): Expression => buildExpression(branch.branch('expression'));

const definition = (head: Branch, body: Expression, span: Span): DefinitionClause => ({
  kind: 'def',
  isStatic: head.has("'static'"),
  name: buildName(head.leaf('Name')),
  parameters: head.optional('parameters', buildParameters),
  type: head.optional('type', buildType),
  body,
  span,
});

/** Stands in for a definition whose body has an error, so that its uses aren't reported as unknown names too. */
export const buildEmptyDefinition = (head: Branch): DefinitionClause =>
  definition(head, { kind: 'invalid', span: head.span }, head.span);

export function buildClause(section: Branch): Clause {
  if (section.rule === 'definition') return definition(section.branch('definitionHead'), inner(section), section.span);
  const clause = section.has('clause') ? section.branch('clause') : section;
  const heading = clause.branch('heading');
  const named = {
    name: optionalName(heading, 'Name'),
    message: heading.optional('parenthesized', inner),
    warning: section.has("'@warning'"),
    span: section.span,
  };
  const part = (label: string) => buildExpression(clause.branch(label));
  const keyed = () => ({
    ...named,
    keys: clause.branches('expression').map(buildExpression),
    deferred: clause.has("'deferred'"),
  });
  switch (clause.rule) {
    case 'unique':
      return { kind: 'unique', ...keyed(), where: clause.optional('where', inner), nullsEqual: clause.has("'nulls'") };
    case 'distinct':
      return { kind: 'distinct', collection: part('collection'), ...keyed() };
    case 'disjoint':
      return {
        kind: 'disjoint',
        start: part('start'),
        end: part('end'),
        ...keyed(),
        where: clause.optional('where', inner),
      };
    default: {
      const kind = spellingOf(clause.leaf('keyword').token) as Exclude<
        Clause['kind'],
        'def' | 'unique' | 'distinct' | 'disjoint'
      >;
      return { kind, ...named, body: inner(clause) };
    }
  }
}
