import { type Js, js } from '../../code/javascript.js';
import { isMetered } from '../../diagnostics/limits.js';
import { length, matches } from '../../stdlib/strings.js';
import type { Expression, Node } from '../../typecheck/tree.js';
import { codePointCount } from '../../values/text.js';
import type { Exit, Operand, Writer } from './writer.js';

/** `text.size() < n` and the like. A code point takes one or two units, which mostly settles it without counting. */
export function compareLength(operator: Js, left: Expression, right: Expression, exit: Exit, writer: Writer) {
  const text = left.kind === 'call' && left.operation === length ? left.operands[0] : undefined;
  if (!text || right.kind !== 'literal' || typeof right.value !== 'number') return undefined;
  const { code } = writer.defined(text, exit);
  const test = (count: Js) => js`(${count} ${operator} ${right.value as number})`;
  const atMost = writer.script.let(test(js`${code}.length`));
  const counted = test(js`${writer.constant(codePointCount)}(${code})`);
  return js`${atMost} === ${test(js`((${code}.length + 1) >> 1)`)} ? ${atMost} : ${counted}`;
}

const ESCAPE = String.raw`\\[dw.+*?()[\]{}|^$\\/]`;
const SET = String.raw`\[\^?(?:[a-z]-[a-z]|[A-Z]-[A-Z]|\d-\d|[\w @.%+#/,;!?*=']|${ESCAPE})+-?\]`;
const PIECE = new RegExp(String.raw`(?:[\w @%#/,:;!='-]|${ESCAPE}|${SET})(?:([?*+]|\{\d+,\d*\})|\{\d+\})?`, 'gy');

/** The most ways in which a native match may share out a text among the repetitions of a pattern. */
const MOST_SPLITS = 10_000;
const LONGEST_NATIVE_TEXT = 256;

/**
 * JavaScript's own form of a pattern that means the same there: a plain row of characters and sets, each perhaps
 * repeated. It backtracks, so it is only for texts up to a length at which that stays cheap.
 */
export function nativePattern(pattern: string): { expression: RegExp; longest: number } | undefined {
  const body = pattern.replace(/^\^/, '');
  const pieces = [...body.matchAll(PIECE)];
  const read = pieces.map(([text]) => text).join('');
  if ((body !== read && body !== `${read}$`) || /\{0\d|,0\d|\d{4}[,}]/.test(read)) return undefined;
  const repetitions = pieces.filter(([, repetition]) => repetition).length;
  let longest = 0;
  for (let splits = 1; longest < LONGEST_NATIVE_TEXT; longest++) {
    splits *= (longest + 1 + repetitions) / (longest + 1);
    if (splits > MOST_SPLITS) break;
  }
  try {
    return { expression: new RegExp(`^${read}$`, 'u'), longest };
  } catch {
    return undefined;
  }
}

export function emitMatches(
  { operation, operands, type }: Node<'call'>,
  exit: Exit,
  writer: Writer,
): Operand | undefined {
  const [source, pattern] = operands;
  if (
    operation !== matches ||
    isMetered() ||
    !source ||
    pattern?.kind !== 'literal' ||
    typeof pattern.value !== 'string'
  )
    return undefined;
  const native = nativePattern(pattern.value);
  const inLinearTime = operation.evaluateFor([source.type, pattern.type]);
  if (!native || typeof inLinearTime('', pattern.value) !== 'boolean') return undefined;
  const { code } = writer.defined(source, exit);
  return writer.value(
    js`${code}.length <= ${native.longest} ? ${writer.constant(native.expression)}.test(${code}) : ${writer.constant(inLinearTime)}(${code}, ${pattern.value})`,
    type,
  );
}
