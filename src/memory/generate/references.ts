import { type Js, js } from '../../code/javascript.js';
import { isUnique } from '../../model/types.js';
import { areDistinct } from '../key-tree.js';
import type { Reference } from '../store/discovery.js';
import { Unknown } from '../store/links.js';
import { isInHierarchy, shareObjects } from '../store/listing.js';
import { isBounded } from '../store/scalars.js';
import { acceptArray } from './attributes.js';
import { isArray } from './forms.js';
import { directoryOf, isId, isPlainKey, readableIdOf } from './keys.js';
import type { Exit, Operand, Writer } from './writer.js';

const isNested = (value: Js, writer: Writer) =>
  js`typeof ${value} === 'object' && ${value} !== null && ${value}[Symbol.iterator] === undefined && !(${value} instanceof Date) && !(${value} instanceof ${writer.constant(Unknown)})`;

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

/** Refuses a list that has an object twice. Ascending ids, as databases give them, settle that in passing. */
function refuseRepeats(array: Js, { target }: Reference, refuse: Exit, writer: Writer): void {
  const id = readableIdOf(target);
  const distinct = writer.constant(areDistinct);
  if (!id) {
    writer.add(target.id.length === 0 ? js`if (!${distinct}(${array}, 1)) ${refuse}` : refuse);
    return;
  }
  writer.script.labelled((ascend) => {
    writer.script.labelled((descend) => {
      const last = writer.script.let(id.type.kind === 'String' ? js`''` : js`-Infinity`);
      writer.loop(array, (element) => {
        const key = writer.script.let(js`${element}[${id.key}]`);
        writer.add(js`if (!(${isId(key, id)} && ${key} > ${last})) ${descend} ${last} = ${key};`);
      });
      writer.add(ascend);
    });
    const keys = writer.script.let(js`[]`);
    writer.loop(array, (element) => {
      const key = writer.script.let(js`${element}[${id.key}]`);
      writer.add(
        js`if (${isId(key, id)}) ${keys}.push(${key}); else if (${key} === undefined || ${key} === null) ${keys}.push(${element}); else ${refuse}`,
      );
    });
    writer.add(js`if (!${distinct}(${keys}, 1)) ${refuse}`);
  });
}

function acceptMany(array: Js, property: Reference, accept: Js, writer: Writer): void {
  const { target, type } = property;
  const id = readableIdOf(target);
  acceptArray(array, property, accept, writer, (refuse) => {
    const directory = directoryOf(target, writer);
    if (directory) {
      const isWhole = writer.cached(property, js`${writer.run}.store.links.isGivenWhole(${writer.constant(property)})`);
      writer.add(js`if (!${isWhole}) ${refuse}`);
    }
    writer.loop(array, (element) => {
      writer.add(js`if (!(${isNested(element, writer)})) ${refuse}`);
      if (directory)
        writer.add(
          js`if (!${directory}.isEmpty && ${id ? js`${directory}.byId.get(${element}[${id.key}]) !== ${element}` : true}) ${refuse}`,
        );
    });
    if (isArray(type) && isUnique(type.collection)) refuseRepeats(array, property, refuse, writer);
  });
}

/** Follows a reference. Anything unusual goes to the store, which also notes the faults. */
export function readReference(object: Js, property: Reference, exit: Exit, writer: Writer): Operand {
  const { type, target } = property;
  const isMany = type.kind === 'collection';
  const isPlain = isPlainKey(property) && !isInHierarchy(target);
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
  return { code: value, type, mayBeNull: !isMany };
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
