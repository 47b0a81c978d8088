import { errorAt } from '../../diagnostics/diagnostic.js';
import { OclError } from '../../diagnostics/error.js';

/** Which rules of an audit have been checked, to say so if the database fails. */
export class Progress {
  private readonly unchecked = new Set<string>();
  private readonly broken = new Set<string>();
  private names: readonly string[] = [];

  expect(names: readonly string[]): void {
    this.names = names;
    for (const name of names) this.unchecked.add(name);
  }

  finish(name: string, isBroken: boolean): void {
    this.unchecked.delete(name);
    if (isBroken) this.broken.add(name);
  }

  /** The error, followed by the names of the rules that it left without a verdict. */
  after(error: OclError): OclError {
    const { names, unchecked } = this;
    if (unchecked.size === 0) return error;
    const broken = names.filter((name) => this.broken.has(name));
    const count = names.length === 1 ? 'the rule' : `${unchecked.size} of ${names.length} rules`;
    const left = errorAt(
      undefined,
      `${count} ${unchecked.size === 1 ? 'was' : 'were'} left unchecked: ${[...unchecked].join(', ')}`,
      broken.length > 0 ? `before that, violations were found of ${broken.join(', ')}` : undefined,
    );
    return Object.assign(new OclError([...error.diagnostics, left]), { cause: error.cause });
  }
}
