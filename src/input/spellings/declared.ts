import { type Diagnostic, errorAt } from '../../diagnostics/diagnostic.js';
import type { Metamodel } from '../../model/metamodel.js';
import { put } from '../document.js';
import { parseStrictJson } from '../json/parse.js';
import type { Reading } from '../reading.js';
import { type Column, columnsOf, type ListedObjects, leavesOf, spanOf, wantedOf } from './columns.js';
import { respell } from './respell.js';

const SEPARATORS = [';', '|', ',', '\n'];

/** A cell gives a collection as a JSON list, as `{1,2}`, or with one kind of separator between its elements. */
function splitCells(column: Column, problems: Diagnostic[]): void {
  const { rows, property, document } = column;
  const plain = rows.flatMap((row) => {
    const text = row[property.key];
    if (typeof text !== 'string') return [];
    const list = text.startsWith('[') ? parseStrictJson({ file: document.source.file, text }) : undefined;
    if (!Array.isArray(list)) return [{ row, text }];
    put(row, property.key, list);
    return [];
  });
  const [separator = ';', rival] = SEPARATORS.filter((each) => plain.some(({ text }) => text.includes(each)));
  const unclear = rival && plain.find(({ text }) => text.includes(rival));
  if (unclear) {
    const message = `either '${separator}' or '${rival}' could separate the elements of ${property.name}`;
    problems.push(errorAt(spanOf(column, unclear), message, 'use one of them, or write JSON lists such as ["a", "b"]'));
  }
  for (const { row, text } of plain) {
    const elements = text.replace(/^\{([^"]*)\}$|^\[([^"']*)\]$/s, '$1$2').split(separator);
    put(row, property.key, elements.map((each) => each.trim()).filter(Boolean));
  }
}

/** Reads the values of files as the types that the model declares for them. */
export function readAsDeclared(
  lists: readonly ListedObjects[],
  model: Metamodel,
  reading: Reading,
  problems: Diagnostic[],
): void {
  for (const columns of columnsOf(lists, model)) {
    for (const column of columns) {
      if (column.document.syntax === 'table' && column.property.type.kind === 'collection')
        splitCells(column, problems);
    }
    const typed = columns.flatMap((column) => {
      const leaf = leavesOf(column.property)[column.part ?? 0];
      const wanted = leaf && wantedOf(leaf.type);
      return wanted ? [{ ...column, wanted }] : [];
    });
    respell(typed, reading, problems);
  }
}
