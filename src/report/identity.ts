import type { Id, Violation } from '../memory/report.js';
import type { CheckRun } from './run.js';

/** What makes a violation the same one in a later run, whatever its values, its line or its back end. */
export interface Identity {
  readonly rule: string;
  readonly class: string;
  /** Absent where the class has no id: a position shifts with every row that is added. */
  readonly id?: Id | null;
  /** Only where there is no id. */
  readonly label?: string;
}

export function identityOf({ rule, class: className, id, label }: Violation, run: CheckRun): Identity {
  if (id === null || !run.classesWithoutId?.has(className)) return { rule, class: className, id };
  return label === undefined ? { rule, class: className } : { rule, class: className, label };
}

/** Equal for equal identities. An id that a file gives as 7 may be '7' in a database. */
export const keyOf = ({ rule, class: className, id, label }: Identity): string =>
  JSON.stringify([rule, className, id === undefined ? { label } : id === null ? null : [id].flat().map(String)]);
