import type { Span } from '../diagnostics/span.js';
import { suggest } from '../diagnostics/suggest.js';
import { conforms } from '../model/conformance.js';
import type { Property } from '../model/metamodel.js';
import { type Type, typeName } from '../model/types.js';
import type * as ast from '../syntax/ast.js';
import { childrenOf } from '../syntax/children.js';
import { expectType } from './coercion.js';
import { modelProperty, propertyNames, sameSignature } from './features.js';
import { FAILED, type Feature, failed, reportRepeats, type Scope } from './scope.js';
import type { Definition, Variable } from './tree.js';
import { resolveType } from './type-names.js';

type OperationContext = Extract<ast.Context, { kind: 'operation' }>;
type PropertyContext = Extract<ast.Context, { kind: 'property' }>;

/** A context with its class resolved and `self` in scope. */
export interface OpenContext<Syntax extends ast.Context = ast.Context> {
  readonly syntax: Syntax;
  readonly self: Variable;
  readonly scope: Scope;
  /** Of an operation. */
  readonly parameters: readonly Variable[];
  /** Of an operation or a property, where it is written. */
  readonly type?: Type;
}

interface Declared {
  readonly name: ast.Name;
  readonly isStatic: boolean;
  readonly parameters?: readonly Variable[];
  readonly type?: Type;
  readonly body?: ast.Expression;
}

export function declareParameters(declarations: readonly ast.Declaration[], scope: Scope): Variable[] {
  reportRepeats(declarations, scope);
  return declarations.map(({ name, type }) => ({
    name: name.text,
    type: type
      ? resolveType(type, scope)
      : scope.error(name.span, `'${name.text}' needs a type`, `write ${name.text} : Integer, for example`).type,
  }));
}

const dependsOnTheCall = (node: ast.Expression): boolean =>
  isResult(node) ||
  ((node.kind === 'name' || node.kind === 'call') && (node.atPre || node.path.name.text === 'oclIsNew')) ||
  childrenOf(node).some(dependsOnTheCall);

const isResult = (node: ast.Expression) => node.kind === 'name' && !node.via && node.path.name.text === 'result';

/** The `e` of `result = e`, if that can be worked out without the call. */
function resultIn(node: ast.Expression): ast.Expression | undefined {
  return node.kind === 'binary' && node.operator === '=' && isResult(node.left) && !dependsOnTheCall(node.right)
    ? node.right
    : undefined;
}

/** Collects what the rules define, so that any rule or definition can use any other, in any order. */
export class Declarations {
  readonly features: Feature[] = [];
  /** Model properties that `derive:` computes, so the data need not have them. */
  readonly derived = new Set<Property>();
  private readonly spans = new Map<Feature, Span>();
  private readonly bodies: (() => void)[] = [];

  private add({ self, scope }: OpenContext, { name, isStatic, parameters, type, body }: Declared): void {
    const all = [...(isStatic ? [] : [self]), ...(parameters ?? [])];
    const definition: Definition | undefined = body && {
      name: name.text,
      parameters: all,
      isStatic,
      body: failed(body.span),
    };
    const inner = (isStatic ? scope.withoutVariables() : scope).withVariables(parameters ?? []);
    let state: 'waiting' | 'checking' | 'done' = 'waiting';
    const checkBody = () => {
      if (state !== 'waiting' || !body || !definition) return;
      state = 'checking';
      const checked = inner.check(body);
      definition.body = type ? expectType(checked, type, `'${name.text}'`, inner) : checked;
      state = 'done';
    };
    const feature: Feature = {
      owner: self.type,
      name: name.text,
      isStatic,
      parameterTypes: parameters?.map((parameter) => parameter.type),
      definition,
      type() {
        if (!type) checkBody();
        return type ?? (state === 'done' ? definition?.body.type : undefined);
      },
    };
    const earlier = this.features.find(
      (other) => typeName(other.owner) === typeName(self.type) && sameSignature(other, feature),
    );
    if (earlier?.definition && definition) {
      scope.error(name.span, `'${name.text}' is already defined for ${typeName(self.type)}`, 'remove or rename one');
    } else if (!earlier || definition) {
      this.features.splice(earlier ? this.features.indexOf(earlier) : Infinity, 1, feature);
      this.spans.set(feature, name.span);
      this.bodies.push(checkBody);
    }
  }

  addDefinition(context: OpenContext, clause: ast.DefinitionClause): void {
    const { self, scope } = context;
    const { name, isStatic, body } = clause;
    if (!clause.parameters && modelProperty(self.type, name.text, false)) {
      const owner = typeName(self.type);
      scope.error(
        name.span,
        `${owner} already has a property '${name.text}'`,
        `rename it, or write context ${owner}::${name.text} derive: …`,
      );
      return;
    }
    const parameters = clause.parameters && declareParameters(clause.parameters, scope);
    this.add(context, { name, isStatic, parameters, type: clause.type && resolveType(clause.type, scope), body });
  }

  addProperty(context: OpenContext<PropertyContext>): void {
    const { syntax, self, scope } = context;
    const { name } = syntax;
    const stored = modelProperty(self.type, name.text, scope.globals.model.inferred);
    const type = stored?.type ?? context.type;
    if (stored && context.type && context.type !== FAILED && !conforms(stored.type, context.type)) {
      scope.error(name.span, `in the model '${name.text}' is ${typeName(stored.type)}, not ${typeName(context.type)}`);
    }
    for (const { kind, body } of syntax.clauses) {
      if (kind === 'derive' && type) {
        if (stored && typeName(self.type) === stored.owner.name) this.derived.add(stored);
        this.add(context, { name: { ...name, text: stored?.name ?? name.text }, isStatic: false, type, body });
      } else if (stored) {
        this.bodies.push(() => expectType(scope.check(body), stored.type, `'${name.text}'`, scope));
      } else {
        scope.error(
          name.span,
          `${typeName(self.type)} has no property '${name.text}'`,
          suggest(name.text, propertyNames(self.type, scope.globals)),
        );
      }
    }
  }

  addOperation(context: OpenContext<OperationContext>): void {
    const { syntax, parameters, type } = context;
    const declared = { name: syntax.name, isStatic: false, parameters, type };
    const bodies = syntax.clauses.filter(({ kind }) => kind === 'body');
    for (const { body } of bodies) this.add(context, { ...declared, body: resultIn(body) ?? body });
    if (bodies.length === 0) this.add(context, declared);
  }

  /** Comes after all `addOperation` calls, since a `body:` anywhere wins over a postcondition. */
  addBodyFromPostcondition(context: OpenContext<OperationContext>): void {
    const { syntax, parameters, type } = context;
    const [body] = syntax.clauses.flatMap((clause) => (clause.kind === 'post' && resultIn(clause.body)) || []);
    if (body && !this.operationOf(context)?.definition)
      this.add(context, { name: syntax.name, isStatic: false, parameters, type, body });
  }

  operationOf({ syntax, self, parameters }: OpenContext<OperationContext>): Feature | undefined {
    const signature = parameters.map(({ type }) => typeName(type)).join();
    return this.features.find(
      ({ owner, name, parameterTypes }) =>
        typeName(owner) === typeName(self.type) &&
        name === syntax.name.text &&
        parameterTypes?.map(typeName).join() === signature,
    );
  }

  checkBodies(scope: Scope): void {
    for (const checkBody of this.bodies) checkBody();
    for (const [feature, span] of this.spans) {
      const own = feature.type();
      const expected = this.features
        .filter((other) => other !== feature && sameSignature(other, feature) && conforms(feature.owner, other.owner))
        .map((inherited) => inherited.type())
        .find((type) => own && type && type !== FAILED && !conforms(own, type));
      if (own && expected) {
        scope.error(
          span,
          `'${feature.name}' is ${typeName(own)} here, but ${typeName(expected)} where it is inherited from`,
        );
      }
    }
  }
}
