import { printable } from '../diagnostics/code-frame.js';
import type { DuplicateSearch } from '../rules/duplicates.js';
import { jsonList } from './json.js';
import { noObjectsOf } from './run.js';
import type { ReportStyle } from './style.js';
import { counted, groupLine, leftOut, SEE_ALL } from './wording.js';

export function* duplicatesAsText(search: DuplicateSearch, style: ReportStyle): Iterable<string> {
  const { palette, maxShown } = style;
  const { groups, checked } = search;
  if (checked === 0) {
    yield palette.strong(palette.warning(`NOTHING WAS CHECKED: ${printable(noObjectsOf(search.class))}.`));
    return;
  }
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

export function* duplicatesAsJson({ groups, checked }: DuplicateSearch): Iterable<string> {
  const withoutObjects = groups.map(({ key, description, members }) => ({
    key,
    description,
    members: members.map(({ object: _object, ...member }) => member),
  }));
  yield '{';
  yield `  "ok": ${groups.length === 0},`;
  yield `  "checked": ${checked},`;
  yield* jsonList('groups', withoutObjects);
  yield '}';
}
