import { join } from 'node:path';
import { fail } from '../../diagnostics/error.js';
import {
  type DataFile,
  formatOfPath,
  identityOf,
  isParquet,
  listDataFiles,
  listNameOf,
  namesInFolder,
  sizeOf,
} from '../files.js';
import type { Reading } from '../reading.js';
import { displayName } from '../text.js';
import { refuseFile } from './source.js';

function filesAt(path: string, reading: Reading): DataFile[] {
  const names = namesInFolder(path) ?? [];
  const others = names.filter((name) => formatOfPath(name)).map(listNameOf);
  // Beside a file of the same name that memory reads, it is taken for a copy.
  const parquet = names.filter((name) => isParquet(name) && !others.includes(listNameOf(name)));
  const onWarning: Reading['onWarning'] = (warning) => {
    if (!parquet.some((name) => warning.message.includes(join(path, name)))) reading.onWarning?.(warning);
  };
  const files = [
    ...(parquet.length > 0 && others.length === 0 ? [] : listDataFiles([path], { ...reading, onWarning })),
    ...parquet.map((name) => ({ path: join(path, name), format: undefined, listName: listNameOf(name) })),
  ];
  return files.sort((left, right) => (left.path < right.path ? -1 : 1));
}

/** The files that memory would read, and those in Parquet. */
export function listFiles(paths: readonly string[], modelFile: string | undefined, reading: Reading): DataFile[] {
  const seen = new Set(modelFile === undefined ? [] : [identityOf(modelFile)]);
  const files = paths
    .flatMap((path) => filesAt(path, reading))
    .filter(({ path }) => seen.size < seen.add(identityOf(path)).size);
  for (const { path } of files) {
    if (sizeOf(path) === Infinity) refuseFile(displayName(path), 'it is no file on a disk', 'save it as one');
  }
  return files.length > 0 ? files : fail('there are no data files besides the model', 'name them with --data');
}
