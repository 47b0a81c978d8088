import { type Diagnostic, errorAt } from '../diagnostics/diagnostic.js';
import { OclError } from '../diagnostics/error.js';

/** What to tell the user about anything that was thrown. */
export function diagnosticsOf(thrown: unknown): readonly Diagnostic[] {
  if (thrown instanceof OclError) return thrown.diagnostics;
  const message = thrown instanceof Error ? thrown.message : String(thrown);
  return [
    errorAt(undefined, `internal error: ${message}`, 'this is a bug in ocl-check; please report it with your input'),
  ];
}
