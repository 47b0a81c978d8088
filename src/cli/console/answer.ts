import { printable } from '../../diagnostics/code-frame.js';
import type { openConsole } from '../../rules/console.js';
import { printDiagnostics } from '../output.js';

export type Session = ReturnType<typeof openConsole>;

/** Whether a line has nothing but spaces and comments. */
export const isBlank = (line: string): boolean => line.replace(/--.*|\/\*.*?\*\//gs, '').trim() === '';

/** The value of an expression as one line. Its warnings go to standard error. */
export function answer(session: Session, expression: string): string {
  const { literal, warnings } = session.evaluate(expression);
  printDiagnostics(warnings);
  return printable(literal);
}
