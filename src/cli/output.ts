import picocolors from 'picocolors';
import { formatDiagnostic, printable } from '../diagnostics/code-frame.js';
import type { Diagnostic } from '../diagnostics/diagnostic.js';
import { fail } from '../diagnostics/error.js';
import { NO_COLOURS, type ReportPalette } from '../report/style.js';
import { withoutPasswords } from './passwords.js';
import { hideProgress } from './progress/progress.js';

const CHUNK_LENGTH = 64 * 1024;
const READER_GONE = new Set(['EPIPE', 'ECONNRESET', 'ERR_STREAM_DESTROYED']);

export function paletteFor(stream: NodeJS.WriteStream): ReportPalette {
  if (!stream.isTTY || process.env.NO_COLOR || process.env.TERM === 'dumb') return NO_COLOURS;
  const { red, yellow, green, bold, dim } = picocolors.createColors(true);
  return { error: red, warning: yellow, success: green, strong: bold, faint: dim };
}

/** A failed write is dealt with where it was made; unheard, its event would also end the process with a trace. */
export function muteStreamErrors(): void {
  for (const stream of [process.stdout, process.stderr]) stream.on('error', () => {});
}

async function write(text: string): Promise<boolean> {
  const error = await new Promise<NodeJS.ErrnoException | null | undefined>((done) => process.stdout.write(text, done));
  if (error && !READER_GONE.has(error.code ?? '')) fail(`cannot write the output: ${error.message}`);
  return !error;
}

/** Joins lines into pieces that are worth a write each. */
export function* chunksOf(lines: Iterable<string>): Iterable<string> {
  let chunk = '';
  for (const line of lines) {
    chunk += `${line}\n`;
    if (chunk.length < CHUNK_LENGTH) continue;
    yield chunk;
    chunk = '';
  }
  if (chunk !== '') yield chunk;
}

/** Writes results at the reader's pace. Gives false, and stops early, once no one is reading. */
export async function printLines(lines: Iterable<string>): Promise<boolean> {
  hideProgress();
  for (const chunk of chunksOf(lines)) if (!(await write(chunk))) return false;
  return true;
}

/** Tells of something done, on standard error, where it can't get into a report. */
export function printNote(text: string): void {
  hideProgress();
  process.stderr.write(`${printable(text)}\n`);
}

export function printDiagnostics(diagnostics: readonly Diagnostic[]): void {
  hideProgress();
  const palette = paletteFor(process.stderr);
  for (const diagnostic of diagnostics) {
    const gap = diagnostic.sourceLine === undefined ? '' : '\n';
    process.stderr.write(`${withoutPasswords(formatDiagnostic(diagnostic, palette))}\n${gap}`);
  }
}
