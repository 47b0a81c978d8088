// `--db duckdb:` without a path: the data files are the database.
import { fail } from '../../diagnostics/error.js';
import { listFiles, type SurveyedFiles, surveyFiles } from '../../input/duckdb/index.js';
import { formatOfPath, isParquet, namesInFolder } from '../../input/files.js';
import { type DatabaseTarget, withEmptyDuckdb } from '../../sql/drivers/index.js';
import type { Session } from '../../sql/session.js';
import { type DataFlags, readingOf } from '../options/data.js';
import type { DatabaseAddress } from '../options/database.js';
import { showProgress } from '../progress/progress.js';
import { type DeclaredModel, loadFiles } from '../project.js';
import { cancellably } from './cancel.js';

/** The first operand may be data, as it may in memory. */
const isData = (path: string): boolean =>
  namesInFolder(path) !== undefined || isParquet(path) || ['csv', 'tsv', 'jsonl'].includes(formatOfPath(path) ?? '');

function declaredIn(file: string): DeclaredModel {
  const { model, objects, rules } = loadFiles(file, {});
  if (model.inferred) fail(`'${file}' holds data, but declares no classes`, 'name it with --data');
  if (Object.values(objects).some((list) => list.length > 0))
    fail(`'${file}' has objects of its own, which DuckDB would not see`, 'move them to a file for each class');
  return { model, rules };
}

/** The model, if one is declared, and the way to have DuckDB look through the files. Mistakes in paths are found at once. */
export function prepareFiles(address: DatabaseAddress, flags: DataFlags, operand: string | undefined) {
  const modelFile = operand === undefined || isData(operand) ? undefined : operand;
  const paths = [...(operand === modelFile || operand === undefined ? [] : [operand]), ...(flags.data ?? [])];
  if (paths.length === 0)
    fail('--db duckdb: has no files to check', 'name them with --data, or a database as duckdb:PATH');
  const declared = modelFile === undefined ? undefined : declaredIn(modelFile);
  const reading = readingOf(flags);
  const request = { files: listFiles(paths, modelFile, reading), declared: declared?.model, reading };
  const onStep = (step: string) => showProgress(step, Infinity);
  const withFiles = <Result>(
    work: (files: SurveyedFiles, session: Session, target: DatabaseTarget) => Promise<Result>,
  ) =>
    cancellably(address, (limits) =>
      withEmptyDuckdb(address.url, limits, async (session, target) =>
        work(await surveyFiles({ ...request, onStep }, session), session, target),
      ),
    );
  return { declared, withFiles };
}
