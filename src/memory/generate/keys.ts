import { type Js, js } from '../../code/javascript.js';
import type { ModelClass, Property } from '../../model/metamodel.js';
import { isBottom, type Type } from '../../model/types.js';
import { plainIdOf } from '../store/ids.js';
import { shareObjects } from '../store/listing.js';
import type { Operand, Writer } from './writer.js';

const COMPARE_AS_THEY_ARE = ['Boolean', 'String', 'enum', 'Integer', 'Real'];

const isOwnKey = (type: Type): boolean => COMPARE_AS_THEY_ARE.includes(type.kind) || isBottom(type);

/** Whether `object[key]` reads the property. Not so for names that every object inherits. */
export const isPlainKey = ({ key }: Property): boolean => !(key in Object.prototype);

export function readableIdOf(modelClass: ModelClass): Property | undefined {
  const id = plainIdOf(modelClass);
  return id && isPlainKey(id) ? id : undefined;
}

/** Whether a value needs no conversion to be an id of this property. */
export const isId = (value: Js, id: Property): Js =>
  id.type.kind === 'String' ? js`typeof ${value} === 'string'` : js`Number.isSafeInteger(${value})`;

/**
 * The run's directory of the class, unless that is known to be empty. Code without a run has none, and must not meet a
 * copy of its own object.
 */
export function directoryOf(modelClass: ModelClass, writer: Writer): Js | undefined {
  if (writer.attempting && writer.isUnlisted(modelClass)) return undefined;
  if (!writer.alone)
    return writer.cached(
      modelClass.idScope,
      js`${writer.run}.store.population.directory(${writer.constant(modelClass)})`,
    );
  if (shareObjects(writer.alone, modelClass)) writer.neededRun = true;
  return undefined;
}

function identityOf({ code }: Operand, modelClass: ModelClass, writer: Writer): Js {
  const id = readableIdOf(modelClass);
  const directory = writer.alone ? undefined : directoryOf(modelClass, writer);
  const key = writer.script.let(code);
  writer.script.block(js`if (${code} !== null)`, () => {
    if (id) writer.add(js`${key} = ${code}[${id.key}];`);
    const isSettled = !id
      ? js`false`
      : directory
        ? js`${isId(key, id)} && ${directory}.repeated === undefined`
        : isId(key, id);
    writer.script.block(js`if (!(${isSettled}))`, () =>
      writer.rarely(() =>
        writer.add(js`${key} = ${writer.run}.store.population.identity(${code}, ${directory ?? null});`),
      ),
    );
  });
  return key;
}

/** Something that is `===` for equal values of `type`, and null only for null. */
export function keyOf(operand: Operand, type: Type, writer: Writer): Js {
  const { code } = operand;
  if (isOwnKey(type) || isBottom(operand.type)) return code;
  if (type.kind === 'Decimal')
    return writer.script.let(js`typeof ${code} === 'object' && ${code} !== null ? String(${code}) : ${code}`);
  if (type.kind === 'Date' || type.kind === 'DateTime')
    return writer.script.let(js`${code} === null ? null : ${code}.count`);
  if (type.kind === 'class') {
    const { descendants, idScope } = type.class;
    if (descendants.every(({ id }) => id.length === 0)) return code;
    if (descendants.every((each) => each.idScope === idScope)) return identityOf(operand, type.class, writer);
  }
  return writer.script.let(js`${writer.run}.interner.keyOf(${writer.boxed(operand)})`);
}
