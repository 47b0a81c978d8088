import { printable } from '../../diagnostics/code-frame.js';
import { EXIT, type ExitStatus } from '../command.js';
import { diagnosticsOf, Interrupted } from '../failure.js';
import { printLines } from '../output.js';
import { answer, isBlank, type Session } from './answer.js';

/** Only a line feed ends a line. `readline` also splits at a lone carriage return, which would add an answer. */
async function* linesOf(input: AsyncIterable<Uint8Array>): AsyncIterable<string> {
  const decoder = new TextDecoder();
  let unfinished = '';
  for await (const bytes of input) {
    const lines = decoder.decode(bytes, { stream: true }).split('\n');
    lines[0] = unfinished + lines[0];
    unfinished = lines.pop() ?? '';
    for (const line of lines) yield line.replace(/\r$/, '');
  }
  unfinished += decoder.decode();
  if (unfinished !== '') yield unfinished;
}

function errorLine(thrown: unknown): string {
  const problems = diagnosticsOf(thrown).map(({ message, hint }) => (hint ? `${message} (hint: ${hint})` : message));
  return printable(`error: ${problems.join('; ')}`);
}

/** Answers each line as it arrives, so another program can hold a dialogue. An error does not stop the rest. */
export async function answerPipe(session: Session): Promise<ExitStatus> {
  let status: ExitStatus = EXIT.ok;
  for await (const line of linesOf(process.stdin)) {
    let reply: string;
    try {
      reply = isBlank(line) ? '' : await answer(session, line);
    } catch (thrown) {
      if (thrown instanceof Interrupted) throw thrown;
      reply = errorLine(thrown);
      status = EXIT.couldNotCheck;
    }
    if (!(await printLines([reply]))) break;
  }
  return status;
}
