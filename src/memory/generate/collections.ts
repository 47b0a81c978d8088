import { type Js, js } from '../../code/javascript.js';
import { limitOf } from '../../diagnostics/limits.js';
import { commonType } from '../../model/conformance.js';
import { elementOf, isUnique, type Type } from '../../model/types.js';
import { asOrderedSet, asSequence, asSet } from '../../stdlib/collection-algebra.js';
import * as queries from '../../stdlib/collection-queries.js';
import type { Operation } from '../../stdlib/operation.js';
import { at, first, last } from '../../stdlib/sequences.js';
import type { Expression, Node } from '../../typecheck/tree.js';
import { collectionTooLarge } from '../../values/bulk.js';
import { compareValues } from '../../values/order.js';
import { remember } from '../../values/remember.js';
import { FEW } from '../key-tree.js';
import { Sightings } from '../lookup.js';
import type { Run } from '../run.js';
import { isArray } from './forms.js';
import { keyOf } from './keys.js';
import { sumOf } from './numbers.js';
import { gathered, isStream, mayGrow, noteGrowth, ordered, stream } from './streams.js';
import type { Exit, Operand, Writer } from './writer.js';

interface Call {
  readonly source: Expression;
  readonly argument: Expression;
  readonly type: Type;
}

type EmitCall = (call: Call, exit: Exit, writer: Writer) => Operand | undefined;

export const sightingsAt = (run: Run, slot: object) => remember(run.generated, slot, () => new Sightings());

function sizeOf(source: Expression, exit: Exit, writer: Writer): Js {
  if (!isStream(source)) return js`${writer.defined(source, exit).code}.length`;
  const count = writer.script.let(js`0`);
  stream(source, exit, writer, () => writer.add(js`${count}++;`));
  return count;
}

/** How often a key is in an array. A large array that comes again has its keys counted once and for all. */
function occurrences(array: Operand, key: Js, type: Type, writer: Writer): Js {
  const { script } = writer;
  const eachKey = (body: (key: Js) => void) =>
    writer.loop(array.code, (code) =>
      body(keyOf({ code, type: elementOf(array.type), mayBeNull: true }, type, writer)),
    );
  const count = script.let(js`0`);
  script.labelled((done) => {
    if (!writer.alone) {
      script.block(js`if (${array.code}.length > ${FEW})`, () => {
        const [counted, counts] = [writer.local(), writer.local()];
        script.block(js`if (${counted} !== ${array.code})`, () => {
          const sightings = writer.cached(
            {},
            js`${writer.constant(sightingsAt)}(${writer.run}, ${writer.constant({})})`,
          );
          script.block(js`if (${sightings}.isReused(${array.code}, ${array.code}.length))`, () => {
            writer.add(js`${counted} = ${array.code}; ${counts} = ${sightings}.known.get(${counted});`);
            script.block(js`if (${counts} === undefined)`, () => {
              writer.add(js`${sightings}.known.set(${counted}, ${counts} = new Map());`);
              writer.thoroughly(() =>
                eachKey((each) => writer.add(js`${counts}.set(${each}, (${counts}.get(${each}) ?? 0) + 1);`)),
              );
            });
          });
        });
        writer.add(js`if (${counted} === ${array.code}) { ${count} = ${counts}.get(${key}) ?? 0; ${done} }`);
      });
    }
    eachKey((each) => writer.add(js`if (${each} === ${key}) ${count}++;`));
  });
  return count;
}

const membership =
  (answer: (count: Js) => Js): EmitCall =>
  ({ source, argument, type }, exit, writer) => {
    const common = commonType(elementOf(source.type), argument.type);
    const key = keyOf(writer.emit(argument, exit), common, writer);
    if (!isStream(source))
      return writer.value(answer(occurrences(writer.defined(source, exit), key, common, writer)), type);
    const count = writer.script.let(js`0`);
    stream(source, exit, writer, (element) =>
      writer.add(js`if (${keyOf(element, common, writer)} === ${key}) ${count}++;`),
    );
    return writer.value(answer(count), type);
  };

const containment =
  (wanted: boolean): EmitCall =>
  ({ source, argument, type }, exit, writer) => {
    if (!isArray(argument.type)) return undefined;
    const common = commonType(elementOf(source.type), argument.type.element);
    const [array, result] = [writer.defined(source, exit), writer.value(js`true`, type)];
    stream(argument, exit, writer, (element) =>
      writer.script.block(js`if (${result.code})`, () =>
        writer.add(
          js`${result.code} = ${occurrences(array, keyOf(element, common, writer), common, writer)} > 0 === ${wanted};`,
        ),
      ),
    );
    return result;
  };

const numbers = (source: Expression, exit: Exit, writer: Writer) => (take: (element: Operand) => void) =>
  stream(source, exit, writer, (element) => {
    if (element.mayBeNull) writer.add(js`if (${element.code} === null) ${exit}`);
    take(element);
  });

const extreme =
  (direction: 1 | -1): EmitCall =>
  ({ source, type }, exit, writer) => {
    const best = writer.value(js`null`, type);
    const compare = writer.constant(compareValues);
    numbers(
      source,
      exit,
      writer,
    )(({ code }) =>
      writer.add(
        js`if (${best.code} === null || ${direction} * ${compare}(${code}, ${best.code}) > 0) ${best.code} = ${code};`,
      ),
    );
    writer.add(js`if (${best.code} === null) ${exit}`);
    return best;
  };

/** Gives the array of the first of equal elements. */
export function deduplicated(
  feed: (take: (element: Operand) => void) => void,
  type: Type,
  writer: Writer,
  most = Infinity,
): Operand {
  const { script } = writer;
  const [array, keys, seen] = [writer.value(js`[]`, type), script.let(js`[]`), script.let()];
  feed((element) => {
    const key = keyOf(element, elementOf(type), writer);
    script.block(
      js`if (${seen} === undefined ? !${keys}.includes(${key}) : ${seen}.size < ${seen}.add(${key}).size)`,
      () => {
        writer.add(js`if (${array.code}.push(${element.code}) > ${most}) ${writer.constant(collectionTooLarge)}();`);
        noteGrowth(js`${array.code}.length`, writer);
        writer.add(js`if (${seen} === undefined && ${keys}.push(${key}) > ${FEW}) ${seen} = new Set(${keys});`);
      },
    );
  });
  return array;
}

const emitAsSet: EmitCall = ({ source, type }, exit, writer) => {
  if (isArray(source.type) && isUnique(source.type.collection)) return { ...writer.defined(source, exit), type };
  return deduplicated(
    (take) => stream(source, exit, writer, take),
    type,
    writer,
    mayGrow(source) ? limitOf('collectionSize') : Infinity,
  );
};

const inSequence = (source: Expression, exit: Exit, writer: Writer) =>
  ordered(writer.defined(source, exit).code, source.type, writer);

const elementAt =
  (indexIn: (array: Js, call: Call, exit: Exit, writer: Writer) => Js): EmitCall =>
  (call, exit, writer) => {
    const array = writer.defined(call.source, exit).code;
    const element = writer.value(js`${array}[${indexIn(array, call, exit, writer)}]`, call.type);
    writer.add(js`if (${element.code} === undefined) ${exit}`);
    return { ...element, mayBeNull: true };
  };

const CALLS = new Map<Operation, EmitCall>([
  [queries.size, ({ source, type }, exit, writer) => writer.value(sizeOf(source, exit, writer), type)],
  [queries.isEmpty, ({ source, type }, exit, writer) => writer.value(js`${sizeOf(source, exit, writer)} === 0`, type)],
  [queries.notEmpty, ({ source, type }, exit, writer) => writer.value(js`${sizeOf(source, exit, writer)} > 0`, type)],
  [queries.includes, membership((count) => js`${count} > 0`)],
  [queries.excludes, membership((count) => js`${count} === 0`)],
  [queries.count, membership((count) => count)],
  [queries.includesAll, containment(true)],
  [queries.excludesAll, containment(false)],
  [queries.sum, ({ source, type }, exit, writer) => sumOf(numbers(source, exit, writer), type, exit, writer)],
  [queries.max, extreme(1)],
  [queries.min, extreme(-1)],
  [asSet, emitAsSet],
  [asSequence, ({ source, type }, exit, writer) => writer.value(inSequence(source, exit, writer), type)],
  [
    asOrderedSet,
    ({ source, type }, exit, writer) =>
      deduplicated(
        (take) =>
          writer.loop(inSequence(source, exit, writer), (code) =>
            take({ code, type: elementOf(type), mayBeNull: true }),
          ),
        type,
        writer,
      ),
  ],
  [first, elementAt(() => js`0`)],
  [last, elementAt((array) => js`${array}.length - 1`)],
  [at, elementAt((_, { argument }, exit, writer) => js`Number(${writer.defined(argument, exit).code}) - 1`)],
]);

/** Undefined, with nothing written, for what is left to the operation's own evaluation. */
export function emitCollectionCall(node: Node<'call'>, exit: Exit, writer: Writer): Operand | undefined {
  if (isStream(node)) return gathered(node, exit, writer);
  const [source, argument = source] = node.operands;
  return source && argument && isArray(source.type)
    ? CALLS.get(node.operation)?.({ source, argument, type: node.type }, exit, writer)
    : undefined;
}
