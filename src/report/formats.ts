import type { DuplicateSearch } from '../rules/duplicates.js';
import { duplicatesAsJson, duplicatesAsText } from './duplicates.js';
import { htmlReport } from './html/report.js';
import { jsonReport } from './json.js';
import { junitReport } from './junit.js';
import type { CheckRun } from './run.js';
import { sarifReport } from './sarif/report.js';
import type { ReportStyle } from './style.js';
import { textReport } from './text.js';

/** Gives its output a line at a time, without the line ends. */
export type Format<Subject> = (subject: Subject, style: ReportStyle) => Iterable<string>;

/** The choices of `--format`. */
export const REPORT_FORMATS = {
  text: textReport,
  json: jsonReport,
  junit: junitReport,
  sarif: sarifReport,
  html: htmlReport,
} satisfies Record<string, Format<CheckRun>>;

export type ReportFormat = keyof typeof REPORT_FORMATS;

/** Where a format cuts its lists unless told otherwise; undefined where it never does. */
export const USUAL_CUTS: Readonly<Record<ReportFormat, number | undefined>> = {
  text: 10,
  json: undefined,
  junit: 100,
  // GitHub rejects a run with more results.
  sarif: 25_000,
  html: undefined,
};

const ENDINGS: readonly (readonly [RegExp, ReportFormat])[] = [
  [/\.sarif(?:\.json)?$/i, 'sarif'],
  [/\.json$/i, 'json'],
  [/\.xml$/i, 'junit'],
  [/\.html?$/i, 'html'],
];

export const formatOfFile = (path: string): ReportFormat =>
  ENDINGS.find(([ending]) => ending.test(path))?.[1] ?? 'text';

export const DUPLICATES_FORMATS = {
  text: duplicatesAsText,
  json: duplicatesAsJson,
} satisfies Record<string, Format<DuplicateSearch>>;
