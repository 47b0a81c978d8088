import type { Diagnostic } from '../diagnostics/diagnostic.js';
import { locate, type Span } from '../diagnostics/span.js';
import { suggest } from '../diagnostics/suggest.js';
import type { ModelClass, Property } from '../model/metamodel.js';
import { BOOLEAN, instanceOf, OCL_ANY, typeName } from '../model/types.js';
import type * as ast from '../syntax/ast.js';
import { checkConstraint, checkRule } from './clauses.js';
import { Declarations, declareParameters, type OpenContext } from './declarations.js';
import { checkAs, globalScope } from './expressions.js';
import { warnOfIdleTests, warnOfUnguardedNulls } from './likely-mistakes.js';
import { ambiguity, packageOf } from './packages.js';
import type { Condition, Rule } from './program.js';
import type { Globals, Scope } from './scope.js';
import type { Expression, Variable } from './tree.js';
import { findTypeAt, resolveType } from './type-names.js';

export interface Program {
  readonly globals: Globals;
  readonly rules: readonly Rule[];
  readonly conditions: readonly Condition[];
  /** Model properties that are computed, so the data need not have them. */
  readonly derived: ReadonlySet<Property>;
}

const withSelf = (scope: Scope, self: Variable) => scope.with({ name: 'self', variable: self, implicit: 'always' });

function open(syntax: ast.Context, { globals, diagnostics }: Scope): OpenContext[] {
  const { model } = globals;
  const { text, span } = syntax.class.name;
  const type = findTypeAt(syntax.class, { ...globals, package: syntax.package });
  const outer = globalScope({ ...globals, package: packageOf(syntax, type) }, diagnostics);
  if (!type) {
    if (!ambiguity(syntax.class.name, outer))
      outer.error(span, `unknown class '${text}'`, suggest(text, model.classes.keys()) ?? 'the model has no classes');
    return [];
  }
  const self = { name: 'self', type };
  const scope = withSelf(outer, self);
  if (syntax.kind === 'class') {
    return [
      {
        syntax,
        self,
        parameters: [],
        scope: syntax.selfName ? scope.with({ name: syntax.selfName.text, variable: self }) : scope,
      },
    ];
  }
  const parameters = syntax.kind === 'operation' ? declareParameters(syntax.parameters, scope) : [];
  return [{ syntax, self, scope, parameters, type: syntax.type && resolveType(syntax.type, scope) }];
}

const ofKind = <Kind extends ast.Context['kind']>(contexts: OpenContext[], kind: Kind) =>
  contexts.filter(
    (context): context is OpenContext<Extract<ast.Context, { kind: Kind }>> => context.syntax.kind === kind,
  );

/** Gives each rule its full name, numbering the unnamed ones of each kind. */
class RuleNames {
  private readonly taken = new Map<string, Span>();

  claim(prefix: string, clause: ast.RuleClause | ast.FeatureClause<string>, scope: Scope): string {
    let name = `${prefix}::${clause.name?.text}`;
    for (let count = 1; !clause.name && (count === 1 || this.taken.has(name)); count++)
      name = `${prefix}::${clause.kind}${count}`;
    const earlier = this.taken.get(name);
    if (earlier) {
      const hint = `rename this one or the one at ${earlier.source.file}:${locate(earlier).line}`;
      scope.error(clause.name?.span ?? clause.span, `there are two rules called ${name}`, hint);
    }
    this.taken.set(name, clause.span);
    return name;
  }
}

function classOf({ self, scope }: OpenContext, clause: { readonly span: Span }): ModelClass | undefined {
  if (self.type.kind === 'class') return self.type.class;
  scope.error(
    clause.span,
    `${typeName(self.type)} is not a class, so it has no objects to check`,
    'only def: can stand in this context',
  );
  return undefined;
}

function checkRules(contexts: OpenContext[], names: RuleNames): Rule[] {
  return ofKind(contexts, 'class').flatMap((open) =>
    open.syntax.clauses.flatMap((clause) => {
      const { self, scope } = open;
      const context = clause.kind === 'def' ? undefined : classOf(open, clause);
      if (clause.kind === 'def' || !context) return [];
      const name = names.claim(context.name, clause, scope);
      const rule = checkRule(clause, checkConstraint(clause, { name, context, self }, scope), scope);
      if (rule.kind === 'inv' || rule.kind === 'check') warnOfIdleTests(rule.body, scope);
      if (rule.kind === 'inv') warnOfUnguardedNulls(rule.body, scope);
      return [rule];
    }),
  );
}

function checkConditions(contexts: OpenContext[], declarations: Declarations, names: RuleNames): Condition[] {
  return ofKind(contexts, 'operation').flatMap((open) =>
    open.syntax.clauses.flatMap((clause) => {
      const { self, parameters, syntax } = open;
      const context = clause.kind === 'body' ? undefined : classOf(open, clause);
      if (clause.kind === 'body' || !context) return [];
      const result = { name: 'result', type: open.type ?? declarations.operationOf(open)?.type() ?? OCL_ANY };
      const before = open.scope.withVariables(parameters);
      const scope = clause.kind === 'post' ? before.withVariables([result]).afterCall() : before;
      const operation = syntax.name.text;
      const name = names.claim(`${context.name}::${operation}`, clause, scope);
      const body = checkAs(clause.body, BOOLEAN, 'a condition', scope);
      return [
        {
          ...checkConstraint(clause, { name, context, self }, scope),
          kind: clause.kind,
          operation,
          parameters,
          result,
          body,
        },
      ];
    }),
  );
}

/** Resolves and type-checks all contexts as one whole, adding what is wrong or doubtful to `diagnostics`. */
export function checkProgram(
  syntax: readonly ast.Context[],
  given: Omit<Globals, 'features'>,
  diagnostics: Diagnostic[],
): Program {
  const declarations = new Declarations();
  const globals = { ...given, features: declarations.features };
  const scope = globalScope(globals, diagnostics);
  const contexts = syntax.flatMap((context) => open(context, scope));
  for (const context of ofKind(contexts, 'class')) {
    for (const clause of context.syntax.clauses) if (clause.kind === 'def') declarations.addDefinition(context, clause);
  }
  for (const context of ofKind(contexts, 'property')) declarations.addProperty(context);
  for (const context of ofKind(contexts, 'operation')) declarations.addOperation(context);
  for (const context of ofKind(contexts, 'operation')) declarations.addBodyFromPostcondition(context);
  declarations.checkBodies(scope);
  for (const { definition } of declarations.features) if (definition) warnOfIdleTests(definition.body, scope);
  const names = new RuleNames();
  const rules = checkRules(contexts, names);
  const properties = [...given.model.classes.values()].flatMap((each) => [...each.properties.values()]);
  const derived = new Set([...declarations.derived, ...properties.filter((property) => property.derived)]);
  return { globals, rules, conditions: checkConditions(contexts, declarations, names), derived };
}

/** Checks an expression that stands alone, with a `self` if there is a class. */
export function checkQuery(
  syntax: ast.Expression,
  context: ModelClass | undefined,
  globals: Globals,
  diagnostics: Diagnostic[],
): { self?: Variable; body: Expression } {
  const self = context && { name: 'self', type: instanceOf(context) };
  const outer = globalScope(globals, diagnostics);
  const body = (self ? withSelf(outer, self) : outer).check(syntax);
  warnOfIdleTests(body, outer);
  return { self, body };
}
