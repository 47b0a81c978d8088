import { type ChildProcess, spawn } from 'node:child_process';
import { lowerCase, upperCase } from '../../values/text.js';
import type { Cell } from '../session.js';
import type { Connection } from './connection.js';
import { cancelled, causedBy } from './errors.js';
import { findDriver, findPackage } from './load.js';
import { type CaseTable, type Reply, type Request, serve } from './sqlite-child.js';
import { readBatches, registerFunctions } from './sqlite-rows.js';

/** No later plane has letters with a case. */
const END_OF_CASED_PLANES = 0x20000;

function caseTable(change: (letter: string) => string): CaseTable {
  const table: [string, string][] = [];
  for (let codePoint = 0; codePoint < END_OF_CASED_PLANES; codePoint++) {
    const letter = String.fromCodePoint(codePoint);
    const changed = change(letter);
    if (changed !== letter) table.push([letter, changed]);
  }
  return table;
}

let caseTables: Request | undefined;

/** SQLite in a child process. The driver can't interrupt a query, and not even a worker thread can be ended in one. */
export class SqliteProcess implements Connection {
  readonly isBorrowed = false;
  private readonly child: ChildProcess;
  private readonly exited: Promise<void>;
  private pending?: { resolve(reply: Reply): void; reject(error: unknown): void };
  private failure?: Error;
  private hasCaseTables = false;

  constructor() {
    const program = `(${serve})(require, ${readBatches}, ${registerFunctions})`;
    this.child = spawn(process.execPath, ['--input-type=commonjs', '--eval', program], {
      stdio: ['ignore', 'ignore', 'ignore', 'ipc'],
      env: { ...process.env, ELECTRON_RUN_AS_NODE: '1' },
      windowsHide: true,
    });
    this.child.on('message', (reply: Reply) => this.pending?.resolve(reply));
    this.exited = new Promise((resolve) => {
      const end = (failure: Error) => {
        this.failure ??= failure;
        this.pending?.reject(this.failure);
        resolve();
      };
      this.child.on('error', (error) => end(causedBy(error, `the process that runs SQLite failed: ${error.message}`)));
      // Ctrl-C reaches the child too, perhaps first.
      this.child.on('exit', (status, signal) =>
        end(
          signal === 'SIGINT'
            ? cancelled()
            : causedBy(undefined, `the process that runs SQLite ended (${signal ?? status})`),
        ),
      );
    });
  }

  async open(file: string, options: object): Promise<void> {
    await this.ask({ kind: 'open', driver: findDriver('sqlite'), re2js: findPackage('re2js'), file, options });
  }

  async *rows(text: string): AsyncGenerator<Cell[][]> {
    await this.sendCaseTablesFor(text);
    for (let request: Request | undefined = { kind: 'query', text }; request; ) {
      const { rows = [], hasMore }: Reply = await this.ask(request);
      if (rows.length > 0) yield rows;
      request = hasMore ? { kind: 'next' } : undefined;
    }
  }

  async execute(text: string): Promise<void> {
    await this.sendCaseTablesFor(text);
    await this.ask({ kind: 'execute', text });
  }

  async interrupt(): Promise<void> {
    if (!this.pending) return;
    this.destroy();
    await this.exited;
  }

  async release(): Promise<void> {
    if (!this.failure) await this.ask({ kind: 'close' });
    this.destroy();
    await this.exited;
  }

  destroy(): void {
    this.child.kill('SIGKILL');
  }

  /** Making the tables takes a while, and few statements need them. */
  private async sendCaseTablesFor(text: string): Promise<void> {
    if (this.hasCaseTables || !/ocl_(?:lower|upper)/i.test(text)) return;
    caseTables ??= { kind: 'cases', lower: caseTable(lowerCase), upper: caseTable(upperCase) };
    await this.ask(caseTables);
    this.hasCaseTables = true;
  }

  private async ask(request: Request): Promise<Reply> {
    if (this.failure) throw this.failure;
    const reply = await new Promise<Reply>((resolve, reject) => {
      this.pending = { resolve, reject };
      this.child.send(request);
    }).finally(() => {
      this.pending = undefined;
    });
    if (reply.error) throw Object.assign(new Error(reply.error.message), { code: reply.error.code });
    return reply;
  }
}
