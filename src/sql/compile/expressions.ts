import { DIALECT_TITLES } from '../../code/dialects.js';
import { withLimitsAt } from '../../diagnostics/limits.js';
import { interpret } from '../../memory/interpreter.js';
import { Run } from '../../memory/run.js';
import { Store } from '../../memory/store/store.js';
import { metamodelOf } from '../../model/define.js';
import { BOOLEAN, elementOf } from '../../model/types.js';
import { uniquenessBySize } from '../../plan/shapes.js';
import { closure } from '../../stdlib/iterators.js';
import { reference } from '../../typecheck/build.js';
import type { Expression, Node, Variable } from '../../typecheck/tree.js';
import { freeVariables, isRecursive, nodesReachedFrom } from '../../typecheck/walk.js';
import { remember } from '../../values/remember.js';
import { Refusal, refuse } from '../dialects/dialect.js';
import { translateCall } from './calls.js';
import { choose, concatenated, conformed, invalidIf, isNothing, nothing } from './choice.js';
import { justOne, rowsOf } from './collection-parts.js';
import { any, FALSE } from './conditions.js';
import { constantTerm } from './constants.js';
import { ITERATIONS } from './iterators.js';
import { junction } from './logic.js';
import { pairsAsUniqueness } from './pairs.js';
import { allInstances, readProperty } from './properties.js';
import { PlacedRefusal } from './refusals.js';
import { opened } from './rows.js';
import type { Target } from './target.js';
import { anyInvalid, assumedValid, DEFINED, INVALID_STATE, invalidWhen, type Term, type Truth } from './terms.js';

export type Environment = ReadonlyMap<Variable, Term>;

const NEEDS_DATA = ['allInstances', 'property', 'parameter', 'now', 'previous', 'isNew'];
const constancy = new WeakMap<Expression, boolean>();

const isConstant = (node: Expression) =>
  remember(
    constancy,
    node,
    () => freeVariables(node).size === 0 && [...nodesReachedFrom(node)].every(({ kind }) => !NEEDS_DATA.includes(kind)),
  );

const runWithoutData = () =>
  new Run(new Store(metamodelOf({ classes: {} }), { objects: {} }), { parameters: new Map() });

function constructIn(node: Expression): string {
  if (node.kind === 'call') return `'${node.operation.name}'`;
  if (node.kind === 'iterator') return `'${node.iterator.name}'`;
  if (node.kind === 'invoke' || node.kind === 'property')
    return `'${node.kind === 'invoke' ? node.definition.name : node.property.name}'`;
  return node.kind === 'iterate' ? "'iterate'" : 'this expression';
}

/** Parts of a term are compiled when they are asked for, so a refusal from there is placed as it passes. */
function placing<Result>(node: Expression, target: Target, compute: () => Result): Result {
  try {
    return compute();
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    throw new PlacedRefusal(
      `${DIALECT_TITLES[target.dialect.name]} can't do ${constructIn(node)} exactly: ${error.message}`,
      node.span,
    );
  }
}

function placed(term: Term, node: Expression, target: Target): Term {
  const here =
    <Given extends unknown[], Result>(compute: (...given: Given) => Result) =>
    (...given: Given) =>
      placing(node, target, () => compute(...given));
  const state = { isUndefined: here(term.isUndefined), isInvalid: here(term.isInvalid) };
  if (term.kind === 'truth')
    return { ...term, ...state, isTrue: here(term.isTrue), isFalse: here(term.isFalse), value: here(term.value) };
  return term.kind === 'rows' ? { ...term, ...state, branches: term.branches.map(here) } : { ...term, ...state };
}

function translateInvoke(
  { definition, operands, type }: Node<'invoke'>,
  environment: Environment,
  target: Target,
): Term {
  if (isRecursive(definition)) refuse('it calls itself; closure can often say the same');
  const terms = operands.map((operand, index) =>
    conformed(translate(operand, environment, target), definition.parameters[index]?.type ?? operand.type, target),
  );
  const isUnfit = any(
    terms.map((term, index) => (index === 0 && !definition.isStatic ? term.isUndefined() : term.isInvalid())),
  );
  const inner = new Map(definition.parameters.map((parameter, index) => [parameter, terms[index] as Term]));
  return invalidIf(isUnfit, translate(definition.body, inner, target), type, target);
}

function translateIterator(node: Node<'iterator'>, environment: Environment, target: Target): Term {
  const { iterator, variable, type } = node;
  const source = translate(node.source, environment, target);
  if (source.kind !== 'rows' || isNothing(source)) return nothing(type, INVALID_STATE, target);
  if (iterator === closure && [...freeVariables(node.body)].some((free) => free !== variable))
    refuse('its body must read nothing but its own variable');
  const elements = { name: '', type: node.source.type };
  const grouped = pairsAsUniqueness(node, reference(elements, node.source.span));
  if (grouped && source.branches.every((branch) => !opened(branch, target).row.element.mayBeNull())) {
    const quicker = translate(grouped, new Map(environment).set(elements, { ...source, ...DEFINED }), target);
    if (quicker.isUndefined() === FALSE) return invalidIf(source.isUndefined(), quicker, type, target);
  }
  const bodyType = iterator.body.label === 'Boolean' ? BOOLEAN : node.body.type;
  const body = (element: Term) =>
    conformed(
      translate(node.body, new Map(environment).set(variable, conformed(element, variable.type, target)), target),
      bodyType,
      target,
    );
  const result =
    ITERATIONS.get(iterator)?.({ source: { ...source, ...DEFINED }, body, type, target }) ??
    refuse('it has no translation');
  return invalidIf(source.isUndefined(), result, type, target);
}

function translateNode(node: Expression, environment: Environment, target: Target): Term {
  const { type } = node;
  const { parameters, now, keepsConstants } = target.options;
  const child = (inner: Expression, wanted = inner.type) =>
    conformed(translate(inner, environment, target), wanted, target);
  const isRange = node.kind === 'collection' && node.items.some(({ last }) => last);
  if (node.kind === 'literal') return constantTerm(node.value, type, false, target);
  if ((!keepsConstants || isRange) && isConstant(node))
    return constantTerm(
      withLimitsAt(node.span, () => interpret(node, undefined, runWithoutData())),
      type,
      false,
      target,
    );
  switch (node.kind) {
    case 'variable':
      return environment.get(node.variable) ?? refuse('its variable is out of reach');
    case 'parameter':
      return constantTerm(
        parameters?.get(node.name) ??
          (parameters?.has(node.name) ? null : refuse(`the parameter '${node.name}' has no value`)),
        type,
        true,
        target,
      );
    case 'now':
      return constantTerm(now ?? refuse('its value changes without any write'), type, true, target);
    case 'allInstances':
      return allInstances(node.class);
    case 'property': {
      const source = child(node.source);
      return source.kind === 'entity' && !isNothing(source)
        ? readProperty(source, node.property, target)
        : nothing(type, INVALID_STATE, target);
    }
    case 'part': {
      const source = child(node.source);
      const part = source.kind === 'parts' ? source.parts.get(node.name) : undefined;
      return part ? invalidIf(source.isUndefined(), part, type, target) : nothing(type, INVALID_STATE, target);
    }
    case 'tuple': {
      const parts = node.parts.map(
        ([name, part]) => [name, child(part, (type.kind === 'tuple' && type.parts.get(name)) || part.type)] as const,
      );
      return {
        kind: 'parts',
        parts: new Map(parts.map(([name, part]) => [name, assumedValid(part)])),
        ...invalidWhen(() => anyInvalid(parts.map(([, part]) => part))),
      };
    }
    case 'collection': {
      if (isRange) refuse('the ends of a range must be constant');
      const items = node.items.map(({ first }) => child(first, elementOf(type)));
      return {
        ...rowsOf(type, concatenated(...items.map((item) => [justOne(item)])), items.length > 1),
        ...invalidWhen(() => anyInvalid(items)),
      };
    }
    case 'call': {
      const values = node.operands.filter((operand) => operand.type.kind !== 'OclType' || node.operation.compares);
      return translateCall({
        operation: node.operation,
        terms: values.map((operand) => child(operand)),
        types: node.operands.map((operand) => operand.type),
        type,
        target,
      });
    }
    case 'invoke':
      return translateInvoke(node, environment, target);
    case 'junction':
      return junction(
        node.operator,
        node.operands.map((operand) => child(operand, BOOLEAN) as Truth),
      );
    case 'if': {
      const condition = child(node.condition, BOOLEAN) as Truth;
      return invalidIf(
        condition.isUndefined(),
        choose(condition.isTrue(), child(node.whenTrue, type), child(node.whenFalse, type), target),
        type,
        target,
      );
    }
    case 'let':
      return translate(
        node.body,
        new Map(environment).set(node.variable, child(node.value, node.variable.type)),
        target,
      );
    case 'iterator':
      return translateIterator(node, environment, target);
    case 'iterate':
      return refuse('it is a loop; sum, collect or closure can often say the same');
    default:
      return refuse('it has a meaning only in memory');
  }
}

/**
 * An expression as SQL, given terms for its variables.
 * @throws PlacedRefusal, also later from the term's own functions.
 */
export function translate(written: Expression, environment: Environment, target: Target): Term {
  const node = uniquenessBySize(written) ?? written;
  return placed(
    placing(node, target, () => translateNode(node, environment, target)),
    node,
    target,
  );
}
