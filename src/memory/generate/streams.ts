import { type Js, js } from '../../code/javascript.js';
import { limitOf, spend } from '../../diagnostics/limits.js';
import { noteAllocation } from '../../diagnostics/memory.js';
import { commonType } from '../../model/conformance.js';
import { elementOf, isOrdered, type Type } from '../../model/types.js';
import { oclAsSet } from '../../stdlib/any.js';
import { asBag, excluding } from '../../stdlib/collection-algebra.js';
import { collect, collectNested, reject, select } from '../../stdlib/iterators.js';
import type { Expression, Node } from '../../typecheck/tree.js';
import { collectionTooLarge } from '../../values/bulk.js';
import { compareValues } from '../../values/order.js';
import type { Element } from '../../values/value.js';
import type { Run } from '../run.js';
import { box, isArray } from './forms.js';
import { keyOf } from './keys.js';
import { streamInPlace } from './references.js';
import type { Exit, Operand, Writer } from './writer.js';

type Take = (element: Operand) => void;

/** Memory is noted once for so many elements, less one. */
const [BETWEEN_NOTES, BYTES_OF_AN_ELEMENT] = [0xfff, 64];

/** The order that OCL leaves open: objects by id, and values ascending. */
function inOrder<Item>(run: Run, array: readonly Item[], type: Type): Item[] {
  spend(array.length);
  const pairs = array.map((item) => ({ item, value: box(run, item, type) as Element }));
  return pairs.sort((left, right) => compareValues(left.value, right.value)).map(({ item }) => item);
}

export const ordered = (array: Js, type: Type, writer: Writer): Js =>
  isArray(type) && !isOrdered(type.collection)
    ? writer.script.let(
        js`${array}.length < 2 ? ${array} : ${writer.constant(inOrder)}(${writer.run}, ${array}, ${writer.constant(type.element)})`,
      )
    : array;

/** A value that `collect` puts into its result as it is. */
export const isFlat = ({ kind }: Type): boolean => kind !== 'collection' && kind !== 'OclAny';

/** Whether the elements can be produced one by one, with no array for them. */
export function isStream(node: Expression): boolean {
  if (!isArray(node.type)) return false;
  if (node.kind === 'call')
    return (
      [excluding, asBag, oclAsSet].includes(node.operation) &&
      (node.operation === oclAsSet || isArray(node.operands[0]?.type ?? node.type))
    );
  if (node.kind !== 'iterator' || !isArray(node.source.type)) return false;
  const { type } = node.body;
  if (node.iterator === collect) return isFlat(type) || (isArray(type) && isFlat(type.element));
  return [select, reject, collectNested].includes(node.iterator);
}

function streamCall(
  { operation, operands: [source, argument] }: Node<'call'>,
  exit: Exit,
  writer: Writer,
  take: Take,
): void {
  if (!source) return;
  if (operation === oclAsSet) {
    const only = writer.emit(source, exit);
    writer.script.block(js`if (${only.code} !== null)`, () => take({ ...only, mayBeNull: false }));
  } else if (argument) {
    const type = commonType(elementOf(source.type), argument.type);
    const isNull = argument.kind === 'literal' && argument.value === null;
    const unwanted = keyOf(writer.emit(argument, exit), type, writer);
    stream(source, exit, writer, (element) =>
      writer.script.block(js`if (${isNull ? element.code : keyOf(element, type, writer)} !== ${unwanted})`, () =>
        take(element),
      ),
    );
  } else {
    stream(source, exit, writer, take);
  }
}

function streamCollected({ body, type }: Node<'iterator'>, exit: Exit, writer: Writer, take: Take): void {
  const needsOrder =
    isArray(type) && isOrdered(type.collection) && isArray(body.type) && !isOrdered(body.type.collection);
  if (isStream(body) && !needsOrder) {
    stream(body, exit, writer, take);
    return;
  }
  const { code, mayBeNull } = writer.emit(body, exit);
  const array = mayBeNull ? writer.script.let(js`${code} ?? [null]`) : code;
  writer.loop(needsOrder ? ordered(array, body.type, writer) : array, (element) =>
    take({ code: element, type: elementOf(body.type), mayBeNull: true }),
  );
}

function streamIterator(node: Node<'iterator'>, exit: Exit, writer: Writer, take: Take): void {
  const { iterator, source, variable, body } = node;
  stream(source, exit, writer, (element) =>
    writer.bind(variable, element, false, () => {
      if (iterator === select || iterator === reject) {
        writer.script.block(js`if (${writer.defined(body, exit).code} === ${iterator === select})`, () =>
          take(element),
        );
      } else if (iterator === collect && isArray(body.type)) {
        streamCollected(node, exit, writer, take);
      } else {
        take(writer.emit(body, exit));
      }
    }),
  );
}

/** Writes `take` once, in a place that each element of the collection passes. */
export function stream(node: Expression, exit: Exit, writer: Writer, take: Take): void {
  if (isStream(node) && node.kind === 'call') streamCall(node, exit, writer, take);
  else if (isStream(node) && node.kind === 'iterator') streamIterator(node, exit, writer, take);
  else if (!streamInPlace(node, false, exit, writer, take)) loopOver(node, exit, writer, take);
}

/** The same over the finished array, so that `take` is free to leave the loop. */
export function loopOver(node: Expression, exit: Exit, writer: Writer, take: Take): void {
  writer.loop(writer.defined(node, exit).code, (code) => take({ code, type: elementOf(node.type), mayBeNull: true }));
}

/** Whether a stream can have more elements than the collection that it starts from. */
export function mayGrow(node: Expression): boolean {
  if (!isStream(node)) return false;
  if (node.kind === 'iterator') return (node.iterator === collect && isArray(node.body.type)) || mayGrow(node.source);
  return node.kind === 'call' && node.operands[0] !== undefined && mayGrow(node.operands[0]);
}

/** The same as `stream`, for a `take` that keeps the elements, which must then stay within the limit. */
export function streamToKeep(node: Expression, exit: Exit, writer: Writer, take: Take): void {
  const isNested = isArray(elementOf(node.type));
  const total = isNested || mayGrow(node) ? writer.script.let(js`0`) : undefined;
  stream(node, exit, writer, (element) => {
    if (total) {
      const added = isNested ? js`${element.code}?.length ?? 0` : js`1`;
      writer.add(
        js`if ((${total} += ${added}) > ${limitOf('collectionSize')}) ${writer.constant(collectionTooLarge)}();`,
      );
      if (isNested) writer.add(js`${writer.constant(noteAllocation)}(${BYTES_OF_AN_ELEMENT} * (1 + (${added})));`);
      else noteGrowth(total, writer);
    }
    take(element);
  });
}

/** For a loop that keeps something in each round, and has done so `count` times. */
export function noteGrowth(count: Js, writer: Writer): void {
  const note = js`${writer.constant(noteAllocation)}(${BETWEEN_NOTES * BYTES_OF_AN_ELEMENT});`;
  writer.add(js`if ((${count} & ${BETWEEN_NOTES}) === ${BETWEEN_NOTES}) ${note}`);
}

export function gathered(node: Expression, exit: Exit, writer: Writer): Operand {
  const array = writer.value(js`[]`, node.type);
  streamToKeep(node, exit, writer, (element) =>
    writer.add(js`${array.code}.push(${writer.converted(element, elementOf(node.type)).code});`),
  );
  return array;
}
