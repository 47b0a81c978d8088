import { limitExceeded, limitOf, spend } from '../diagnostics/limits.js';
import { implies } from '../stdlib/booleans.js';
import { collect, collectNested } from '../stdlib/iterators.js';
import type { Evaluate } from '../stdlib/operation.js';
import type { Definition, Expression, Node, Variable } from '../typecheck/tree.js';
import { isRecursive } from '../typecheck/walk.js';
import { Collection, flattened } from '../values/collection.js';
import { add, isWhole, subtract, toReal } from '../values/decimal.js';
import { Instance } from '../values/instance.js';
import { combine } from '../values/logic.js';
import { remember } from '../values/remember.js';
import { areValid, type Element, invalid, type Truth, Tuple, type Value } from '../values/value.js';
import { addingUp, evaluationWithinLimits } from './costs.js';
import { Cycles } from './cycles.js';
import { Index, Sightings } from './lookup.js';
import type { Run } from './run.js';
import { WORTH_KEEPING } from './store/links.js';

/** The variables in scope, the innermost first. */
export interface Frame {
  readonly variable: Variable;
  readonly value: Value;
  readonly outer?: Frame;
  /** What has been computed for this binding of the variable. */
  memos?: Map<object, Value>;
}

export const framesFor = (variables: readonly Variable[], values: readonly Value[]): Frame | undefined =>
  variables.reduce<Frame | undefined>(
    (outer, variable, index) => ({ variable, value: values[index] ?? null, outer }),
    undefined,
  );

function frameOf(variable: Variable, innermost: Frame | undefined): Frame {
  for (let frame = innermost; frame; frame = frame.outer) if (frame.variable === variable) return frame;
  throw new Error(`variable '${variable.name}' is not in scope`);
}

const evaluations = new WeakMap<Node<'call'>, Evaluate>();
const recursive = new WeakMap<Definition, boolean>();

function applyCall(node: Node<'call'>, values: Value[]): Value {
  const { operation } = node;
  for (const [index, value] of values.entries()) {
    const admits = operation.operands[index]?.admits;
    if (value === invalid ? admits !== 'null or invalid' : value === null && !admits) return invalid;
  }
  return remember(evaluations, node, () => evaluationWithinLimits(node))(...values);
}

function evaluateCollection(node: Node<'collection'>, evaluate: (child: Expression) => Value): Value {
  const elements: Element[] = [];
  for (const item of node.items) {
    const first = evaluate(item.first);
    if (first === invalid) return invalid;
    if (!item.last) {
      elements.push(first);
      continue;
    }
    const last = evaluate(item.last);
    if (!isWhole(first) || !isWhole(last)) return invalid;
    const length = toReal(subtract(last, first)) + 1;
    if (elements.length + length > limitOf('collectionSize'))
      limitExceeded('collectionSize', `this range has more than ${limitOf('collectionSize')} elements`, node.span);
    if (length > 0) spend(length);
    for (let offset = 0; offset < length; offset++) elements.push(add(first, offset));
  }
  return (node.items.length === 1 ? Collection.ofDistinct : Collection.of)(node.collection, elements);
}

function invoke(definition: Definition, values: Value[], run: Run): Value {
  if (!areValid(values) || (!definition.isStatic && values[0] === null)) return invalid;
  const compute = () => interpret(definition.body, framesFor(definition.parameters, values), run);
  return remember(recursive, definition, () => isRecursive(definition))
    ? run.recursion.call(definition, values, compute)
    : compute();
}

function memosOf(frame: Frame): Map<object, unknown> {
  frame.memos ??= new Map();
  return frame.memos;
}

const sightingsAt = (slot: object, run: Run) =>
  remember(run.interpreted, slot, () => new Sightings()) as Sightings<Index<Element>>;

function lookUp(
  { source, variable, keys, probes, exact, slot }: Node<'lookup'>,
  frame: Frame | undefined,
  run: Run,
): Value {
  const all = interpret(source, frame, run);
  if (!(all instanceof Collection)) return invalid;
  const keysIn = (parts: readonly Expression[], at: Frame | undefined) =>
    parts.map((part) => run.interner.keyOf(interpret(part, at, run)));
  const index = remember(sightingsAt(slot, run).known, all, () => {
    const elements = all.elements.toArray();
    return new Index(
      elements,
      elements.flatMap((value) => keysIn(keys, { variable, value, outer: frame })),
      keys.length,
    );
  });
  const found = index.find(keysIn(probes, frame), exact);
  return found === invalid ? invalid : run.boxed(found, () => Collection.ofDistinct(all.kind, found), all.kind);
}

function cyclesOf({ variable, step, slot }: Node<'onCycle'>, frame: Frame | undefined, run: Run): Cycles<Element> {
  const successors = (value: Element) => {
    const next = interpret(step, { variable, value, outer: frame }, run);
    return next === invalid ? invalid : flattened([next], false).filter((each) => each !== null);
  };
  return remember(
    run.interpreted,
    slot,
    () => new Cycles((each: Element) => run.interner.keyOf(each), successors),
  ) as Cycles<Element>;
}

/** The value of an expression. This is the definition of what rules mean: every other back end must agree with it. */
export function interpret(node: Expression, frame: Frame | undefined, run: Run): Value {
  const evaluate = (child: Expression) => interpret(child, frame, run);
  spend(1);
  switch (node.kind) {
    case 'literal':
      return node.value;
    case 'variable':
      return frameOf(node.variable, frame).value;
    case 'parameter':
      return run.parameters.get(node.name) ?? null;
    case 'now':
      return run.now;
    case 'allInstances':
      return run.state.allInstances(node.class);
    case 'property': {
      const source = evaluate(node.source);
      return source instanceof Instance ? run.state.read(source, node.property) : invalid;
    }
    case 'part': {
      const source = evaluate(node.source);
      return source instanceof Tuple ? (source.parts.get(node.name) ?? null) : invalid;
    }
    case 'tuple': {
      const values = node.parts.map(([, part]) => evaluate(part));
      return areValid(values)
        ? new Tuple(new Map(node.parts.map(([name], index) => [name, values[index] ?? null])))
        : invalid;
    }
    case 'collection':
      return evaluateCollection(node, evaluate);
    case 'call': {
      const [first, ...rest] = node.operands;
      const source = first ? evaluate(first) : null;
      // Nothing can change the result then, and the conclusion may be a recursion that the premise guards.
      if (node.operation === implies && source === false) return true;
      return applyCall(node, [source, ...rest.map(evaluate)]);
    }
    case 'invoke':
      return invoke(node.definition, node.operands.map(evaluate), run);
    case 'junction':
      return combine(node.operator, node.operands, (operand) => evaluate(operand) as Truth);
    case 'if': {
      const condition = evaluate(node.condition);
      return typeof condition === 'boolean' ? evaluate(condition ? node.whenTrue : node.whenFalse) : invalid;
    }
    case 'let':
      return interpret(node.body, { variable: node.variable, value: evaluate(node.value), outer: frame }, run);
    case 'iterator': {
      const { variable, body } = node;
      const source = evaluate(node.source);
      if (!(source instanceof Collection)) return invalid;
      const { iterator } = node;
      const each = (value: Element) => interpret(body, { variable, value, outer: frame }, run);
      return iterator.evaluate(source, iterator === collect || iterator === collectNested ? addingUp(each) : each);
    }
    case 'iterate': {
      const source = evaluate(node.source);
      if (!(source instanceof Collection)) return invalid;
      return source.inOrder().reduce((total: Value, value) => {
        const outer: Frame = { variable: node.accumulator, value: total, outer: frame };
        return interpret(node.body, { variable: node.variable, value, outer }, run);
      }, evaluate(node.initial));
    }
    case 'previous':
      return interpret(node.body, frame, run.before ?? run);
    case 'isNew': {
      const source = evaluate(node.source);
      if (!(source instanceof Instance)) return source === invalid ? invalid : false;
      return !run.before?.state.existed?.(source);
    }
    case 'memo':
      return remember(node.scope ? memosOf(frameOf(node.scope, frame)) : run.interpreted, node.slot, () =>
        evaluate(node.body),
      ) as Value;
    case 'shared': {
      const value = evaluate(node.source);
      const compute = () => interpret(node.body, { variable: node.variable, value, outer: frame }, run);
      const kept = remember(run.interpreted, node.slot, () => new WeakMap()) as WeakMap<Collection, Value>;
      return value instanceof Collection && value.size >= WORTH_KEEPING ? remember(kept, value, compute) : compute();
    }
    case 'isReused': {
      const source = evaluate(node.source);
      return source instanceof Collection ? sightingsAt(node.slot, run).isReused(source, source.size) : invalid;
    }
    case 'lookup':
      return lookUp(node, frame, run);
    case 'onCycle': {
      const source = evaluate(node.source);
      return source instanceof Instance ? cyclesOf(node, frame, run).includes(source) : invalid;
    }
  }
}
