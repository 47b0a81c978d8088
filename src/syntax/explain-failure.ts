import { EOF, type IToken } from 'chevrotain';
import { EXPECTED } from '../../grammar/recovering-parser.js';
import {
  ClauseWord,
  CollectionWord,
  InfixOperator,
  is,
  Name,
  NavigationOperator,
  NumberLiteral,
  SectionWord,
  StringLiteral,
  spellingOf,
} from '../../grammar/tokens.js';
import { CLAUSE_WORDS, isOneOf, OPTION_WORDS, RESERVED_WORDS } from '../../grammar/words.js';
import { type Diagnostic, errorAt } from '../diagnostics/diagnostic.js';
import { locate, type Source } from '../diagnostics/span.js';
import { closest } from '../diagnostics/suggest.js';
import { tokenSpan } from './cst.js';
import { nestedTooDeeply } from './nesting.js';

/** Where the parser gave up. */
export interface Impasse {
  readonly source: Source;
  readonly subject: 'document' | 'expression' | 'type';
  /** The tokens of the section before `found`. */
  readonly read: readonly IToken[];
  readonly found: IToken;
  readonly expected: string;
  /** `found` is the end of the text or the start of the next section. */
  readonly cutShort: boolean;
}

interface Explanation {
  readonly at?: IToken;
  readonly message?: string;
  readonly hint: string;
}

type Explainer = (impasse: Impasse) => Explanation | undefined;

const TYPE_HINT = 'a type looks like String, Set(Item) or Decimal(10,2)';

const CLOSERS: Readonly<Record<string, string>> = { '(': ')', '{': '}', '[': ']', if: 'endif', let: 'in' };

/** The innermost bracket, `if` or `let` that is still open. */
function openerOf({ read }: Impasse): IToken | undefined {
  const open: IToken[] = [];
  for (const token of read) {
    if (is(token, '(', '{', '[', 'if', 'let')) open.push(token);
    else if (is(token, ')', '}', ']', 'endif', 'in')) open.pop();
  }
  return open.at(-1);
}

function clauseOf({ subject, read }: Impasse): string | undefined {
  const keyword = subject === 'document' ? read.find((token) => !is(token, '@warning', 'static')) : undefined;
  return keyword && is(keyword, SectionWord) ? spellingOf(keyword) : undefined;
}

function describe({ found, expected, cutShort, subject }: Impasse): string {
  if (is(found, EOF)) return subject === 'document' ? 'the end of the file' : 'nothing more';
  if (cutShort && expected !== EXPECTED.rule && is(found, ClauseWord, '@warning', 'static')) return 'the next clause';
  if (is(found, StringLiteral)) return 'a string';
  return `'${found.image.length > 40 ? `${found.image.slice(0, 40)}…` : found.image}'`;
}

const otherLanguages: Explainer = ({ found, expected, read }) => {
  const word = found.image.toLowerCase();
  const previous = read.at(-1);
  if (['elseif', 'elsif', 'elif'].includes(word)) {
    return {
      message: `OCL has no '${found.image}'`,
      hint: "write 'else if', and close each 'if' with its own 'endif'",
    };
  }
  if (word === 'mod' || word === 'div')
    return { message: `'${found.image}' is not an operator`, hint: `write a.${word}(b)` };
  if (is(found, '[') && expected === EXPECTED.expression)
    return { hint: 'write a collection as Set{1, 2} or Sequence{1, 2}' };
  if (is(found, '[')) return { hint: 'write ->at(1) for the first element' };
  if (expected === EXPECTED.type && previous && read.slice(-2, -1).some((token) => is(token, CollectionWord))) {
    return { hint: 'elements go in braces, as in Set{1, 2}, and their type in parentheses, as in Set(Integer)' };
  }
  if (expected !== EXPECTED.end) return undefined;
  if (is(found, 'in')) return { hint: 'write collection->includes(value)' };
  if (word === 'is') return { hint: "compare with '=' or '<>', as in x <> null" };
  if (is(found, '?')) return { hint: 'write if … then … else … endif' };
  return is(found, ';') ? { hint: "remove it: nothing in OCL ends with ';'" } : undefined;
};

const accumulator: Explainer = ({ expected, found, read }) => {
  if (expected !== "'|'" || !is(found, '=')) return undefined;
  let depth = 0;
  const comma = read.findLast((token) => {
    depth += Number(is(token, ')')) - Number(is(token, '('));
    return depth === 0 && is(token, ',');
  });
  return {
    at: comma,
    message: "the accumulator of 'iterate' comes after ';', not ','",
    hint: 'write iterate(element; total : Integer = 0 | …)',
  };
};

const OPTION_ORDERS: Readonly<Record<string, readonly string[]>> = {
  unique: ['where', 'nulls equal', 'deferred'],
  distinct: ['by', 'deferred'],
  disjoint: ['per', 'where', 'deferred'],
};

const misplacedOption: Explainer = (impasse) => {
  const word = spellingOf(impasse.found);
  const clause = clauseOf(impasse);
  if (impasse.expected !== EXPECTED.end || !isOneOf(OPTION_WORDS, word) || !clause || !isOneOf(CLAUSE_WORDS, clause)) {
    return undefined;
  }
  const option = word === 'nulls' || word === 'equal' ? 'nulls equal' : word;
  const order = OPTION_ORDERS[clause];
  const listed = order?.map((name) => `'${name}'`).join(', ');
  if (order?.includes(option)) {
    return { message: `'${option}' is out of place`, hint: `options come once each, in the order ${listed}` };
  }
  const otherwise = option === 'where' ? "write 'condition implies …'" : 'remove it';
  return { message: `'${clause}' has no option '${option}'`, hint: listed ? `it takes ${listed}` : otherwise };
};

const missingColon: Explainer = (impasse) => {
  const clause = clauseOf(impasse);
  if (impasse.expected !== "':'" || !clause) return undefined;
  const example = clause === 'def' ? 'def: name : Type = …' : `${clause} Name: …`;
  const named = impasse.read.slice(-2, -1).some((token) => is(token, ClauseWord));
  if (named && clause !== 'def' && is(impasse.found, '-')) {
    return { hint: `write '${example}', or _'…' around a name that has other characters` };
  }
  const after = named && clause !== 'def' ? "the rule's name" : `'${impasse.read.at(-1)?.image}'`;
  return { message: `expected ':' after ${after}, but found ${describe(impasse)}`, hint: `write '${example}'` };
};

const reservedWord: Explainer = ({ found, expected }) => {
  const word = spellingOf(found);
  const forName = expected === EXPECTED.name || (expected === EXPECTED.expression && is(found, 'in'));
  if (!forName || !isOneOf(RESERVED_WORDS, word)) return undefined;
  return { hint: `'${word}' is a reserved word: as a name it is written _'${word}'` };
};

const unclosed: Explainer = (impasse) => {
  const { expected, found, source, cutShort } = impasse;
  const opener = openerOf(impasse);
  if (!opener) return undefined;
  const opening = spellingOf(opener);
  const { line, column } = locate(tokenSpan(source, opener));
  const it = `the '${opening}' at line ${line}, column ${column}`;
  if (expected === "'then'") return { hint: `${it} needs 'then' after its condition` };
  if (expected === "'else'") return { hint: `${it} needs an 'else'; for a condition without one, write 'a implies b'` };
  if (expected === "'in'") return { hint: `${it} needs 'in' between its variables and its body` };
  if (expected !== `'${CLOSERS[opening]}'`) return undefined;
  if (is(found, '|')) return { hint: "only variables come before '|', as in forAll(a, b | …)" };
  const maybeOperator = !cutShort && is(found, Name, NumberLiteral, StringLiteral);
  return {
    hint: `close ${it} with ${expected}${maybeOperator ? ', or add the operator or comma that is missing' : ''}`,
  };
};

const leftOver: Explainer = (impasse) => {
  const { expected, found, read, subject } = impasse;
  if (expected !== EXPECTED.end) return undefined;
  const clause = clauseOf(impasse);
  const opening = Object.keys(CLOSERS).find((key) => CLOSERS[key] === spellingOf(found));
  if (opening) return { hint: `there is no '${opening}' for it to close` };
  if (subject === 'type') return { hint: TYPE_HINT };
  if (read.length === 0) return { hint: "rules start with a context, as in 'context Person inv: age >= 0'" };
  if (clause === 'context') return { hint: "a context is followed by clauses, such as 'inv Name: …'" };
  if (clause && !isOneOf(CLAUSE_WORDS, clause)) return { hint: "a 'context' should come next" };
  const likely = closest(found.image, ['and', 'implies', ...(OPTION_ORDERS[clause ?? ''] ?? [])]);
  if (likely && is(found, Name)) return { hint: `did you mean '${likely}'?` };
  const orClause = clause ? ", or a keyword such as 'inv' to start a new clause" : '';
  return { hint: `an operator such as 'and' is missing before it${orClause}` };
};

const HINTS: Readonly<Record<string, string>> = {
  [EXPECTED.type]: TYPE_HINT,
  [EXPECTED.rule]: "'@warning' goes before inv, check, unique, distinct, disjoint, pre or post",
  [EXPECTED.importTarget]: "write import 'other.ocl'",
  [EXPECTED.multiplicity]: 'write [?], [1], [*] or [1..*]',
  "'='": "write 'name = value', or 'name : Type = value'",
  "'|'": "the variables end with '|', as in select(item | …)",
  "'..'": "write the range as 'start .. end'",
  "'equal'": "the option is 'nulls equal'",
  "'def'": "write 'static def: name : Type = …'",
  'a number': 'only a number of digits goes here, as in Decimal(10,2)',
};

const generalMessage = (impasse: Impasse): string =>
  impasse.expected === EXPECTED.end
    ? `unexpected ${describe(impasse).replace(/^a /, '')}`
    : `expected ${impasse.expected}, but found ${describe(impasse)}`;

function generalHint({ expected, read, found }: Impasse): string {
  const previous = read.at(-1);
  if (HINTS[expected]) return HINTS[expected];
  if (!previous) return `start with ${expected}`;
  if (is(previous, NavigationOperator)) return `name a property or an operation after '${previous.image}'`;
  if (is(previous, ',') && is(found, ')', '}', ']')) return "remove the last ','";
  if (is(previous, InfixOperator) && expected === EXPECTED.expression)
    return `'${previous.image}' needs a value on its right`;
  return `add ${expected} after '${previous.image}'`;
}

/** The most specific come first. */
const EXPLAINERS = [otherLanguages, accumulator, misplacedOption, missingColon, reservedWord, unclosed, leftOver];

export function explainFailure(impasse: Impasse): Diagnostic {
  const { source, read, found, expected, cutShort } = impasse;
  const explanation = EXPLAINERS.reduce<Explanation | undefined>(
    (first, explain) => first ?? explain(impasse),
    undefined,
  );
  // What is missing at the end of a clause is best shown there, and not on the next clause's line.
  const token = explanation?.at ?? (cutShort ? read.at(-1) : found);
  const span = token && !is(token, EOF) ? tokenSpan(source, token) : { source, start: 0, end: 0 };
  if (expected === EXPECTED.lessNesting) return nestedTooDeeply(span);
  const message = explanation?.message ?? generalMessage(impasse);
  return errorAt(span, message, explanation?.hint ?? generalHint(impasse));
}
