import { limitOf, spend } from '../diagnostics/limits.js';
import { noteAllocation } from '../diagnostics/memory.js';
import { OCL_ANY, type Type } from '../model/types.js';
import { quoteName, quoteString } from '../syntax/quote.js';
import { Container, stringTooLong } from './bulk.js';
import { Collection } from './collection.js';
import { Day, Instant } from './dates.js';
import { formatDecimal, isExact } from './decimal.js';
import { Instance } from './instance.js';
import { sliceCodePoints } from './text.js';
import { type Element, invalid, Tuple, TypeValue, type Value } from './value.js';

const BRIEF = { elements: 8, characters: 80 };
const WHOLE = { elements: Infinity, characters: Infinity };

const BYTES_OF_A_PIECE = 64;

function printIdPart(part: Element): string {
  return typeof part === 'string' && /^[\w.@-]+$/.test(part) ? part : printValue(part);
}

function print(value: Value, type: Type, most: typeof BRIEF): string {
  const text = literalOf(value, type, most);
  spend(text.length >> 4);
  noteAllocation(2 * text.length + BYTES_OF_A_PIECE);
  return text;
}

function literalOf(value: Value, type: Type, most: typeof BRIEF): string {
  if (value === invalid) return 'invalid';
  if (value === Infinity) return '*';
  if (typeof value === 'string') {
    if (type.kind === 'enum') return `${quoteName(type.enumeration.name)}::${quoteName(value)}`;
    const shown = value.length > most.characters ? sliceCodePoints(value, 0, most.characters) : value;
    return quoteString(shown) + (shown === value ? '' : '…');
  }
  if (isExact(value)) return type.kind === 'Real' ? String(value) : formatDecimal(value);
  if (value instanceof Day) return `Date('${value}')`;
  if (value instanceof Instant) return `DateTime('${value}')`;
  if (value instanceof TypeValue) return value.name;
  if (value instanceof Instance) {
    const id = value.id.map(printIdPart);
    return `${quoteName(value.modelClass.name)}#${id.length === 1 ? id[0] : `(${id.join(', ')})`}`;
  }
  if (value instanceof Tuple) {
    const typeOf = (name: string) => (type.kind === 'tuple' && type.parts.get(name)) || OCL_ANY;
    return `Tuple{${[...value.parts].map(([name, part]) => `${quoteName(name)} = ${print(part, typeOf(name), most)}`).join(', ')}}`;
  }
  if (value instanceof Collection) {
    const elementType = type.kind === 'collection' ? type.element : OCL_ANY;
    // A large collection is not sorted for the sake of its first few elements.
    const elements = value.size > most.elements ** 2 ? value.elements : value.inOrder();
    const shown = elements.slice(0, most.elements).map((element) => print(element, elementType, most));
    return `${value.kind}{${shown.join(', ')}${shown.size < value.size ? `, … ${value.size - shown.size} more` : ''}}`;
  }
  return String(value);
}

/** A collection can hold one long string any number of times. */
function charactersIn(value: Value): number {
  if (typeof value === 'string') return value.length;
  const parts = value instanceof Collection ? value.elements : value instanceof Tuple ? value.parts.values() : [];
  return [...parts].reduce((sum: number, part) => sum + charactersIn(part), 0);
}

/** The value as an OCL literal, on one line. Its static type tells an enum value from a string. */
export function printValue(value: Value, type: Type = OCL_ANY): string {
  if (value instanceof Container && charactersIn(value) > limitOf('stringSize')) stringTooLong();
  return print(value, type, WHOLE);
}

/** The same for a report, with long strings and collections cut. */
export const printBriefly = (value: Value, type: Type = OCL_ANY): string => print(value, type, BRIEF);
