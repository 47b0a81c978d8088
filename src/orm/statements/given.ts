// What a statement itself says of the values that it writes, and of the rows that it picks.
import { cutAt, dottedName, indexOfSign, type Spelling, signOf, splitAt, type Tokens } from './tokens.js';

/** A value for a column. `proposed` is, in an upsert, the one that would have been inserted there. */
export type Given =
  | { readonly kind: 'value'; readonly value: unknown; readonly isCast?: boolean }
  | { readonly kind: 'default' | 'proposed' | 'computed' };

export const COMPUTED: Given = { kind: 'computed' };
const DEFAULT: Given = { kind: 'default' };

const KEYWORDS = new Map<string, Given>([
  ['DEFAULT', DEFAULT],
  ['NULL', { kind: 'value', value: null }],
  ['TRUE', { kind: 'value', value: true }],
  ['FALSE', { kind: 'value', value: false }],
]);

/** A number that is written in a statement. As a JavaScript number it could lose digits. */
export class Numeral {
  constructor(readonly digits: string) {}
}

/** Stands for one of a statement's values, so that the same text need be read only once. */
class Placeholder {
  constructor(readonly index: number) {}
}

export const boundTo = (given: Given, values: readonly unknown[]): Given =>
  given.kind === 'value' && given.value instanceof Placeholder
    ? { kind: 'value', value: values[given.value.index] ?? null, isCast: given.isCast }
    : given;

function cast(operand: Tokens): Given {
  const given = givenBy(operand);
  return given.kind === 'value' ? { ...given, isCast: true } : COMPUTED;
}

export function givenBy(tokens: Tokens): Given {
  const [first, second, ...rest] = tokens;
  if (signOf(second) === '::' && first) {
    const isType = rest.every((token) => token.kind !== 'symbol' || ['.', '::'].includes(token.text));
    return isType ? cast([first]) : COMPUTED;
  }
  if (rest.length > 0) return COMPUTED;
  if (signOf(first) === 'CAST' && second?.kind === 'group') return cast(cutAt(second.tokens, 'AS')[0]);
  if (signOf(first) === '-' && second?.kind === 'number')
    return { kind: 'value', value: new Numeral(`-${second.text}`) };
  if (second) return COMPUTED;
  switch (first?.kind) {
    case 'placeholder':
      return { kind: 'value', value: new Placeholder(first.index) };
    case 'number':
      return { kind: 'value', value: new Numeral(first.text) };
    case 'string':
      return first.text.includes('\\')
        ? COMPUTED
        : { kind: 'value', value: first.text.slice(1, -1).replaceAll("''", "'") };
    default:
      return KEYWORDS.get(signOf(first)) ?? COMPUTED;
  }
}

/** With any of these beside it, an AND may not be the condition's outermost operator. */
const LOOSER_THAN_AND = ['OR', 'XOR', '|', 'BETWEEN', 'CASE', ':'];

function conjunctsOf(condition: Tokens): Tokens[] {
  if (indexOfSign(condition, ...LOOSER_THAN_AND) >= 0) return [];
  return splitAt(condition, 'AND').flatMap(([first, ...more]) =>
    first?.kind === 'group' && more.length === 0 && !['SELECT', 'WITH'].includes(signOf(first.tokens[0]))
      ? conjunctsOf(first.tokens)
      : [first ? [first, ...more] : []],
  );
}

/** The columns that a condition holds to a list of values, by `=` or `IN`. */
export function pinnedBy(condition: Tokens, spelling: Spelling): Map<string, Given[]> {
  const pinned = new Map<string, Given[]>();
  for (const conjunct of conjunctsOf(condition)) {
    const [left, [operator, ...right]] = cutAt(conjunct, '=', 'IN');
    const column = dottedName(left, spelling)?.at(-1);
    const [list, more] = right;
    const choices =
      signOf(operator) === '=' ? [right] : list?.kind === 'group' && !more ? splitAt(list.tokens, ',') : [];
    if (column === undefined || choices.length === 0) continue;
    pinned.set(
      column,
      choices.map((choice) => givenBy(choice)),
    );
  }
  return pinned;
}
