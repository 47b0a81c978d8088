import { commas, js } from '../../code/javascript.js';
import { elementOf, isUnique } from '../../model/types.js';
import type { Definition, Expression, Node } from '../../typecheck/tree.js';
import { freeVariables, isRecursive } from '../../typecheck/walk.js';
import { type Element, invalid, Tuple, type Value } from '../../values/value.js';
import { framesFor, interpret } from '../interpreter.js';
import type { Run } from '../run.js';
import { isReference } from '../store/discovery.js';
import { readAttribute } from './attributes.js';
import { emitCall } from './calls.js';
import { deduplicated } from './collections.js';
import { emitIterate, emitIterator, foldTruth } from './iterators.js';
import { emitIsReused, emitLookup, emitMemo, emitOnCycle, emitShared } from './planned.js';
import { readReference } from './references.js';
import type { Exit, Operand, Writer } from './writer.js';

/** Hands an expression to the interpreter, which knows everything. */
function delegate(node: Expression, exit: Exit, writer: Writer): Operand {
  const variables = [...freeVariables(node)];
  const evaluate = (run: Run, ...values: Value[]) => interpret(node, framesFor(variables, values), run);
  const values = [writer.run, ...variables.map((variable) => writer.boxed(writer.bound(variable)))];
  return writer.checked(
    writer.unboxed(js`${writer.constant(evaluate)}(${commas(values)})`, node.type),
    node.type,
    exit,
  );
}

function emitLiteral({ value, type }: Node<'literal'>, exit: Exit, writer: Writer): Operand {
  if (value === invalid) writer.add(exit);
  if (value === invalid || value === null) return { code: writer.script.let(js`null`), type, mayBeNull: true };
  const isPrimitive = typeof value === 'string' || typeof value === 'number' || typeof value === 'boolean';
  return {
    code: isPrimitive ? js`(${value})` : writer.script.let(writer.unboxed(writer.constant(value), type)),
    type,
    mayBeNull: false,
  };
}

function emitCollection({ items, collection, type }: Node<'collection'>, exit: Exit, writer: Writer): Operand {
  const elements = items.map(({ first }) => writer.converted(writer.emit(first, exit), elementOf(type)).code);
  const array = writer.value(js`[${commas(elements)}]`, type);
  if (!isUnique(collection) || items.length < 2) return array;
  return deduplicated(
    (take) => writer.loop(array.code, (code) => take({ code, type: elementOf(type), mayBeNull: true })),
    type,
    writer,
  );
}

function emitTuple({ parts, type }: Node<'tuple'>, exit: Exit, writer: Writer): Operand {
  const make = (...values: Element[]) =>
    new Tuple(new Map(parts.map(([name], index) => [name, values[index] ?? null])));
  return writer.value(
    js`${writer.constant(make)}(${commas(parts.map(([, part]) => writer.boxed(writer.emit(part, exit))))})`,
    type,
  );
}

function functionFor(definition: Definition, writer: Writer) {
  let name = writer.functions.get(definition);
  if (name) return name;
  name = writer.script.name();
  writer.functions.set(definition, name);
  const { parameters, body } = definition;
  const values = parameters.map(({ type }) => ({ code: writer.script.name(), type, mayBeNull: true }));
  writer.function(
    name,
    values.map(({ code }) => code),
    () =>
      writer.bindAll(parameters, values, false, () =>
        writer.add(js`return ${writer.emit(body, js`return ${writer.invalid};`).code};`),
      ),
  );
  return name;
}

function emitInvoke({ definition, operands, type }: Node<'invoke'>, exit: Exit, writer: Writer): Operand {
  const values = operands.map((operand, index) => {
    const value = index === 0 && !definition.isStatic ? writer.defined(operand, exit) : writer.emit(operand, exit);
    return writer.converted(value, definition.parameters[index]?.type ?? operand.type).code;
  });
  const result = js`${functionFor(definition, writer)}(${commas([writer.run, ...values])})`;
  return writer.converted(writer.checked(result, definition.body.type, exit), type);
}

function emitJunction({ operator, operands, type }: Node<'junction'>, exit: Exit, writer: Writer): Operand {
  const deciding = operator === 'or';
  const result = writer.script.let(js`${!deciding}`);
  writer.script.labelled((decided) => {
    for (const operand of operands) foldTruth(result, operand, deciding, decided, writer);
  });
  return writer.checked(result, type, exit);
}

function emitIf({ condition, whenTrue, whenFalse, type }: Node<'if'>, exit: Exit, writer: Writer): Operand {
  const test = writer.defined(condition, exit).code;
  const code = writer.script.let();
  const branch = (node: Expression) => () =>
    writer.add(js`${code} = ${writer.converted(writer.emit(node, exit), type).code};`);
  writer.script.block(js`if (${test})`, branch(whenTrue));
  writer.script.block(js`else`, branch(whenFalse));
  return { code, type, mayBeNull: true };
}

function emitOwnKind(node: Expression, exit: Exit, writer: Writer): Operand | undefined {
  const { type } = node;
  switch (node.kind) {
    case 'literal':
      return emitLiteral(node, exit, writer);
    case 'variable': {
      const bound = writer.bound(node.variable);
      if (bound.mayBeInvalid) writer.add(js`if (${bound.code} === ${writer.invalid}) ${exit}`);
      return bound;
    }
    case 'allInstances':
      return writer.value(js`${writer.run}.store.population.distinctExtent(${writer.constant(node.class)})`, type);
    case 'property': {
      const { code } = writer.defined(node.source, exit);
      return isReference(node.property)
        ? readReference(code, node.property, exit, writer)
        : readAttribute(code, node.property, exit, writer);
    }
    case 'part':
      return writer.checked(
        writer.unboxed(js`${writer.defined(node.source, exit).code}.parts.get(${node.name})`, type),
        type,
        exit,
      );
    case 'tuple':
      return emitTuple(node, exit, writer);
    case 'collection':
      return node.items.some(({ last }) => last) ? undefined : emitCollection(node, exit, writer);
    case 'call':
      return emitCall(node, exit, writer);
    case 'invoke':
      return isRecursive(node.definition) ? undefined : emitInvoke(node, exit, writer);
    case 'junction':
      return emitJunction(node, exit, writer);
    case 'if':
      return emitIf(node, exit, writer);
    case 'let': {
      const value = { code: writer.capture(node.value, node.variable.type), type: node.variable.type, mayBeNull: true };
      return writer.bind(node.variable, value, true, () => writer.emit(node.body, exit));
    }
    case 'iterator':
      return emitIterator(node, exit, writer);
    case 'iterate':
      return emitIterate(node, exit, writer);
    case 'memo':
      return emitMemo(node, exit, writer);
    case 'shared':
      return emitShared(node, exit, writer);
    case 'isReused':
      return emitIsReused(node, exit, writer);
    case 'lookup':
      return emitLookup(node, exit, writer);
    case 'onCycle':
      return emitOnCycle(node, exit, writer);
    case 'parameter':
      return writer.checked(
        writer.cached(`parameter ${node.name}`, writer.unboxed(js`${writer.run}.parameters.get(${node.name})`, type)),
        type,
        exit,
      );
    case 'now':
      return writer.value(js`${writer.run}.now`, type);
    case 'previous':
    case 'isNew':
      return undefined;
  }
}

export const emitExpression = (node: Expression, exit: Exit, writer: Writer): Operand =>
  writer.converted(emitOwnKind(node, exit, writer) ?? delegate(node, exit, writer), node.type);
