import { type Js, js } from '../../code/javascript.js';
import { elementOf, isUnique } from '../../model/types.js';
import type { Expression } from '../../typecheck/tree.js';
import { areDistinct } from '../key-tree.js';
import { isReference, type Reference } from '../store/discovery.js';
import { Unknown } from '../store/links.js';
import { isInHierarchy, shareObjects } from '../store/listing.js';
import { isBounded } from '../store/scalars.js';
import { acceptArray } from './attributes.js';
import { isArray } from './forms.js';
import { directoryOf, isId, isPlainKey, readableIdOf } from './keys.js';
import type { Exit, Operand, Writer } from './writer.js';

// Once a property has been loaded, the optimiser knows `constructor` for free. It never knows `typeof`.
const isElement = (value: Js) =>
  js`${value} !== null && ${value} !== undefined && ${value}[Symbol.iterator] === undefined && (${value}.constructor === Object || (typeof ${value} === 'object' && !(${value} instanceof Date)))`;

const isNested = (value: Js, writer: Writer) =>
  js`${isElement(value)} && !(${value} instanceof ${writer.constant(Unknown)})`;

function acceptOne(value: Js, property: Reference, accept: Js, writer: Writer): void {
  const { target, optional, opposite } = property;
  const id = readableIdOf(target);
  if (optional)
    writer.add(
      js`if (${value} === null${opposite ? js`` : js` || ${value} === undefined`}) { ${value} = null; ${accept} }`,
    );
  const directory = directoryOf(target, writer);
  writer.script.block(js`if (${isNested(value, writer)})`, () => {
    writer.add(js`if (${directory ? js`${directory}.isEmpty` : true}) ${accept}`);
    if (!id || !directory) return;
    const key = writer.script.let(js`${value}[${id.key}]`);
    writer.add(
      js`if (${isId(key, id)} && ${directory}.repeated === undefined) { ${value} = ${directory}.byId.get(${key}) ?? ${value}; ${accept} }`,
    );
  });
  if (!id || !directory) return;
  const found = writer.script.let(js`${isId(value, id)} ? ${directory}.byId.get(${value}) : undefined`);
  writer.add(js`if (${found} !== undefined) { ${value} = ${found}; ${accept} }`);
}

function refuseRepeats(array: Js, { target }: Reference, refuse: Exit, writer: Writer): void {
  const id = readableIdOf(target);
  const distinct = writer.constant(areDistinct);
  if (!id) {
    writer.add(target.id.length === 0 ? js`if (!${distinct}(${array}, 1)) ${refuse}` : refuse);
    return;
  }
  const keys = writer.cached({}, js`[]`);
  writer.loop(array, (element, index) => {
    const key = writer.script.let(js`${element}[${id.key}]`);
    writer.add(
      js`if (${isId(key, id)}) ${keys}[${index}] = ${key}; else if (${key} === undefined || ${key} === null) ${keys}[${index}] = ${element}; else ${refuse}`,
    );
  });
  writer.add(js`if (!${distinct}(${keys}, 1, ${array}.length)) ${refuse}`);
}

/** Goes through an array of objects, and refuses it unless it is just what the store would make of it. */
function examine(
  array: Js,
  property: Reference,
  mayRepeat: boolean,
  refuse: Exit,
  writer: Writer,
  take?: (element: Js) => void,
): void {
  const { target, type } = property;
  const id = readableIdOf(target);
  const directory = directoryOf(target, writer);
  if (directory || (property.link && !writer.alone)) {
    const isWhole = writer.cached(property, js`${writer.run}.store.links.isGivenWhole(${writer.constant(property)})`);
    writer.add(js`if (!${isWhole}) ${refuse}`);
  }
  const isListed = directory && writer.script.let(js`!${directory}.isEmpty`);
  const mustDiffer = !mayRepeat && isArray(type) && isUnique(type.collection);
  // Ascending ids, as databases give them, show in passing that no object is there twice.
  const ascends = writer.script.let(js`${id !== undefined}`);
  const last = writer.script.let(id?.type.kind === 'String' ? js`''` : js`-1`);
  writer.loop(array, (element) => {
    writer.add(js`if (!(${isElement(element)})) ${refuse}`);
    if (isListed)
      writer.add(
        js`if (${isListed} && ${id ? js`${directory}.byId.get(${element}[${id.key}]) !== ${element}` : true}) ${refuse}`,
      );
    if (mustDiffer && id) {
      const key = writer.script.let(js`${element}[${id.key}]`);
      writer.add(
        js`if (${ascends} && ${isId(key, id)} && ${key} > ${last}) ${last} = ${key}; else ${ascends} = false;`,
      );
    }
    take?.(element);
  });
  if (mustDiffer) writer.script.block(js`if (!${ascends})`, () => refuseRepeats(array, property, refuse, writer));
}

function acceptMany(array: Js, property: Reference, accept: Js, writer: Writer): void {
  acceptArray(array, property, accept, writer, (refuse) => examine(array, property, false, refuse, writer));
}

const isReadInPlace = (property: Reference) => isPlainKey(property) && !isInHierarchy(property.target);

/**
 * In an attempt, examines a list of objects in the same loop that uses them. False, with nothing written, for any other
 * collection. `mayRepeat` is for a use that an object which is there twice can't mislead.
 */
export function streamInPlace(
  node: Expression,
  mayRepeat: boolean,
  exit: Exit,
  writer: Writer,
  take: (element: Operand) => void,
): boolean {
  const { attempting } = writer;
  if (!attempting || node.kind !== 'property') return false;
  const { property, source } = node;
  if (!isReference(property) || !isReadInPlace(property) || isBounded(property)) return false;
  const { giveUp, unfinished } = attempting;
  const array = writer.script.let(js`${writer.defined(source, exit).code}[${property.key}]`);
  writer.add(js`if (!Array.isArray(${array})) ${giveUp} ${unfinished}++;`);
  examine(array, property, mayRepeat, giveUp, writer, (code) =>
    take({ code, type: elementOf(node.type), mayBeNull: false }),
  );
  writer.add(js`${unfinished}--;`);
  return true;
}

/** Follows a reference. Anything unusual goes to the store, which also notes the faults. */
export function readReference(object: Js, property: Reference, exit: Exit, writer: Writer): Operand {
  const { type } = property;
  const isMany = type.kind === 'collection';
  const isPlain = isReadInPlace(property);
  const value = writer.script.let(isPlain ? js`${object}[${property.key}]` : undefined);
  writer.script.labelled((accept) => {
    if (isPlain) (isMany ? acceptMany : acceptOne)(value, property, accept, writer);
    writer.rarely(() => {
      writer.add(
        js`${value} = ${writer.run}.store.links.${isMany ? js`many` : js`one`}(${object}, ${writer.constant(property)});`,
      );
      writer.add(js`if (${value} === ${writer.invalid}) ${exit}`);
    });
  });
  return { code: value, type, mayBeNull: !isMany && (property.optional || !writer.attempting) };
}

/** Only makes sure that a reference has no fault, which takes less than following it. */
export function inspectReference(object: Js, property: Reference, done: Exit, writer: Writer): void {
  const { type, target, key } = property;
  const id = readableIdOf(target);
  if (isPlainKey(property)) {
    const value = writer.script.let(js`${object}[${key}]`);
    const isSound = (each: Js) => js`${isNested(each, writer)} || ${id ? isId(each, id) : false}`;
    if (type.kind === 'collection' && !isBounded(property)) writer.add(js`if (${value} === undefined) ${done}`);
    // With no objects of the class at hand, any id will do.
    if (writer.alone && !isInHierarchy(target)) {
      const isOwnClass = shareObjects(writer.alone, target);
      const test = (each: Js) => (isOwnClass ? isNested(each, writer) : isSound(each));
      if (type.kind !== 'collection') {
        const isAbsent = property.opposite ? js`${value} === null` : js`${value} === null || ${value} === undefined`;
        writer.add(js`if (${test(value)} || ${property.optional ? isAbsent : false}) ${done}`);
      } else if (!isBounded(property)) {
        acceptArray(value, property, done, writer, (refuse) =>
          writer.loop(value, (each) => writer.add(js`if (!(${test(each)})) ${refuse}`)),
        );
      }
    }
  }
  if (writer.alone) writer.add(js`return false;`);
  else if (isPlainKey(property)) readReference(object, property, done, writer);
  else writer.add(js`${writer.run}.store.inspect(${object}, ${writer.constant(property)});`);
}
