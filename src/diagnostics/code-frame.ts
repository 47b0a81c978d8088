import type { Diagnostic } from './diagnostic.js';

type Paint = (text: string) => string;

export interface Palette {
  readonly error: Paint;
  readonly warning: Paint;
  readonly strong: Paint;
  readonly faint: Paint;
}

const unpainted: Paint = (text) => text;
export const PLAIN: Palette = { error: unpainted, warning: unpainted, strong: unpainted, faint: unpainted };

const FRAME_WIDTH = 120;

/** Shows control and direction-changing characters as escapes, so that users' text can't drive a terminal. */
export const printable = (text: string): string =>
  text.replace(/[\p{Cc}\u2028\u2029\u202a-\u202e\u2066-\u2069]/gu, (character) =>
    character === '\t' ? ' ' : `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );

const width = (text: string): number => [...printable(text)].length;

function frame({ severity, line, column, length = 1, sourceLine }: Diagnostic, palette: Palette): string[] {
  if (line === undefined || column === undefined || sourceLine === undefined) return [];
  const from = sourceLine.length > FRAME_WIDTH ? Math.max(0, column - 1 - FRAME_WIDTH / 2) : 0;
  const to = from + FRAME_WIDTH;
  const lead = from > 0 ? '…' : '';
  const shown = lead + sourceLine.slice(from, to) + (to < sourceLine.length ? '…' : '');
  const indent = ' '.repeat(width(lead + sourceLine.slice(from, column - 1)));
  const underline = '^'.repeat(Math.max(1, width(sourceLine.slice(column - 1, Math.min(to, column - 1 + length)))));
  return [
    `  ${palette.faint(`${line} |`)} ${printable(shown)}`,
    `  ${palette.faint(`${' '.repeat(String(line).length)} |`)} ${indent}${palette[severity](underline)}`,
  ];
}

/** A diagnostic for a person: its place and message, the source line underlined, and the hint. */
export function formatDiagnostic(diagnostic: Diagnostic, palette: Palette = PLAIN): string {
  const { severity, file, line, column, message, hint } = diagnostic;
  const place = [file, line, column].filter((part) => part !== undefined).join(':');
  const heading = `${palette[severity](`${severity}:`)} ${printable(message)}`;
  return [
    place ? `${palette.strong(printable(place))}: ${heading}` : heading,
    ...frame(diagnostic, palette),
    ...(hint ? [`  hint: ${printable(hint)}`] : []),
  ].join('\n');
}
