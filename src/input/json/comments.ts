import { loadJsonc } from './library.js';

/** Turns comments, and commas that nothing follows, into spaces. Everything else stays where it is. */
export function blankCommentsAndTrailingCommas(text: string): string {
  if (!/\/[/*]|,\s*[\]}]/.test(text)) return text;
  const scanner = loadJsonc().createScanner(text, false);
  const blanks: (readonly [start: number, end: number])[] = [];
  let [comma, followsValue] = [-1, false];
  while (scanner.getPosition() < text.length) {
    scanner.scan();
    const start = scanner.getTokenOffset();
    const first = text.charAt(start);
    if (first === '/' && /[/*]/.test(text.charAt(start + 1))) {
      if (!scanner.getTokenError()) blanks.push([start, scanner.getPosition()]);
    } else if (!' \t\r\n'.includes(first)) {
      if (comma >= 0 && ']}'.includes(first)) blanks.push([comma, comma + 1]);
      comma = first === ',' && followsValue ? start : -1;
      followsValue = !'[{,:'.includes(first);
    }
  }
  const pieces: string[] = [];
  let copied = 0;
  for (const [start, end] of blanks.sort(([a], [b]) => a - b)) {
    pieces.push(text.slice(copied, start), text.slice(start, end).replace(/[^\r\n]/g, ' '));
    copied = end;
  }
  return pieces.join('') + text.slice(copied);
}
