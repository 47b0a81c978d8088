import { printable } from '../diagnostics/code-frame.js';

const ENTITIES: Readonly<Record<string, string>> = { '&': '&amp;', '<': '&lt;', '>': '&gt;', '"': '&quot;' };

/**
 * One line of text, for an element or a double-quoted attribute of XML or HTML. XML 1.0 has no way to write most
 * control characters, half a surrogate pair, U+FFFE or U+FFFF, so those are spelled out as on a terminal.
 */
export const escaped = (text: string): string =>
  printable(text).replace(
    /[&<>"\ud800-\udfff\ufffe\uffff]/gu,
    (character) => ENTITIES[character] ?? `\\u${character.charCodeAt(0).toString(16)}`,
  );
