import { BOOLEAN, INTEGER, typeName } from '../model/types.js';
import { oclAsSet, oclIsInvalid } from '../stdlib/any.js';
import { difference, excluding } from '../stdlib/collection-algebra.js';
import { count, excludes, includes, size } from '../stdlib/collection-queries.js';
import { differs, equals, greater } from '../stdlib/comparisons.js';
import { counterexample, witness } from '../stdlib/internal.js';
import { any, collect, exists, forAll, one, reject, select } from '../stdlib/iterators.js';
import * as build from '../typecheck/build.js';
import type { Expression, Node, Variable } from '../typecheck/tree.js';
import { isRecursive, mapChildren, nodesReachedFrom, substitute } from '../typecheck/walk.js';
import { invalid } from '../values/value.js';
import { clausesOf, sidesOf } from './logic.js';
import { isSingle, operandsOf, uniquenessBySize } from './shapes.js';

const LARGEST_INLINED = 80;

/** The value of the body for which an iterator passes over an element. */
export const PASSED_OVER_WHEN = new Map([
  ...[forAll, counterexample, reject].map((iterator) => [iterator, true] as const),
  ...[exists, witness, select, one, any].map((iterator) => [iterator, false] as const),
]);

/** Brings spellings that mean the same to one form. Every variable that the result binds is new, and bound once. */
class Simplifier {
  /** Variables that are neither null nor invalid. */
  private readonly defined: Set<Variable>;

  constructor(defined: readonly Variable[]) {
    this.defined = new Set(defined);
  }

  private isDefined(node: Expression): boolean {
    return node.kind === 'variable'
      ? this.defined.has(node.variable)
      : node.kind === 'literal' && node.value !== null && node.value !== invalid;
  }

  private hasNoNulls(node: Expression): boolean {
    if (node.kind === 'property') return node.property.target !== undefined;
    if (node.kind === 'iterator')
      return (node.iterator === select || node.iterator === reject) && this.hasNoNulls(node.source);
    const [rest] = operandsOf(node, excluding);
    return (
      node.kind === 'allInstances' ||
      operandsOf(node, oclAsSet).length > 0 ||
      (rest !== undefined && this.hasNoNulls(rest))
    );
  }

  visit(node: Expression, names: ReadonlyMap<Variable, Expression>): Expression {
    if (node.kind === 'variable') return { ...(names.get(node.variable) ?? node), span: node.span };
    const renamed = (...pairs: (readonly [Variable, Expression])[]) => new Map([...names, ...pairs]);
    const fresh = (variable: Variable) => {
      const copy = { ...variable };
      return [copy, [variable, build.reference(copy, node.span)]] as const;
    };
    if (node.kind === 'let') {
      const value = this.visit(node.value, names);
      const isAlias =
        (value.kind === 'variable' || value.kind === 'literal') &&
        typeName(value.type) === typeName(node.variable.type);
      if (isAlias) return this.visit(node.body, renamed([node.variable, { ...value, type: node.variable.type }]));
      const [variable, name] = fresh(node.variable);
      return { ...node, variable, value, body: this.visit(node.body, renamed(name)) };
    }
    if (node.kind === 'iterator') {
      const source = this.visit(node.source, names);
      const [variable, name] = fresh(node.variable);
      if (this.hasNoNulls(source)) this.defined.add(variable);
      return this.iteration({ ...node, source, variable, body: this.visit(node.body, renamed(name)) });
    }
    if (node.kind === 'iterate') {
      const [[variable, name], [accumulator, total]] = [fresh(node.variable), fresh(node.accumulator)];
      const [source, initial] = [this.visit(node.source, names), this.visit(node.initial, names)];
      return { ...node, source, initial, variable, accumulator, body: this.visit(node.body, renamed(name, total)) };
    }
    const mapped = mapChildren(node, (child) => this.visit(child, names));
    if (mapped.kind === 'invoke') return this.inlined(mapped);
    return mapped.kind === 'call' ? (uniquenessBySize(mapped) ?? this.call(mapped)) : mapped;
  }

  private inlined(node: Node<'invoke'>): Expression {
    const { definition, operands } = node;
    const { body, parameters } = definition;
    const isSmall = nodesReachedFrom(body).size <= LARGEST_INLINED;
    if (
      !isSmall ||
      isRecursive(definition) ||
      typeName(body.type) !== typeName(node.type) ||
      !operands.every((each) => this.isDefined(each))
    )
      return node;
    // The parameters get their values at once, since an operand may mention one of them: `self`.
    const copies = parameters.map((parameter) => ({ ...parameter }));
    const renamed = parameters.reduce(
      (inner, parameter, index) => substitute(inner, parameter, build.reference(copies[index] ?? parameter, node.span)),
      body,
    );
    for (const copy of copies) this.defined.add(copy);
    const bound = operands.reduce(
      (inner, operand, index) => build.binding(copies[index] as Variable, operand, inner),
      renamed,
    );
    return this.visit(bound, new Map());
  }

  /** `xs->excluding(self)->forAll(…)` moves the exclusion into the body, so that the source is the same each time. */
  private iteration(node: Node<'iterator'>): Expression {
    const { iterator, variable, body, span } = node;
    const passedOverWhen = PASSED_OVER_WHEN.get(iterator);
    if (passedOverWhen === undefined) return node;
    const [source, excluded] = operandsOf(node.source, excluding);
    if (source && excluded && this.isDefined(excluded)) {
      const test = build.call(passedOverWhen ? equals : differs, [build.reference(variable, span), excluded]);
      return this.iteration({
        ...node,
        source,
        body: build.junction(passedOverWhen ? 'or' : 'and', [test, body], span),
      });
    }
    const [only, ...others] = iterator === select || iterator === reject ? clausesOf(body, passedOverWhen) : [];
    const [own, other] = (only?.settlesWhen && others.length === 0 && sidesOf(only, variable)) || [];
    return own?.kind === 'variable' && other && this.isDefined(other)
      ? build.call(excluding, [node.source, other], span)
      : node;
  }

  private call(node: Node<'call'>): Expression {
    const {
      operation,
      operands: [source, argument],
      span,
    } = node;
    if (!source || !argument) return node;
    const [item, ...others] = operation === difference && argument.kind === 'collection' ? argument.items : [];
    if (item && !item.last && others.length === 0) return build.call(excluding, [source, item.first], span);
    if (![includes, excludes, count].includes(operation) || source.kind !== 'iterator' || source.iterator !== collect)
      return node;
    if (!isSingle(source.body) || operandsOf(source.source, excluding).length === 0) return node;
    // `others.key->excludes(key)` counts matches, which an index can do.
    return build.withValue(argument, (wanted) => {
      const matching = build.iteration(
        select,
        source.source,
        source.variable,
        build.call(equals, [source.body, wanted]),
      );
      const matches = build.call(size, [this.iteration(matching)]);
      const answer =
        operation === count
          ? matches
          : build.call(operation === includes ? greater : equals, [matches, build.literal(0, INTEGER, span)]);
      return build.conditional(
        build.call(oclIsInvalid, [wanted]),
        build.literal(invalid, operation === count ? INTEGER : BOOLEAN, span),
        answer,
        span,
      );
    });
  }
}

export const simplify = (node: Expression, defined: readonly Variable[]): Expression =>
  new Simplifier(defined).visit(node, new Map());
