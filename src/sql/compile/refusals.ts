import { DIALECT_TITLES, type DialectName } from '../../code/dialects.js';
import type { Sql } from '../../code/sql.js';
import { type Diagnostic, errorAt } from '../../diagnostics/diagnostic.js';
import { throwIfErrors } from '../../diagnostics/error.js';
import type { Span } from '../../diagnostics/span.js';
import { Refusal, refuse } from '../dialects/dialect.js';

/** A refusal that knows its construct and its place. */
export class PlacedRefusal extends Error {
  constructor(
    message: string,
    readonly span: Span,
  ) {
    super(message);
  }
}

export const isRefusal = (error: unknown): error is Refusal | PlacedRefusal =>
  error instanceof Refusal || error instanceof PlacedRefusal;

/** Far above what real rules need, and below what a server takes minutes to plan. */
const LONGEST_STATEMENT = 1_000_000;

export const withinLength = (statement: Sql): Sql =>
  statement.length > LONGEST_STATEMENT
    ? refuse(`its SQL would pass the limit of ${LONGEST_STATEMENT} characters; split it up`)
    : statement;

/** The result, or the error that names the rule, the construct and its position. */
export function orRefusal<Result>(
  subject: { name?: string; span: Span },
  dialect: DialectName,
  compile: () => Result,
): { result: Result } | { refusal: Diagnostic } {
  try {
    return { result: compile() };
  } catch (error) {
    if (!isRefusal(error)) throw error;
    const lead = subject.name === undefined ? '' : `${subject.name}: `;
    if (error instanceof PlacedRefusal) return { refusal: errorAt(error.span, lead + error.message) };
    return {
      refusal: errorAt(subject.span, `${lead}${DIALECT_TITLES[dialect]} can't do this exactly: ${error.message}`),
    };
  }
}

/** Throws one error that lists every refusal. */
export function allOrNothing<Item extends { name?: string; span: Span }, Result>(
  items: readonly Item[],
  dialect: DialectName,
  compile: (item: Item) => Result,
): Result[] {
  const outcomes = items.map((item) => orRefusal(item, dialect, () => compile(item)));
  throwIfErrors(outcomes.flatMap((outcome) => ('refusal' in outcome ? [outcome.refusal] : [])));
  return outcomes.flatMap((outcome) => ('result' in outcome ? [outcome.result] : []));
}
