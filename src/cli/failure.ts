import { type Diagnostic, errorAt } from '../diagnostics/diagnostic.js';
import { OclError } from '../diagnostics/error.js';
import { engineLimit } from '../diagnostics/limits.js';

/** A signal has stopped the work on a database. */
export class Interrupted extends OclError {
  constructor(readonly signal: NodeJS.Signals) {
    super([errorAt(undefined, 'the work on the database was cancelled')]);
  }
}

/** What to tell the user about anything that was thrown. */
export function diagnosticsOf(thrown: unknown): readonly Diagnostic[] {
  if (thrown instanceof OclError) return thrown.diagnostics;
  const limit = engineLimit(thrown);
  if (limit) return [limit];
  const message = thrown instanceof Error ? thrown.message : String(thrown);
  return [
    errorAt(undefined, `internal error: ${message}`, 'this is a bug in ocl-check; please report it with your input'),
  ];
}
