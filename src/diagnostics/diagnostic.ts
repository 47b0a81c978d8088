import { inFile, locate, type Span } from './span.js';

/** An `error` fails a check. A `warning` is only reported. */
export type Severity = 'error' | 'warning';

/** A problem with a rule, a model or a file: what it is, where, and what to do about it. */
export interface Diagnostic {
  /** An error stops the work, and a warning does not. */
  readonly severity: Severity;
  /** What is wrong, without the place or the hint. */
  readonly message: string;
  /** What to change. */
  readonly hint?: string;
  /** The name of the text at fault, where there is one. */
  readonly file?: string;
  /** Counts from 1. */
  readonly line?: number;
  /** Counts from 1, in UTF-16 units. */
  readonly column?: number;
  /** How much of the line is at fault, from `column` on. */
  readonly length?: number;
  /** The text of the line. */
  readonly sourceLine?: string;
}

function diagnostic(severity: Severity, span: Span | undefined, message: string, hint?: string): Diagnostic {
  const plain = { severity, message, ...(hint === undefined ? {} : { hint }) };
  if (!span) return plain;
  const place = locate(span);
  const { start, end } = inFile(span);
  const length = Math.max(1, Math.min(end - start, place.sourceLine.length - place.column + 1));
  return { ...plain, file: span.source.file, ...place, length };
}

export const errorAt = (span: Span | undefined, message: string, hint?: string): Diagnostic =>
  diagnostic('error', span, message, hint);

export const warningAt = (span: Span | undefined, message: string, hint?: string): Diagnostic =>
  diagnostic('warning', span, message, hint);

export const isError = ({ severity }: Diagnostic): boolean => severity === 'error';
