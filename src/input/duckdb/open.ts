import { isUtf8 } from 'node:buffer';
import { identifier } from '../../code/sql.js';
import { fail } from '../../diagnostics/error.js';
import type { Metamodel } from '../../model/metamodel.js';
import { classNameFor, findClass, looseName } from '../../model/names.js';
import type { Session } from '../../sql/session.js';
import { remember } from '../../values/remember.js';
import { loadDeclaredData } from '../declared-data.js';
import { type DataFile, isParquet, sniffFormat } from '../files.js';
import type { Reading } from '../reading.js';
import { columnName, tableClassOf } from '../table/header.js';
import { openTable, tableHead } from './csv.js';
import { openJson } from './json.js';
import { openParquet } from './parquet.js';
import { headOfFile, IN_MEMORY, type OpenFile, patternFor, refuseFile } from './source.js';

/** Opens files one after another, so that tables of one class agree on the spelling of their columns. */
export class FileOpener {
  private readonly spellings = new Map<string, string>();
  private count = 0;

  constructor(
    private readonly session: Session,
    private readonly reading: Reading,
    private readonly model: Metamodel | undefined,
  ) {}

  async open({ path, format: given, listName = '' }: DataFile): Promise<OpenFile> {
    const { session, reading, model } = this;
    const bytes = headOfFile(path);
    const [pattern, staging] = [await patternFor(path, session), identifier(`file${++this.count}`)];
    if (isParquet(path) || bytes.toString('latin1', 0, 5) === 'PAR1\x15')
      return { ...(await openParquet(path, pattern, session)), listName };
    if (!isUtf8(bytes) || bytes.subarray(0, 16).includes(0))
      refuseFile(path, 'it is not text in UTF-8', `convert it, as with iconv -t utf-8, or ${IN_MEMORY}`);
    const text = bytes.toString('utf8').replace(/^\ufeff/, '');
    const format = given ?? sniffFormat({ file: path, text });
    if (format === 'yaml') return refuseFile(path, 'it reads CSV, TSV, JSON Lines and Parquet, but not YAML');
    if (format === 'json' || format === 'jsonl') {
      const isList = /^\s*\[/.test(text);
      if (!isList && format === 'json' && !/^\s*\{.*\}\s*\n\s*\{/.test(text))
        refuseFile(
          path,
          'it is not a list of the objects of one class',
          `name a model before the rules, and give one file for each class; or ${IN_MEMORY}`,
        );
      return { ...(await openJson(path, { pattern, staging, isList }, session)), listName };
    }

    const modelClass = model && findClass(listName, model);
    const known = modelClass && tableClassOf(modelClass);
    const head = tableHead(path, text, format, reading, known);
    if (model) this.checkHeader(path, listName, head.cells, model);
    const names = model ? head.cells.map(columnName) : this.inferredNames(path, listName, head.cells);
    const options = { pattern, staging, isDeclared: model !== undefined, nullText: reading.nullText };
    return { ...(await openTable(head, names, options, session)), listName };
  }

  /** Has the reader in memory find fault with the names, as those of a table without rows. */
  private checkHeader(file: string, listName: string, cells: readonly string[], model: Metamodel): void {
    const text = cells.map((cell) => `"${cell.replaceAll('"', '""')}"`).join();
    const reading = { onWarning: this.reading.onWarning, delimiter: ',' };
    loadDeclaredData(model, [{ source: { file, text }, format: 'csv', listName }], reading);
  }

  private inferredNames(path: string, listName: string, cells: readonly string[]): string[] {
    const entry = (name: string) => looseName(`${classNameFor(listName)}.${name}`);
    const names = cells.map(columnName).map((name) => this.spellings.get(entry(name)) ?? name);
    const repeated = names.find((name, index) => name !== '' && names.indexOf(name) < index);
    if (repeated) fail(`two columns of '${path}' are named '${repeated}'`, 'rename or remove one of them');
    for (const name of names.filter(Boolean)) remember(this.spellings, entry(name), () => name);
    return names;
  }
}
