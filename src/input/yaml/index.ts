import { fail } from '../../diagnostics/error.js';
import type { Source, Span } from '../../diagnostics/span.js';
import type { Place } from '../../model/problems.js';
import { isRecord } from '../../model/shape.js';
import type { Document } from '../document.js';
import { lineCounter } from '../lines.js';
import { requireShallow } from '../nesting.js';
import { withPlainLineEnds } from '../text.js';
import { yaml } from './library.js';
import { parseYaml } from './syntax.js';
import { YamlValues } from './values.js';

/** Parses the text again, since keeping the nodes for the sake of a message would take much memory. */
function spanInDocument(source: Source, index: number, place: Place): Span | undefined {
  const { isMap, isNode, isScalar, isSeq } = yaml();
  let node: unknown = parseYaml(source)[index]?.contents;
  let nearest: unknown;
  for (const step of place) {
    const pair = isMap(node) ? node.items.find(({ key }) => isScalar(key) && key.value === step) : undefined;
    node = isSeq(node) ? node.items[Number(step)] : pair?.value;
    nearest = pair?.key ?? node ?? nearest;
  }
  const [start, end] = (isNode(nearest) && nearest.range) || [];
  return start === undefined || end === undefined ? undefined : { source, start, end };
}

/** Whether a document is one object, as opposed to a model or to lists by class. */
export const isOneObject = (content: unknown): boolean =>
  isRecord(content) &&
  !isRecord(content.classes) &&
  Object.entries(content).some(([key, value]) => typeof value !== 'object' && key !== 'version' && key !== '$schema');

/** Several documents that are one object each make one list. Others are read as if they were separate files. */
export function readYaml(given: Source): Document[] {
  const source = withPlainLineEnds(given);
  const values = new YamlValues(source);
  const parts = parseYaml(source)
    .map(({ contents }, index) => ({ content: values.ofDocument(contents), index }))
    .filter(({ content }) => content !== null);
  if (parts.length === 0) fail(`'${source.file}' is empty`, 'expected YAML, such as books: []');

  const linesOf = (wanted: ReadonlySet<object>) => {
    const [lineAt, lines] = [lineCounter(source.text), new Map<object, number>()];
    for (const [object, offset] of values.offsets) if (wanted.has(object)) lines.set(object, lineAt(offset));
    return lines;
  };
  const documentOf = (content: unknown, spanAt: Document['spanAt']): Document => {
    requireShallow(source.file, content);
    const spellingOf = (holder: object, key: string | number) => values.spellings.get(holder)?.get(key);
    return { source, content, syntax: 'yaml', sharesObjects: values.sharesObjects, spanAt, linesOf, spellingOf };
  };
  const contents = parts.map(({ content }) => content);
  if (parts.length > 1 && contents.some(isOneObject)) return [documentOf(contents, () => undefined)];
  return parts.map(({ content, index }) => documentOf(content, (place) => spanInDocument(source, index, place)));
}
