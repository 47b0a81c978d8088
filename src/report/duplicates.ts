import type { DuplicateGroup } from '../rules/api.js';
import { jsonList } from './json.js';
import type { ReportStyle } from './style.js';
import { counted, groupLine, leftOut, SEE_ALL } from './wording.js';

export function* duplicatesAsText(groups: readonly DuplicateGroup[], style: ReportStyle): Iterable<string> {
  const { palette, maxShown } = style;
  if (groups.length === 0) {
    yield palette.success('No duplicates.');
    return;
  }
  const shown = groups.slice(0, maxShown);
  const hidden = groups.length - shown.length;
  for (const { description, members } of shown) yield groupLine(description, members, style);
  if (hidden > 0) yield leftOut(hidden, 'group', style);
  yield '';
  if (hidden > 0 || shown.some(({ members }) => members.length > Math.max(2, maxShown))) yield palette.faint(SEE_ALL);
  const objects = groups.reduce((sum, { members }) => sum + members.length, 0);
  yield palette.error(`${counted(groups.length, 'group')} of duplicates, with ${counted(objects, 'object')}.`);
}

export function* duplicatesAsJson(groups: readonly DuplicateGroup[]): Iterable<string> {
  const withoutObjects = groups.map(({ key, description, members }) => ({
    key,
    description,
    members: members.map(({ object: _object, ...member }) => member),
  }));
  yield '{';
  yield `  "ok": ${groups.length === 0},`;
  yield* jsonList('groups', withoutObjects);
  yield '}';
}
