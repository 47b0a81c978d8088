/** What `without` can switch off, besides the words of OCL. */
export const FEATURES = [
  'inheritance',
  'scalarCollections',
  'stringIds',
  'compositeIds',
  'oneToOne',
  'manyToMany',
  'orderedLinks',
  /** Integers and Decimals with more digits than a double holds. */
  'hugeNumbers',
  /** References given as the objects themselves, which makes the data cyclic. */
  'objectReferences',
  /** Links given at the opposite end, or at both. */
  'oppositeEnds',
  'recursion',
] as const;

export interface Options {
  /** Features, and words of OCL that must not appear: `['inheritance', 'iterate', 'Real', 'Tuple', 'def']`. */
  readonly without?: readonly string[];
  /** Puts faults of structure into `objects`. */
  readonly faults?: boolean;
  /** How deep productions nest. The default is 3. */
  readonly depth?: number;
  /** The most objects in one class with its subclasses. The default is 5. */
  readonly maxObjects?: number;
}

export const allows = (options: Options, word: string): boolean => !options.without?.includes(word);

export const wordsOf = (text: string): string[] => text.match(/\w+/g) ?? [];

export const allowsAll = (options: Options, text: string): boolean =>
  wordsOf(text).every((word) => allows(options, word));
