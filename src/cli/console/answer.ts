import { printable } from '../../diagnostics/code-frame.js';
import type { Console } from '../../rules/console.js';
import { printDiagnostics } from '../output.js';

type Evaluation = ReturnType<Console['evaluate']>;

/** A console over objects or over a database, which answers later. */
export interface Session extends Pick<Console, 'complete'> {
  evaluate(text: string): Evaluation | Promise<Evaluation>;
}

/** Whether a line has nothing but spaces and comments. */
export const isBlank = (line: string): boolean => line.replace(/--.*|\/\*.*?\*\//gs, '').trim() === '';

/** The value of an expression as one line. Its warnings go to standard error. */
export async function answer(session: Session, expression: string): Promise<string> {
  const { literal, warnings } = await session.evaluate(expression);
  printDiagnostics(warnings);
  return printable(literal);
}
