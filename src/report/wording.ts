import { printable } from '../diagnostics/code-frame.js';
import type { Id, Violation } from '../memory/report.js';
import { quoteString } from '../syntax/quote.js';
import type { ReportStyle } from './style.js';

export interface NamedObject {
  readonly class: string;
  readonly id: Id | null;
  readonly label?: string | undefined;
  readonly location?: Violation['location'];
}

const LONGEST_LABEL = 40;

/** Not `toLocaleString`, whose first call loads locale data and slows every run. */
export const numeral = (count: number): string => String(count).replace(/\B(?=(\d{3})+$)/g, ',');

export const counted = (count: number, noun: string): string => `${numeral(count)} ${noun}${count === 1 ? '' : 's'}`;

function shortened(label: string): string {
  const characters = [...label];
  return characters.length > LONGEST_LABEL ? `${characters.slice(0, LONGEST_LABEL - 1).join('')}…` : label;
}

const idPart = (part: number | string): string =>
  /^[\w.@-]+$/.test(String(part)) ? String(part) : quoteString(String(part));

/** `Class#id 'label'`, or the bare class when no one object is meant. */
export function objectName({ class: className, id, label }: NamedObject): string {
  if (id === null) return printable(className);
  const reference = `${className}#${typeof id === 'object' ? `(${id.map(idPart).join(', ')})` : idPart(id)}`;
  return printable(label ? `${reference} ${quoteString(shortened(label))}` : reference);
}

/** `file:line`, which terminals and editors turn into a link. */
export const placeName = ({ file, line }: { file: string; line: number }): string => printable(`${file}:${line}`);

/** An object's name, then its place if it was read from a file. */
export const placedObject = (object: NamedObject, { palette }: ReportStyle): string =>
  palette.strong(objectName(object)) + (object.location ? ` ${palette.faint(`(${placeName(object.location)})`)}` : '');

/** A key, then who shares it. A label that the key already shows is left out. */
export function groupLine(key: string, members: readonly NamedObject[], style: ReportStyle): string {
  const { palette, maxShown } = style;
  // A group is only understood when at least two of its members are named.
  const shown = members.slice(0, Math.max(2, maxShown));
  const label = shown[0]?.label ?? '';
  const repeatsKey =
    shown.every((member) => member.label === label) && key.toLowerCase().includes(quoteString(label).toLowerCase());
  const names = shown.map((member) => placedObject(repeatsKey ? { ...member, label: undefined } : member, style));
  const rest = members.length > shown.length ? ` and ${numeral(members.length - shown.length)} more` : '';
  return `${printable(key)} ${palette.faint('is shared by')} ${names.join(', ')}${rest}`;
}

/** Stands where a built-in rule of structure has no source. */
export const MISFIT = 'The data does not fit the model.';

export const SEE_ALL = 'Long lists are cut. To see everything, add --max-shown all or --format json.';

/** The line that ends a cut list. */
export const leftOut = (count: number, noun: string, { palette }: ReportStyle): string =>
  palette.faint(`… and ${counted(count, `more ${noun}`)}`);
