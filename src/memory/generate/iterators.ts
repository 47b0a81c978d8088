import { type Js, js } from '../../code/javascript.js';
import { limitExceeded, limitOf } from '../../diagnostics/limits.js';
import { elementOf, isOrdered, type Type } from '../../model/types.js';
import { counterexample, witness } from '../../stdlib/internal.js';
import { any, closure, exists, forAll, isUnique, one, select, sortedBy } from '../../stdlib/iterators.js';
import type { Iterator } from '../../stdlib/operation.js';
import { iteration } from '../../typecheck/build.js';
import type { Expression, Node } from '../../typecheck/tree.js';
import { compareValues } from '../../values/order.js';
import type { Element } from '../../values/value.js';
import { PENDING_IN_CLOSURE } from '../costs.js';
import { areDistinct } from '../key-tree.js';
import { isArray } from './forms.js';
import { keyOf } from './keys.js';
import { streamInPlace } from './references.js';
import { gathered, isFlat, isStream, loopOver, noteGrowth, ordered, stream, streamToKeep } from './streams.js';
import type { Exit, Operand, Writer } from './writer.js';

type Iteration = Node<'iterator'>;
type EmitIterator = (node: Iteration, exit: Exit, writer: Writer) => Operand | undefined;

const eachElement = ({ source, variable }: Iteration, exit: Exit, writer: Writer, body: (element: Operand) => void) =>
  stream(source, exit, writer, (element) => writer.bind(variable, element, false, () => body(element)));

/** Folds one more truth value into `result`, as `and` or `or` does. `decided` follows the deciding one. */
export function foldTruth(result: Js, node: Expression, deciding: boolean, decided: Js, writer: Writer): void {
  writer.script.labelled((next) => {
    writer.script.labelled((exit) => {
      const { code, mayBeNull } = writer.emit(node, exit);
      writer.add(js`if (${code} === ${deciding}) { ${result} = ${deciding}; ${decided} }`);
      if (mayBeNull) writer.add(js`if (${code} === null && ${result} === ${!deciding}) ${result} = null;`);
      writer.add(next);
    });
    writer.add(js`${result} = ${writer.invalid};`);
  });
}

/** A stream runs to its end even when the answer is known, since a later element may yet make it invalid. */
function searching(
  node: Iteration,
  isOver: Js,
  exit: Exit,
  writer: Writer,
  body: (element: Operand, stop: Js) => void,
): void {
  const { source, variable } = node;
  writer.script.labelled((stop) => {
    if (!isStream(source)) {
      loopOver(source, exit, writer, (element) => writer.bind(variable, element, false, () => body(element, stop)));
      return;
    }
    eachElement(node, exit, writer, (element) =>
      writer.script.labelled((skip) => writer.script.block(js`if (!(${isOver}))`, () => body(element, skip))),
    );
  });
}

const quantifier =
  (deciding: boolean): EmitIterator =>
  (node, exit, writer) => {
    const result = writer.script.let(js`${!deciding}`);
    searching(node, js`${result} === ${deciding}`, exit, writer, (_, stop) =>
      foldTruth(result, node.body, deciding, stop, writer),
    );
    return writer.checked(result, node.type, exit);
  };

/** An attempt expects a `forAll` to hold, and then it holds with or without the repeats in a list. */
const emitForAll: EmitIterator = (node, exit, writer) => {
  const giveUp = writer.attempting?.giveUp;
  const isWritten =
    giveUp &&
    streamInPlace(node.source, true, exit, writer, (element) =>
      writer.bind(node.variable, element, false, () =>
        writer.add(js`if (${writer.emit(node.body, giveUp).code} !== true) ${giveUp}`),
      ),
    );
  return isWritten ? writer.value(js`true`, node.type) : quantifier(false)(node, exit, writer);
};

const culprit =
  (deciding: boolean): EmitIterator =>
  (node, exit, writer) => {
    const [found, isSure] = [writer.script.let(writer.invalid), writer.script.let(js`false`)];
    searching(node, isSure, exit, writer, ({ code }, stop) => {
      const truth = writer.capture(node.body);
      writer.add(js`if (${truth} === ${deciding}) { ${found} = ${code}; ${isSure} = true; ${stop} }`);
      writer.add(js`if (${truth} !== ${!deciding} && ${found} === ${writer.invalid}) ${found} = ${code};`);
    });
    return writer.checked(found, node.type, exit);
  };

const matchesOf = ({ source, variable, body }: Iteration) => iteration(select, source, variable, body);

const emitOne: EmitIterator = (node, exit, writer) => {
  const count = writer.script.let(js`0`);
  stream(matchesOf(node), exit, writer, () => writer.add(js`${count}++;`));
  return writer.value(js`${count} === 1`, node.type);
};

const emitAny: EmitIterator = (node, exit, writer) => {
  const matches = gathered(matchesOf(node), exit, writer);
  writer.add(js`if (${matches.code}.length === 0) ${exit}`);
  return { ...writer.value(js`${ordered(matches.code, matches.type, writer)}[0]`, node.type), mayBeNull: true };
};

const emitIsUnique: EmitIterator = (node, exit, writer) => {
  const parts =
    node.body.kind === 'tuple' && node.body.parts.length > 0 ? node.body.parts.map(([, part]) => part) : [node.body];
  // The same array serves each time, which spares small collections an allocation.
  const [keys, count] = [writer.cached({}, js`[]`), writer.script.let(js`0`)];
  streamToKeep(node.source, exit, writer, (element) =>
    writer.bind(node.variable, element, false, () => {
      for (const part of parts)
        writer.add(js`${keys}[${count}++] = ${keyOf(writer.emit(part, exit), part.type, writer)};`);
    }),
  );
  return writer.value(js`${writer.constant(areDistinct)}(${keys}, ${parts.length}, ${count})`, node.type);
};

function sortByKeys<Item>(items: readonly Item[], keys: readonly Element[]): Item[] {
  const positions = [...keys.keys()].sort((left, right) => compareValues(keys[left] ?? null, keys[right] ?? null));
  return positions.map((position) => items[position] as Item);
}

const emitSortedBy: EmitIterator = ({ source, variable, body, type }, exit, writer) => {
  const elements = ordered(writer.defined(source, exit).code, source.type, writer);
  const keys = writer.script.let(js`[]`);
  writer.loop(elements, (code) =>
    writer.bind(variable, { code, type: elementOf(source.type), mayBeNull: true }, false, () =>
      writer.add(js`${keys}.push(${writer.defined(body, exit).code});`),
    ),
  );
  return writer.value(js`${writer.constant(sortByKeys)}(${elements}, ${keys})`, type);
};

function closureTooLarge(): never {
  return limitExceeded('collectionSize', `a closure passed ${limitOf('collectionSize')} elements`);
}

const emitClosure: EmitIterator = ({ source, variable, body, type }, exit, writer) => {
  const element = elementOf(type);
  if (!isFlat(element) || !isArray(type) || !(isFlat(body.type) || (isArray(body.type) && isFlat(body.type.element))))
    return undefined;
  const { script } = writer;
  const [reached, seen] = [script.let(js`[]`), script.let(js`new Set()`)];
  const pending = script.let(js`${writer.converted(writer.defined(source, exit), type).code}.toReversed()`);
  const push = (successors: Js, from: Type) => {
    const array = isOrdered(type.collection) ? ordered(successors, from, writer) : successors;
    const index = script.name();
    writer.spend(js`${array}.length`);
    writer.add(
      js`if (${array}.length + ${pending}.length > ${PENDING_IN_CLOSURE * limitOf('collectionSize')}) ${writer.constant(closureTooLarge)}();`,
    );
    writer.add(
      js`for (let ${index} = ${array}.length - 1; ${index} >= 0; ${index}--) ${pending}.push(${array}[${index}]);`,
    );
  };
  script.block(js`while (${pending}.length > 0)`, () => {
    writer.spend(js`1`);
    const each = writer.value(js`${pending}.pop()`, element);
    writer.add(js`if (${each.code} === null) continue;`);
    writer.add(js`if (${seen}.add(${keyOf(each, element, writer)}).size === ${reached}.length) continue;`);
    writer.add(
      js`if (${reached}.push(${each.code}) > ${limitOf('collectionSize')}) ${writer.constant(closureTooLarge)}();`,
    );
    noteGrowth(js`${reached}.length`, writer);
    writer.bind(variable, each, false, () => {
      const { code } = writer.emit(body, exit);
      script.block(js`if (${code} !== null)`, () =>
        isArray(body.type) ? push(code, body.type) : writer.add(js`${pending}.push(${code});`),
      );
    });
  });
  return { code: reached, type, mayBeNull: false };
};

const ITERATORS = new Map<Iterator, EmitIterator>([
  [forAll, emitForAll],
  [exists, quantifier(true)],
  [counterexample, culprit(false)],
  [witness, culprit(true)],
  [one, emitOne],
  [any, emitAny],
  [isUnique, emitIsUnique],
  [sortedBy, emitSortedBy],
  [closure, emitClosure],
]);

/** Undefined, with nothing written, where only the interpreter can do it. */
export function emitIterator(node: Iteration, exit: Exit, writer: Writer): Operand | undefined {
  if (isStream(node)) return gathered(node, exit, writer);
  return isArray(node.source.type) ? ITERATORS.get(node.iterator)?.(node, exit, writer) : undefined;
}

export function emitIterate(node: Node<'iterate'>, exit: Exit, writer: Writer): Operand | undefined {
  const { source, variable, accumulator, initial, body, type } = node;
  // A collection that grows step by step is better off persistent, as the interpreter's are.
  if (!isArray(source.type) || !isFlat(type) || type.kind === 'tuple') return undefined;
  const elements = ordered(writer.defined(source, exit).code, source.type, writer);
  const total = writer.capture(initial, type);
  writer.loop(elements, (code) =>
    writer.bind(variable, { code, type: elementOf(source.type), mayBeNull: true }, false, () =>
      writer.bind(accumulator, { code: writer.script.let(total), type, mayBeNull: true }, true, () =>
        writer.assign(total, body, type),
      ),
    ),
  );
  return writer.checked(total, type, exit);
}
