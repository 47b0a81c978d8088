/** Code points from the first to the second. */
type Range = readonly [number, number];

const rangesOf = (pairs: string): Range[] =>
  Array.from(pairs.matchAll(/(.)(.)/gs), ([, from = '', to = '']) => [from.charCodeAt(0), to.charCodeAt(0)]);

/** As in RE2, these are ASCII. A database would take in every script. */
const CLASSES = new Map([
  ['d', rangesOf('09')],
  ['w', rangesOf('09AZ__az')],
  ['s', rangesOf('\t\n\f\r  ')],
]);

const CONTROLS = new Map([
  ['n', '\n'],
  ['r', '\r'],
  ['t', '\t'],
  ['f', '\f'],
  ['v', '\v'],
]);

/** PostgreSQL's bound on a repeat. */
const MOST_REPEATS = 255;

/** To RE2, a count with a leading zero is plain text. */
const TOKEN = /\[\^?\]?(?:\\.|[^\]\\])*\]|\\.|\(\?:|\(\?|(?:[*+?]|\{(?:0|[1-9]\d*)(?:,(?:0|[1-9]\d*)?)?\})\??|./gsu;

class NotPortable extends Error {}

function codeOf(token: string): number {
  const character = token.startsWith('\\') ? (CONTROLS.get(token.slice(1)) ?? token.slice(1)) : token;
  if (token.startsWith('\\') && /[\p{L}\p{N}]/u.test(character))
    throw new NotPortable(`${token} has no exact counterpart`);
  return character.codePointAt(0) ?? 0;
}

function membersOf(body: string): Range[] {
  if (body.includes('[:')) throw new NotPortable('named classes differ between databases');
  const items = body.matchAll(/(\\[dws])|(\\.|.)(?:-(\\.|.))?/gsu);
  return [...items].flatMap(
    ([, named, from = '', to = from]) => CLASSES.get(named?.slice(1) ?? '') ?? [[codeOf(from), codeOf(to)] as const],
  );
}

/**
 * A regular expression in RE2's syntax, respelled so that it means the same to PostgreSQL's engine, or to MySQL's and
 * MariaDB's. Every class is written out and every sign escaped. Gives the reason instead, where that can't be done.
 */
export function portablePattern(pattern: string, dialect: 'postgres' | 'mysql'): string | { readonly reason: string } {
  const escaped = (code: number) => {
    if (/[a-zA-Z0-9]/.test(String.fromCodePoint(code))) return String.fromCodePoint(code);
    return dialect === 'mysql' ? `\\x{${code.toString(16)}}` : `\\U${code.toString(16).padStart(8, '0')}`;
  };
  const anyOf = (ranges: readonly Range[], negated: boolean) =>
    `[${negated ? '^' : ''}${ranges.map(([from, to]) => (from === to ? escaped(from) : `${escaped(from)}-${escaped(to)}`)).join('')}]`;
  const [start, end] = dialect === 'mysql' ? ['\\A', '\\z'] : ['^', '$'];
  // For each open group, and last for the one just closed: whether it has an unbounded repeat in it.
  const repeats = [false];
  let closedRepeats = false;

  function respell(token: string): string {
    const afterRepeatingGroup = closedRepeats;
    closedRepeats = false;
    if (token === '(?') throw new NotPortable('flags and named groups differ between databases');
    if (token === '(' || token === '(?:') {
      repeats.push(false);
      return '(?:';
    }
    if (token === ')') closedRepeats = repeats.pop() ?? false;
    const repeat = /^(?:[*+?]|\{\d.*\})/.exec(token)?.[0];
    const isUnbounded = repeat !== undefined && /[*+]|,\}/.test(repeat);
    if (isUnbounded || closedRepeats) repeats[repeats.length - 1] = true;
    if (isUnbounded && afterRepeatingGroup && dialect === 'mysql')
      throw new NotPortable('MariaDB can give up on nested repeats without an error');
    if (repeat?.match(/\d+/g)?.some((count) => Number(count) > MOST_REPEATS))
      throw new NotPortable(`a repeat is above ${MOST_REPEATS}`);
    if (repeat !== undefined || token === ')' || token === '|') return repeat ?? token;
    if (token === '^' || token === '$') return `(?:${token === '^' ? start : end})`;
    if (token === '.') return anyOf(rangesOf('\n\n'), true);
    if (token.length > 1 && token.startsWith('['))
      return anyOf(membersOf(token.replace(/^\[\^?|\]$/g, '')), token[1] === '^');
    const named = token.startsWith('\\') ? CLASSES.get(token.slice(1).toLowerCase()) : undefined;
    return named ? anyOf(named, token !== token.toLowerCase()) : escaped(codeOf(token));
  }

  try {
    return `${start}(?:${pattern.replace(TOKEN, respell)})${end}`;
  } catch (error) {
    if (error instanceof NotPortable) return { reason: error.message };
    throw error;
  }
}
