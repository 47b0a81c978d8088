// Tells what a statement means for a transaction.
import { fail } from '../../diagnostics/error.js';
import { flattened, indexOfSign, nameOf, type Spelling, signOf, splitAt, type Tokens, tokenizer } from './tokens.js';
import { readWrite, type Write } from './write.js';

export type Statement =
  | { readonly kind: 'write'; readonly write: Write }
  /** It may write any rows of the tables whose names are in its text. */
  | { readonly kind: 'unclear'; readonly isTruncate?: boolean }
  /** On MySQL a `definition`, such as CREATE TABLE, commits the open transaction first. */
  | { readonly kind: 'harmless' | 'definition' | 'begin' }
  | { readonly kind: 'commit' | 'rollback'; readonly chains: boolean }
  | { readonly kind: 'savepoint' | 'release' | 'rollbackTo'; readonly name: string };

const HARMLESS: Statement = { kind: 'harmless' };
const UNCLEAR: Statement = { kind: 'unclear' };

const LONE_QUERY = /^\s*SELECT\b[^;]*;?\s*$/i;

const WRITING_WORD = /\b(?:INSERT|UPDATE|DELETE|MERGE|REPLACE|TRUNCATE|COPY|LOAD)\b/i;
const CONTROL_WORD = /(?:^|;|\*\/)\s*(?:BEGIN|START|COMMIT|END|ROLLBACK|RELEASE)\b/i;

const DEFINING_VERBS = [
  'CREATE',
  'ALTER',
  'DROP',
  'RENAME',
  'GRANT',
  'REVOKE',
  'LOCK',
  'ANALYZE',
  'OPTIMIZE',
  'REPAIR',
  'FLUSH',
];
const WRITING_VERBS = ['INSERT', 'UPDATE', 'DELETE', 'MERGE', 'REPLACE', 'COPY', 'LOAD'];

const LOCKS_OR_ACTIONS = ['FOR UPDATE', 'KEY UPDATE', 'ON UPDATE', 'ON DELETE'];

/** The body of one of these has semicolons of its own, except on PostgreSQL, where it is a string. */
const ROUTINES = ['TRIGGER', 'PROCEDURE', 'FUNCTION', 'EVENT'];

function controlIn(tokens: Tokens, spelling: Spelling): Statement | undefined {
  const signs = tokens.map(signOf);
  const [verb, next] = signs;
  const name = nameOf(tokens.at(-1), spelling)?.toLowerCase() ?? '';
  const chains = signs.includes('CHAIN') && signs[signs.indexOf('CHAIN') - 1] !== 'NO';
  switch (verb === 'XA' || verb === 'START' || verb === 'PREPARE' ? `${verb} ${next}` : verb) {
    case 'BEGIN':
      // A block of code on MariaDB.
      return next === 'NOT' ? refuseMixture() : { kind: 'begin' };
    case 'START TRANSACTION':
    case 'XA START':
    case 'XA BEGIN':
      return { kind: 'begin' };
    case 'COMMIT':
    case 'END':
    case 'XA END':
    case 'PREPARE TRANSACTION':
      return { kind: 'commit', chains };
    case 'ROLLBACK':
    case 'ABORT':
      return signs.includes('TO') ? { kind: 'rollbackTo', name } : { kind: 'rollback', chains };
    case 'SAVEPOINT':
      return { kind: 'savepoint', name };
    case 'RELEASE':
      return { kind: 'release', name };
    default:
      return undefined;
  }
}

/** Whether a statement that is no plain write has one inside it: after WITH or EXPLAIN ANALYZE, or in a block of code. */
function holdsWrite(tokens: Tokens): boolean {
  const all = flattened(tokens);
  const runsBlock = ['DO', 'CREATE'].includes(signOf(all[0]));
  return all.some((token, index) =>
    token.kind === 'word'
      ? WRITING_VERBS.includes(signOf(token)) &&
        !LOCKS_OR_ACTIONS.includes(`${signOf(all[index - 1])} ${signOf(token)}`) &&
        !isCall(tokens, token)
      : runsBlock && (token.kind === 'other' || token.kind === 'string') && WRITING_WORD.test(token.text),
  );
}

/** `replace(a, b, c)` is a function, where `REPLACE t` is a write. */
function isCall(tokens: Tokens, word: Tokens[number]): boolean {
  return tokens.some((token, index) =>
    token === word ? tokens[index + 1]?.kind === 'group' : token.kind === 'group' && isCall(token.tokens, word),
  );
}

function readOne(tokens: Tokens, valueCount: number, spelling: Spelling): Statement {
  const verb = signOf(tokens[0]);
  if (verb === 'TRUNCATE') return { kind: 'unclear', isTruncate: true };
  if (DEFINING_VERBS.includes(verb))
    return tokens.slice(1, 2).some((token) => signOf(token) === 'TEMPORARY') ? HARMLESS : { kind: 'definition' };
  if (verb === 'SET' && signOf(tokens[1]) === 'STATEMENT' && indexOfSign(tokens, ...WRITING_VERBS) >= 0) return UNCLEAR;
  if (verb === 'SET' && tokens.some((token) => signOf(token) === 'AUTOCOMMIT'))
    fail('a guarded connection cannot change autocommit', 'use START TRANSACTION and COMMIT');
  if (!WRITING_VERBS.includes(verb)) return controlIn(tokens, spelling) ?? (holdsWrite(tokens) ? UNCLEAR : HARMLESS);
  // The driver may fill in a question mark that stands in a string.
  const placeholders = flattened(tokens).filter(({ kind }) => kind === 'placeholder');
  const isAligned = spelling.dialect === 'postgres' || placeholders.length === valueCount;
  const write = isAligned ? readWrite(tokens, spelling) : undefined;
  return write ? { kind: 'write', write } : UNCLEAR;
}

const refuseMixture = (): never =>
  fail(
    'a guarded connection cannot follow a transaction that is begun or ended among other statements in one text',
    'send BEGIN, COMMIT and savepoints each on their own',
  );

function readSeveral(parts: readonly Tokens[], valueCount: number, spelling: Spelling): Statement {
  const read = parts.map((tokens) => readOne(tokens, valueCount, spelling));
  const weighty = read.filter(({ kind }) => kind !== 'harmless');
  const isControl = ({ kind }: Statement) => !['write', 'unclear', 'definition'].includes(kind);
  const [only, more] = weighty;
  if (weighty.some(isControl)) return only && !more ? only : refuseMixture();
  // A function may be made and called in one go.
  const writes = weighty.some(({ kind }) => kind !== 'definition') || parts.some(holdsWrite);
  if (!writes) return only ?? HARMLESS;
  const commits = (each: Statement) => each.kind === 'definition' || (each.kind === 'unclear' && each.isTruncate);
  return spelling.dialect === 'mysql' && weighty.some(commits) ? refuseMixture() : UNCLEAR;
}

/** An ORM sends the same few texts again and again, unless it writes values into them. */
const REMEMBERED = { texts: 500, length: 4000 };

export function statementReader(spelling: Spelling): (text: string, values: readonly unknown[]) => Statement {
  const tokenize = tokenizer(spelling);
  const read = (text: string, valueCount: number): Statement => {
    const tokens = tokenize(text);
    if (!tokens) return CONTROL_WORD.test(text) ? refuseMixture() : WRITING_WORD.test(text) ? UNCLEAR : HARMLESS;
    const [first = [], ...more] = splitAt(tokens, ';').filter((part) => part.length > 0);
    const isRoutine = signOf(first[0]) === 'CREATE' && first.some((token) => ROUTINES.includes(signOf(token)));
    return more.length === 0 || (isRoutine && spelling.dialect !== 'postgres')
      ? readOne(first, valueCount, spelling)
      : readSeveral([first, ...more], valueCount, spelling);
  };
  const known = new Map<string, { valueCount: number; statement: Statement }>();
  return (text, { length: valueCount }) => {
    if (LONE_QUERY.test(text)) return HARMLESS;
    const earlier = known.get(text);
    if (earlier?.valueCount === valueCount) return earlier.statement;
    const statement = read(text, valueCount);
    if (known.size >= REMEMBERED.texts) known.clear();
    if (text.length <= REMEMBERED.length) known.set(text, { valueCount, statement });
    return statement;
  };
}
