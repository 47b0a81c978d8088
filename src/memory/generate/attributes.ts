import { type Js, js } from '../../code/javascript.js';
import type { Property } from '../../model/metamodel.js';
import { isUnique, type Type } from '../../model/types.js';
import { DISTINCT_IN_A_DOUBLE, parseShortNumeral } from '../../values/decimal.js';
import { areDistinct } from '../key-tree.js';
import { WORTH_KEEPING } from '../store/links.js';
import { isBounded, readDay, readInstant } from '../store/scalars.js';
import { isArray } from './forms.js';
import { isPlainKey } from './keys.js';
import { LARGEST_SCALE, nearestUnits } from './numbers.js';
import type { Exit, Operand, Writer } from './writer.js';

const FEW_LITERALS = 8;

/** A test that the value is one of the type as it stands. It may miss some that are. */
function fits(value: Js, type: Type, writer: Writer): Js {
  switch (type.kind) {
    case 'Boolean':
      return js`typeof ${value} === 'boolean'`;
    case 'String':
      return js`typeof ${value} === 'string'`;
    case 'Integer':
      return js`Number.isSafeInteger(${value})`;
    case 'Real':
      return js`Number.isFinite(${value})`;
    case 'Decimal': {
      const { precision, scale = 0 } = type;
      if (precision === undefined)
        return js`typeof ${value} === 'number' && Math.abs(${value}) <= Number.MAX_SAFE_INTEGER`;
      const unit = 10 ** Math.min(scale, LARGEST_SCALE);
      const limit = Math.min(10 ** (precision - scale), DISTINCT_IN_A_DOUBLE / unit);
      return js`typeof ${value} === 'number' && ${nearestUnits(value, Math.min(scale, LARGEST_SCALE))} / ${unit} === ${value} && Math.abs(${value}) < ${limit}`;
    }
    case 'enum': {
      const { literals } = type.enumeration;
      if (literals.length > FEW_LITERALS) return js`${writer.constant(new Set(literals))}.has(${value})`;
      return literals.reduce((test, literal) => js`${test} || ${value} === ${literal}`, js`false`);
    }
    default:
      return js`false`;
  }
}

function acceptScalar(value: Js, { type, optional }: Property, accept: Js, writer: Writer): void {
  if (type.kind === 'Date' || type.kind === 'DateTime') {
    const read = writer.script.let(js`${writer.constant(type.kind === 'Date' ? readDay : readInstant)}(${value})`);
    writer.add(js`if (${read} !== undefined) { ${value} = ${read}; ${accept} }`);
  } else {
    // Drivers give exact numbers as text.
    if (type.kind === 'Integer' || type.kind === 'Decimal')
      writer.add(js`if (typeof ${value} === 'string') ${value} = ${writer.constant(parseShortNumeral)}(${value});`);
    writer.add(js`if (${fits(value, type, writer)}) ${accept}`);
  }
  if (optional) writer.add(js`if (${value} === undefined || ${value} === null) { ${value} = null; ${accept} }`);
}

/**
 * Uses an array where it lies, if `examine` does not refuse it. A large one is examined once in a run, since many
 * objects may navigate to it.
 */
export function acceptArray(
  array: Js,
  property: Property,
  accept: Js,
  writer: Writer,
  examine: (refuse: Exit) => void,
): void {
  const isLarge = js`${array}.length >= ${WORTH_KEEPING}`;
  const examined = () => js`${writer.run}.store.links.examined(${writer.constant(property)})`;
  writer.script.labelled((refuse) => {
    writer.add(js`if (!Array.isArray(${array})) ${refuse}`);
    if (isBounded(property))
      writer.add(
        js`if (${array}.length < ${property.min ?? 0} || ${array}.length > ${property.max ?? Infinity}) ${refuse}`,
      );
    if (!writer.alone) writer.add(js`if (${isLarge} && ${examined()}.has(${array})) ${accept}`);
    examine(refuse);
    if (!writer.alone) writer.add(js`if (${isLarge}) ${examined()}.add(${array});`);
    writer.add(accept);
  });
}

/** Reads a property that is no reference. Anything unusual goes to the store, which also notes the faults. */
export function readAttribute(object: Js, property: Property, exit: Exit, writer: Writer): Operand {
  const { type } = property;
  const value = writer.script.let(isPlainKey(property) ? js`${object}[${property.key}]` : undefined);
  writer.script.labelled((accept) => {
    if (isPlainKey(property) && !isArray(type)) acceptScalar(value, property, accept, writer);
    if (isPlainKey(property) && isArray(type)) {
      acceptArray(value, property, accept, writer, (refuse) => {
        writer.loop(value, (element) => writer.add(js`if (!(${fits(element, type.element, writer)})) ${refuse}`));
        if (isUnique(type.collection)) writer.add(js`if (!${writer.constant(areDistinct)}(${value}, 1)) ${refuse}`);
      });
    }
    writer.rarely(() => {
      writer.add(
        js`${value} = ${writer.unboxed(js`${writer.run}.store.value(${object}, ${writer.constant(property)})`, type)};`,
      );
      writer.add(js`if (${value} === ${writer.invalid}) ${exit}`);
    });
  });
  if (!writer.attempting) return { code: value, type, mayBeNull: !isArray(type) };
  const operand = { code: value, type, mayBeNull: property.optional && !isArray(type) };
  if (type.kind !== 'Decimal' || type.precision === undefined) return operand;
  const scale = Math.min(type.scale ?? 0, LARGEST_SCALE);
  return { ...operand, units: { code: nearestUnits(value, scale), scale } };
}
