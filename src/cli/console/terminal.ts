import { createInterface } from 'node:readline';
import { printable } from '../../diagnostics/code-frame.js';
import { diagnosticsOf, Interrupted } from '../failure.js';
import { printDiagnostics } from '../output.js';
import { answer, isBlank, type Session } from './answer.js';
import { addToHistory, HISTORY_SIZE, readHistory } from './history.js';

const GREETING = 'Type an OCL expression. Tab completes names, the up arrow recalls lines, and Ctrl-D leaves.\n';

function complete(session: Session, lineSoFar: string): [string[], string] {
  try {
    const [completions, prefix] = session.complete(lineSoFar);
    return [completions.map(printable), prefix];
  } catch {
    // A half-written line is no error yet.
    return [[], ''];
  }
}

async function respond(session: Session, line: string): Promise<void> {
  const wasRaw = process.stdin.isRaw;
  // In raw mode Ctrl-C is only a key, which could not stop a long evaluation.
  process.stdin.setRawMode(false);
  try {
    process.stdout.write(`${await answer(session, line)}\n`);
  } catch (thrown) {
    // Ctrl-C cancels only the query.
    if (thrown instanceof Interrupted && thrown.signal !== 'SIGINT') throw thrown;
    printDiagnostics(diagnosticsOf(thrown));
  } finally {
    process.stdin.setRawMode(wasRaw);
  }
}

/** The console on a terminal. Prompts go to standard error, so that redirected output holds only values. */
export async function converse(session: Session): Promise<void> {
  process.stderr.write(GREETING);
  const editor = createInterface({
    input: process.stdin,
    output: process.stderr,
    prompt: 'ocl> ',
    history: readHistory().reverse(),
    historySize: HISTORY_SIZE,
    completer: (lineSoFar: string) => complete(session, lineSoFar),
  });
  let isOpen = true;
  editor.on('close', () => {
    isOpen = false;
  });
  editor.on('SIGINT', () => {
    if (editor.line === '') return editor.close();
    // As in a shell, Ctrl-C drops the line: go to its end, then delete to its start.
    editor.write(null, { ctrl: true, name: 'e' });
    editor.write(null, { ctrl: true, name: 'u' });
  });
  editor.prompt();
  for await (const line of editor) {
    if (!isBlank(line)) {
      addToHistory(line);
      // What is typed meanwhile waits for the next prompt.
      if (isOpen) editor.pause();
      await respond(session, line);
    }
    if (isOpen) editor.prompt();
  }
  process.stderr.write('\n');
}
