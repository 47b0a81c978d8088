import { limitOf } from '../diagnostics/limits.js';
import { suggest } from '../diagnostics/suggest.js';
import type { Metamodel } from './metamodel.js';
import { BUILT_IN_TYPES, type CollectionKind, collectionOf, instanceOf, type Type, UNSUPPORTED } from './types.js';

export interface DeclaredType {
  readonly type: Type;
  /** Whether the value may be null, or for a collection its elements. */
  readonly optional: boolean;
}

export interface TypeProblem {
  readonly problem: string;
  readonly hint?: string;
}

export type TypeScope = Pick<Metamodel, 'classes' | 'enums'>;

/** Reaches a built-in type whose name a class or an enum has taken. */
export const BUILT_IN_PREFIX = 'ocl::';

const COLLECTION_KINDS: readonly CollectionKind[] = ['Set', 'Bag', 'Sequence', 'OrderedSet'];

const VALUE_TYPES = new Map([
  ...[...BUILT_IN_TYPES].filter(([name]) => name !== 'OclInvalid' && name !== 'OclType'),
  ['Unsupported', UNSUPPORTED],
]);

const SPELLINGS_ELSEWHERE: readonly (readonly [RegExp, string])[] = [
  [/^(?:(?:big|small)?int|long)$/i, "did you mean 'Integer'?"],
  [/^(?:float|double)$/i, "did you mean 'Real'?"],
  [/^(?:number|numeric)$/i, 'choose from Integer, Decimal, Real'],
  [/^(?:str|text|(?:var)?char|uuid)$/i, "did you mean 'String'?"],
  [/^bool$/i, "did you mean 'Boolean'?"],
  [/^timestamp/i, "did you mean 'DateTime'?"],
  [/\[\]$|^(?:array|list|set|bag|sequence|orderedset)\b/i, 'write a collection as Set(Tag) or Sequence(String)'],
];

function namedType(name: string, { classes, enums }: TypeScope): Type | TypeProblem {
  const modelClass = classes.get(name);
  if (modelClass) return instanceOf(modelClass);
  const enumeration = enums.get(name);
  if (enumeration) return { kind: 'enum', enumeration };
  return (
    VALUE_TYPES.get(name.startsWith(BUILT_IN_PREFIX) ? name.slice(BUILT_IN_PREFIX.length) : name) ?? {
      problem: `unknown type '${name}'`,
      hint:
        SPELLINGS_ELSEWHERE.find(([spelling]) => spelling.test(name))?.[1] ??
        suggest(name, [...classes.keys(), ...enums.keys(), ...VALUE_TYPES.keys()]),
    }
  );
}

function decimalType(digits: string): Type | TypeProblem {
  const match = /^(\d+)\s*(?:,\s*(\d+))?$/.exec(digits.trim());
  const [precision, scale] = [Number(match?.[1]), Number(match?.[2] ?? 0)];
  if (precision >= 1 && scale <= precision) return { kind: 'Decimal', precision, scale };
  return {
    problem: `'Decimal(${digits})' is not a valid type`,
    hint: 'give the number of digits in all, then how many of them follow the point: Decimal(10,2)',
  };
}

function collectionType(kind: string, inner: string, scope: TypeScope, depth: number): DeclaredType | TypeProblem {
  const collection = COLLECTION_KINDS.find((candidate) => candidate === kind);
  if (!collection) {
    const hint = VALUE_TYPES.has(kind) ? `write just '${kind}'` : suggest(kind, [...COLLECTION_KINDS, 'Decimal']);
    return { problem: `unknown type '${kind}(${inner})'`, hint };
  }
  if (depth >= limitOf('nesting')) return { problem: `collections nest more than ${limitOf('nesting')} deep` };
  const element = readType(inner, scope, depth + 1);
  if ('problem' in element) return element;
  if (depth > 0 && element.type.kind === 'class') {
    return { problem: 'a nested collection cannot hold objects', hint: 'give the inner collection a class of its own' };
  }
  return { type: collectionOf(collection, element.type), optional: element.optional };
}

/** Reads a type as model files spell it. */
export function readType(text: string, scope: TypeScope, depth = 0): DeclaredType | TypeProblem {
  const trimmed = text.trim();
  const optional = trimmed.endsWith('?');
  const bare = optional ? trimmed.slice(0, -1).trimEnd() : trimmed;
  const [, head, inner = ''] = /^(\w+)\s*\((.*)\)$/s.exec(bare) ?? [];
  // An absent collection is empty, so a `?` after one adds nothing.
  if (head !== undefined && head !== 'Decimal') return collectionType(head, inner, scope, depth);
  const type = head === undefined ? namedType(bare, scope) : decimalType(inner);
  return 'problem' in type ? type : { type, optional: optional || type.kind === 'OclVoid' };
}
