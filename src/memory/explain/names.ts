import { elementOf, isOrdered, type Type } from '../../model/types.js';
import { quoteString } from '../../syntax/quote.js';
import { Collection } from '../../values/collection.js';
import { Instance } from '../../values/instance.js';
import { compareValues } from '../../values/order.js';
import { printBriefly } from '../../values/print.js';
import { sliceCodePoints } from '../../values/text.js';
import type { Element, Value } from '../../values/value.js';
import { describe, storedUnder } from '../store/scalars.js';
import { labelOf } from '../violations.js';

export const MOST_NAMED = 4;
const MOST_IN_LITERAL = 8;
const LONGEST_LABEL = 40;

const MOST_PREVIEWED = 3;

const isAnonymous = (value: Value | undefined) => value instanceof Instance && value.origin.isAnonymous?.(value);

/** `Line{sku = 'A-1', quantity = 0}`. */
function preview({ modelClass, object }: Instance): string {
  const shown: string[] = [];
  for (const { name, key, type, target } of modelClass.properties.values()) {
    const stored = target || type.kind === 'collection' ? undefined : storedUnder(object, key);
    if (stored !== undefined && shown.push(`${name} = ${describe(stored)}`) === MOST_PREVIEWED) break;
  }
  return `${modelClass.name}{${shown.join(', ')}}`;
}

/** Anonymous objects stay as the data has them: to sort them would be to number all of their class. */
export const inReadingOrder = (elements: readonly Element[]): Element[] =>
  elements.some(isAnonymous) ? [...elements] : elements.toSorted(compareValues);

export const elementsToShow = ({ kind, elements }: Collection): Element[] =>
  isOrdered(kind) ? elements.toArray() : inReadingOrder(elements.toArray());

function withLabel(object: Instance, label: string | undefined): string {
  if (isAnonymous(object)) return preview(object);
  if (label === undefined) return printBriefly(object);
  const isLong = label.length > LONGEST_LABEL && sliceCodePoints(label, 0, LONGEST_LABEL) !== label;
  return `${printBriefly(object)} ${quoteString(isLong ? `${sliceCodePoints(label, 0, LONGEST_LABEL - 1)}…` : label)}`;
}

/** A value as a reason shows it: objects carry their label, as in `Artist#19 'Cidade Negra'`. */
export function nameOf(value: Value, type?: Type): string {
  if (value instanceof Instance) return withLabel(value, labelOf(value));
  if (!(value instanceof Collection)) return printBriefly(value, type);
  const shown =
    value.size > MOST_IN_LITERAL ** 2
      ? value.elements.take(MOST_IN_LITERAL).toArray()
      : elementsToShow(value).slice(0, MOST_IN_LITERAL);
  const names = shown.map((element) => nameOf(element, type && elementOf(type)));
  return `${value.kind}{${names.join(', ')}${value.size > shown.length ? `, … ${value.size - shown.length} more` : ''}}`;
}

/** The same for one of those who share a key, without a label that the key shows already. */
export function nameOfSharer(value: Element, key: readonly Element[], type?: Type): string {
  if (!(value instanceof Instance)) return nameOf(value, type);
  const label = labelOf(value);
  const lowered = label?.toLowerCase();
  const isInKey = label !== undefined && key.some((part) => typeof part === 'string' && part.toLowerCase() === lowered);
  return withLabel(value, isInKey ? undefined : label);
}

/** `a, b and c`, or `a, b, c, d and 5 more` for the first few of `total`. */
export function listing(names: readonly string[], total = names.length): string {
  const shown = names.slice(0, MOST_NAMED);
  const last = total > shown.length ? `${total - shown.length} more` : shown.pop();
  return shown.length > 0 ? `${shown.join(', ')} and ${last}` : (last ?? '');
}

export const objectsAmong = (values: readonly (Value | undefined)[]): Instance[] =>
  values.filter((value): value is Instance => value instanceof Instance && !isAnonymous(value));
