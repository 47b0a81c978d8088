import { formatDiagnostic } from './code-frame.js';
import { type Diagnostic, errorAt, isError } from './diagnostic.js';
import type { Span } from './span.js';

/** Nothing could be checked, because a rule, a model or an argument is at fault. */
export class OclError extends Error {
  /** Tells it from other errors where `instanceof` cannot, as across workers. */
  override readonly name = 'OclError';

  /** Every problem that was found, each with its place where it has one. */
  readonly diagnostics: readonly Diagnostic[];

  constructor(diagnostics: readonly Diagnostic[]) {
    super(diagnostics.map((diagnostic) => formatDiagnostic(diagnostic)).join('\n\n'));
    this.diagnostics = diagnostics;
  }
}

export function fail(message: string, hint?: string, span?: Span): never {
  throw new OclError([errorAt(span, message, hint)]);
}

export function throwIfErrors(diagnostics: readonly Diagnostic[]): void {
  if (diagnostics.some(isError)) throw new OclError(diagnostics.filter(isError));
}
