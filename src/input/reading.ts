import type { Diagnostic } from '../diagnostics/diagnostic.js';

export const DATA_FORMATS = ['json', 'jsonl', 'yaml', 'csv', 'tsv'] as const;
export const DATE_ORDERS = ['dmy', 'mdy'] as const;
export const DECIMAL_MARKS = ['point', 'comma'] as const;

/** What databases write in an export for no value. As text, it would silently pass rules about null. */
export const NULL_TEXTS = ['NULL', '\\N'];

export const nullTextHint = (cell: string): string =>
  `give --null-text '${cell}' if it means no value, or --null-text '' if it is text`;

export type DataFormat = (typeof DATA_FORMATS)[number];
export type DateOrder = (typeof DATE_ORDERS)[number];
export type DecimalMark = (typeof DECIMAL_MARKS)[number];

/** What settles the things that a file leaves open. Most are the options of the command line with these names. */
export interface Reading {
  /** Of standard input, and of files whose extension says nothing. */
  readonly dataFormat?: DataFormat;
  /** Of standard input, or if that is not read, of the lists in files that are named one by one. */
  readonly dataClass?: string;
  /** Of files that are not in Unicode. */
  readonly encoding?: string;
  /** Finds the encoding that a format such as XML lets a file declare in its opening. It goes before `encoding`. */
  readonly declaredIn?: (opening: string) => string | undefined;
  readonly delimiter?: string;
  readonly headerLine?: number;
  /** What a table has for no value, besides an empty cell. */
  readonly nullText?: string;
  readonly dateOrder?: DateOrder;
  readonly decimalMark?: DecimalMark;
  /** Told of what was skipped or assumed. */
  readonly onWarning?: (warning: Diagnostic) => void;
}
