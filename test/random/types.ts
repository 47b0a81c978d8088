import type { Choices } from './choices.js';
import { allows, type Options } from './options.js';
import { scalarTypes } from './pools.js';
import { COLLECTION_KINDS, isKindOf, type Schema } from './schema.js';

// A type is its text: `Integer`, `Set(Item)`, or `Tuple(Integer, String)` for the parts `first` and `second`.
// A pattern is a type with variables, which `domainsOf` lists.

export type Bindings = Readonly<Record<string, string>>;

const splitTypes = new Map<string, string[]>();

/** `Tuple(T, Set(U))` gives `Tuple`, `T` and `Set(U)`. */
export function split(type: string): string[] {
  const known = splitTypes.get(type);
  if (known) return known;
  const parts = [''];
  let depth = 0;
  for (const character of type.replaceAll(' ', '')) {
    if (character === ')') depth--;
    if ((character === '(' && depth === 0) || (character === ',' && depth === 1)) parts.push('');
    else if (character !== ')' || depth > 0) parts[parts.length - 1] += character;
    if (character === '(') depth++;
  }
  splitTypes.set(type, parts);
  return parts;
}

const join = (head: string, parts: string[]) => (parts.length > 0 ? `${head}(${parts.join(', ')})` : head);

export const isCollection = (type: string): boolean => COLLECTION_KINDS.includes(split(type)[0]);

/** As OCL spells it. */
export function spell(type: string): string {
  const [head, ...parts] = split(type);
  const [first, second] = parts.map(spell);
  return head === 'Tuple' ? `Tuple(first : ${first}, second : ${second})` : join(head, parts.map(spell));
}

/** What each variable stands for. `T` and `U` also match tuples, and `Any` matches every type. */
function domainsOf({ classes }: Schema, options: Options): Record<string, string[]> {
  const scalars = scalarTypes(options);
  const among = (...types: string[]) => types.filter((type) => scalars.includes(type));
  const classNames = classes.map(({ name }) => name);
  const singles = [...scalars, ...classNames];
  return {
    T: singles,
    U: singles,
    Any: singles,
    Scalar: scalars,
    Number: among('Integer', 'Decimal', 'Real'),
    Exact: among('Integer', 'Decimal'),
    Moment: among('Date', 'DateTime'),
    Comparable: among('Integer', 'Decimal', 'Real', 'String', 'Date', 'DateTime'),
    Class: classNames,
    Subclass: classNames,
    Kind: COLLECTION_KINDS,
    OtherKind: COLLECTION_KINDS,
    Ordered: ['Sequence', 'OrderedSet'],
    Unordered: ['Set', 'Bag'],
    Unique: ['Set', 'OrderedSet'],
    Repeating: ['Bag', 'Sequence'],
  };
}

/** Matches patterns against the types of one schema, and fills them in at random. */
export class TypePatterns {
  private readonly domains: Record<string, string[]>;

  constructor(
    private readonly schema: Schema,
    private readonly options: Options,
  ) {
    this.domains = domainsOf(schema, options);
  }

  match(pattern: string, type: string, bindings: Bindings = {}): Bindings | undefined {
    const [patternHead, ...patternParts] = split(pattern);
    if (patternParts.length === 0) return this.matchWord(pattern, type, bindings);
    const [head, ...parts] = split(type);
    let matched = parts.length === patternParts.length ? this.matchWord(patternHead, head, bindings) : undefined;
    for (const [index, part] of patternParts.entries()) matched &&= this.match(part, parts[index], matched);
    return matched;
  }

  isOpen(pattern: string, bindings: Bindings): boolean {
    const [head, ...parts] = split(pattern);
    return (head in this.domains && !(head in bindings)) || parts.some((part) => this.isOpen(part, bindings));
  }

  /** Adds the variables that it has to choose to `bindings`. */
  fill(choices: Choices, pattern: string, bindings: Record<string, string>): string {
    const [head, ...parts] = split(pattern);
    if (head in this.domains) bindings[head] ??= this.draw(choices, head, bindings);
    const filled = parts.map((part) => this.fill(choices, part, bindings));
    return join(bindings[head] ?? head, filled);
  }

  private draw(choices: Choices, variable: string, bindings: Bindings): string {
    if (variable === 'Any' && choices.chance(0.4)) return this.fill(choices, 'Kind(T)', {});
    if (variable === 'T' && allows(this.options, 'Tuple') && choices.chance(0.1)) {
      return this.fill(choices, 'Tuple(Scalar, U)', {});
    }
    return choices.pick(this.domains[variable].filter((type) => this.fitsHierarchy({ ...bindings, [variable]: type })));
  }

  private matchWord(word: string, type: string, bindings: Bindings): Bindings | undefined {
    if (!(word in this.domains) || word in bindings) return (bindings[word] ?? word) === type ? bindings : undefined;
    const isTuple = type.startsWith('Tuple(');
    const fits = word === 'Any' || this.domains[word].includes(type) || (isTuple && (word === 'T' || word === 'U'));
    const extended = { ...bindings, [word]: type };
    return fits && this.fitsHierarchy(extended) ? extended : undefined;
  }

  /** `Subclass` is `Class` or inherits from it. */
  private fitsHierarchy({ Class, Subclass }: Bindings): boolean {
    if (!Class || !Subclass) return true;
    const [ancestor, descendant] = [Class, Subclass].map((name) => this.schema.classes.find((c) => c.name === name));
    return ancestor !== undefined && descendant !== undefined && isKindOf(descendant, ancestor);
  }
}
