import type { Source } from '../diagnostics/span.js';
import type { Document } from './document.js';
import { listDataFiles, sizeOf, sniffFormat } from './files.js';
import { readJson } from './json/index.js';
import type { Reading } from './reading.js';
import { Room } from './room.js';
import { displayName, readTextWith, STANDARD_INPUT } from './text.js';
import { isOneObject, readYaml } from './yaml/index.js';

/** A document, and what names the class if it is a bare list. */
export type NamedDocument = Document & { readonly listName: string | undefined };

/** A table is parsed once the model is known, which helps to find its header. */
export interface UnparsedTable {
  readonly source: Source;
  readonly format: 'csv' | 'tsv';
  readonly listName: string | undefined;
}

export type Input = NamedDocument | UnparsedTable;

export const isParsed = (input: Input): input is NamedDocument => 'content' in input;

/** A stream of objects may have just one. */
function asList(document: Document): Document {
  const spanAt: Document['spanAt'] = (place) => document.spanAt(place.slice(1));
  return isOneObject(document.content) ? { ...document, content: [document.content], spanAt } : document;
}

/** Reads files, folders of them, and standard input. */
export function readInputs(
  paths: readonly string[],
  reading: Reading,
  onFile: (file: string, bytes: number) => void,
): Input[] {
  const room = new Room();
  return listDataFiles(paths, reading).flatMap(({ path, format: given, listName }): Input[] => {
    onFile(displayName(path), sizeOf(path));
    const source = readTextWith(reading, path);
    const format = given ?? sniffFormat(source);
    room.reserve(source, format);
    if (format === 'csv' || format === 'tsv') return [{ source, format, listName }];
    const documents = format === 'yaml' ? readYaml(source) : [readJson(source, format === 'jsonl')];
    const isStream = path === STANDARD_INPUT && listName !== undefined;
    return documents.map((document) => ({ ...(isStream ? asList(document) : document), listName }));
  });
}
