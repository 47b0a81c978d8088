import { fail } from '../../diagnostics/error.js';
import type { Span } from '../../diagnostics/span.js';
import type { XmlElement } from './xml.js';

function nameSpan({ source, start }: XmlElement): Span {
  const name = /[^\s/>]*/y;
  name.lastIndex = start + 1;
  name.test(source.text);
  return { source, start: start + 1, end: name.lastIndex };
}

/** What stands between the quotes of an attribute. It is looked for only when needed, which is rarely. */
function valueSpan(element: XmlElement, name: string): Span | undefined {
  const { source, end } = nameSpan(element);
  const attribute = /\s+([^\s=/>]+)\s*=\s*("[^"]*"|'[^']*')/y;
  attribute.lastIndex = end;
  for (let match = attribute.exec(source.text); match; match = attribute.exec(source.text)) {
    const [, written, quoted = ''] = match;
    if (written === name)
      return { source, start: attribute.lastIndex - quoted.length + 1, end: attribute.lastIndex - 1 };
  }
  return undefined;
}

/** The value of an attribute, or else the element's name. */
export const placeOf = (element: XmlElement, attribute?: string): Span =>
  (attribute === undefined ? undefined : valueSpan(element, attribute)) ?? nameSpan(element);

export function refuse(element: XmlElement, attribute: string | undefined, message: string, hint?: string): never {
  return fail(message, hint, placeOf(element, attribute));
}

/** Finds a stretch of an attribute's value in the file, where it is longer by its entities and line ends. */
export function placeInValue(element: XmlElement, name: string, from: number, to: number): Span {
  const whole = valueSpan(element, name);
  if (!whole) return nameSpan(element);
  const { source } = whole;
  const written = source.text.slice(whole.start, whole.end);
  const offsetOf = (wanted: number): number => {
    let extra = 0;
    for (const { 0: entity, 1: code, index } of written.matchAll(/&(?:#(x[\da-f]+|\d+)|\w+);|\r\n/gi)) {
      if (index - extra >= wanted) break;
      extra += entity.length - (Number(`0${code ?? ''}`) > 0xffff ? 2 : 1);
    }
    return whole.start + Math.min(written.length, wanted + extra);
  };
  return { source, start: offsetOf(from), end: offsetOf(to) };
}
