import { limitExceeded, limitOf } from '../diagnostics/limits.js';
import { noteAllocation } from '../diagnostics/memory.js';
import type { Definition } from '../typecheck/tree.js';
import { Instance } from '../values/instance.js';
import { Interner } from '../values/interner.js';
import { remember } from '../values/remember.js';
import type { Element, Value } from '../values/value.js';

/** Calls that may be on the stack at once. */
const STACKED_CALLS = 24;

const BYTES_OF_A_CALL = 256;

interface Call {
  readonly results: Map<unknown, Value>;
  readonly key: unknown;
  readonly compute: () => Value;
}

/** Not an Error, whose stack trace would cost more than the calls it undoes. */
class Postponed {
  constructor(readonly call: Call) {}
}

/**
 * Runs recursive definitions to any depth. They have no side effects, so each result is kept, and a call that comes
 * too deep abandons its callers: it is answered first, and they are tried again.
 */
export class Recursion {
  private readonly tables = new Map<unknown, unknown>();
  private readonly interner = new Interner();
  private depth = 0;
  /** The calls that were abandoned for a deeper one, and are to be tried again. */
  private abandoned = 0;

  call(definition: Definition, operands: readonly Element[], compute: () => Value): Value {
    let table = this.tables;
    let key: unknown = definition;
    for (const operand of operands) {
      table = remember(table, key, () => new Map()) as Map<unknown, unknown>;
      key = operand instanceof Instance ? operand.object : this.interner.keyOf(operand);
    }
    const call = { results: table as Map<unknown, Value>, key, compute };
    const known = call.results.get(key);
    if (known !== undefined) return known;
    if (this.abandoned + this.depth >= limitOf('recursionDepth')) {
      const { name, body } = definition;
      const hint = 'it may have no end, or the data may have a cycle';
      limitExceeded(
        'recursionDepth',
        `'${name}' is more than ${limitOf('recursionDepth')} calls deep`,
        body.span,
        hint,
      );
    }
    noteAllocation(BYTES_OF_A_CALL * operands.length);
    if (this.depth >= STACKED_CALLS) throw new Postponed(call);
    return this.depth === 0 ? this.answerOutermost(call) : this.answer(call);
  }

  private answer({ results, key, compute }: Call): Value {
    this.depth++;
    try {
      const result = compute();
      results.set(key, result);
      return result;
    } finally {
      this.depth--;
    }
  }

  private answerOutermost(outermost: Call): Value {
    const waiting: Call[] = [];
    for (let call = outermost; ; ) {
      try {
        this.abandoned = waiting.length * STACKED_CALLS;
        const result = this.answer(call);
        const caller = waiting.pop();
        if (!caller) return result;
        call = caller;
      } catch (thrown) {
        this.abandoned = 0;
        if (!(thrown instanceof Postponed)) throw thrown;
        waiting.push(call);
        call = thrown.call;
      }
    }
  }
}
