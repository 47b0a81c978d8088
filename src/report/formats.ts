import type { DuplicateSearch } from '../rules/duplicates.js';
import { duplicatesAsJson, duplicatesAsText } from './duplicates.js';
import { jsonReport } from './json.js';
import type { CheckRun } from './run.js';
import type { ReportStyle } from './style.js';
import { textReport } from './text.js';

/** Gives its output a line at a time, without the line ends. */
export type Format<Subject> = (subject: Subject, style: ReportStyle) => Iterable<string>;

/** The choices of `--format`. */
export const REPORT_FORMATS = {
  text: textReport,
  json: jsonReport,
} satisfies Record<string, Format<CheckRun>>;

export const DUPLICATES_FORMATS = {
  text: duplicatesAsText,
  json: duplicatesAsJson,
} satisfies Record<string, Format<DuplicateSearch>>;
