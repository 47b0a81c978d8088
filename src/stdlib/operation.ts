import type { CollectionType, Type } from '../model/types.js';
import type { Collection } from '../values/collection.js';
import type { Element, Value } from '../values/value.js';
import type { Translations } from './translation.js';

/** What an operation takes in one position. `Taken` is what its `evaluate` is then given. */
export interface Operand<Taken = unknown> {
  readonly label: string;
  accepts(type: Type): boolean;
  /** Unless it is admitted here, a null or invalid operand makes the result invalid with no evaluation. */
  readonly admits?: 'null' | 'null or invalid';
  /** A position or a count, which stays whole when another operand is a Real. */
  readonly staysWhole?: boolean;
  readonly taken?: Taken;
}

export interface Result {
  readonly label: string;
  /** From the operands' types, the source first. */
  of(first: Type, second: Type, third: Type): Type;
}

/** An expression and its value as a literal. One test runs them all. */
export type Example = readonly [expression: string, value: string];

interface Documented {
  readonly name: string;
  /** Other spellings that mean the same. */
  readonly aliases?: readonly string[];
  readonly doc: string;
  readonly examples: readonly Example[];
  readonly sql: Translations;
}

export type Notation = 'dot' | 'arrow' | 'infix' | 'prefix' | 'function';

interface Signature<Operands> extends Documented {
  readonly notation: Notation;
  /** The source comes first. */
  readonly operands: Operands;
  readonly result: Result;
  /** Two operands whose values are tested for equality, so that their types should have something in common. */
  readonly compares?: 'operands' | 'element' | 'elements';
  /** Why the operands' types don't go together, although each is accepted. */
  mismatch?(first: Type, second: Type): string | undefined;
  /** What is wrong with a string literal as the last operand. */
  faultInLiteral?(text: string): string | undefined;
}

export type Evaluate = (...operands: Value[]) => Value;

export interface Operation extends Signature<readonly Operand[]> {
  /** The evaluation for operands of these static types. */
  evaluateFor(types: readonly Type[]): Evaluate;
}

type Evaluation<Operands> = (
  ...operands: {
    -readonly [Index in keyof Operands]: Operands[Index] extends Operand<infer Taken> ? Taken : never;
  } & unknown[]
) => Value;

type Declaration<Operands> = Signature<Operands> &
  ({ evaluate: Evaluation<Operands> } | { evaluateFor(...types: Type[]): Evaluation<Operands> });

/** Declares an operation, with its evaluation checked against its operands. */
export function operation<const Operands extends readonly Operand[]>(declaration: Declaration<Operands>): Operation {
  return {
    ...declaration,
    evaluateFor: (types) =>
      ('evaluate' in declaration ? declaration.evaluate : declaration.evaluateFor(...types)) as unknown as Evaluate,
  };
}

export interface Iterator extends Documented {
  readonly body: Operand;
  readonly result: { readonly label: string; of(source: CollectionType, body: Type): Type };
  /** What several variables mean: one iteration inside another, or one over all their combinations. */
  readonly severalVariables?: 'nest' | 'combine';
  evaluate(source: Collection, body: (element: Element) => Value): Value;
}
