import type { DialectName } from '../../code/dialects.js';
import { Sql, sql } from '../../code/sql.js';
import type { TargetOptions } from '../../sql/compile/target.js';
import type { Creation } from '../enforcement.js';
import type { Obligation } from '../obligation.js';
import type { Event, Operation } from './events.js';

export interface TriggerJob {
  readonly obligation: Obligation;
  readonly events: readonly Event[];
  readonly isDeferred: boolean;
  readonly options: TargetOptions;
  /** For tests, to show what the locking is for. */
  readonly withoutLocking: boolean;
}

export interface Triggers {
  readonly objects: readonly Creation[];
  readonly after?: readonly Sql[];
}

export const OPERATIONS: Record<Operation, Sql> = { insert: sql`INSERT`, update: sql`UPDATE`, delete: sql`DELETE` };

/** Whole lines, so that they can be indented. */
export type Lines = readonly Sql[];

export const indented = (lines: Lines): Sql[] => lines.map((line) => sql`  ${line}`);

export const text = (lines: Lines): Sql => Sql.join(lines, sql`\n`);

export const ifThen = (condition: Sql, lines: Lines): Sql[] =>
  lines.length === 0 ? [] : [sql`IF (${condition}) THEN`, ...indented(lines), sql`END IF;`];

/** Several routes through a rule can come to the same statements. */
export function withoutRepeats(blocks: readonly Lines[], dialect: DialectName): Sql[] {
  return [...new Map(blocks.map((lines) => [text(lines).print(dialect), lines])).values()].flat();
}
