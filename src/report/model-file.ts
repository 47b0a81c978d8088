import { isRecord } from '../model/shape.js';
import { jsonText } from './json.js';

/** The file, its classes, a class and its properties each get a line a member; what lies deeper stays on one line. */
const OPEN_LEVELS = 4;

const membersOf = (record: object): [string, unknown][] =>
  Object.entries(record).filter(([, value]) => value !== undefined);

/** JSON on one line, spaced as formatters leave it. */
export function inline(value: unknown): string {
  if (Array.isArray(value)) return `[${value.map(inline).join(', ')}]`;
  if (!isRecord(value)) return jsonText(value);
  const members = membersOf(value).map(([name, member]) => `${jsonText(name)}: ${inline(member)}`);
  return members.length === 0 ? '{}' : `{ ${members.join(', ')} }`;
}

function layOut(value: unknown, level: number): string {
  if (!isRecord(value) || level >= OPEN_LEVELS || membersOf(value).length === 0) return inline(value);
  const indent = '  '.repeat(level);
  const members = membersOf(value).map(
    ([name, member]) => `${indent}  ${jsonText(name)}: ${layOut(member, level + 1)}`,
  );
  return `{\n${members.join(',\n')}\n${indent}}`;
}

/** A model as JSON that is pleasant to edit: one property a line. */
export const modelFileText = (definition: object): string => layOut(definition, 0);
