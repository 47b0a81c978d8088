import type { CstNode, IToken } from 'chevrotain';
import { tokenize } from '../../grammar/lexer.js';
import { OclParser } from '../../grammar/parser.js';
import type { Failure } from '../../grammar/recovering-parser.js';
import { is, NOT_OCL, SectionWord, spellingOf } from '../../grammar/tokens.js';
import type { Diagnostic } from '../diagnostics/diagnostic.js';
import { keepLimitsFor, limitOf } from '../diagnostics/limits.js';
import type { Source } from '../diagnostics/span.js';
import type { Document, Expression, TypeExpression } from './ast.js';
import { attempt, buildDocument, type Section } from './build-document.js';
import { buildExpression } from './build-expression.js';
import { buildType } from './build-type.js';
import { Branch, tokenSpan } from './cst.js';
import { explainFailure, type Impasse } from './explain-failure.js';
import { nestedTooDeeply } from './nesting.js';
import { repairSlips } from './slips.js';

interface Diagnosed {
  diagnostics: Diagnostic[];
}

let parser: OclParser | undefined;

const ENTRY_RULES = { document: 'document', expression: 'loneExpression', type: 'loneType' } as const;

/** The position of the first token that starts at or after an offset. The end of the text has the offset NaN. */
function indexAt(tokens: readonly IToken[], offset: number): number {
  let [low, high] = [0, tokens.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if ((tokens[middle] as IToken).startOffset >= offset) high = middle;
    else low = middle + 1;
  }
  return low;
}

const between = (tokens: readonly IToken[], start: number, end: number): IToken[] =>
  tokens.slice(indexAt(tokens, start), indexAt(tokens, end));

function read(source: Source, subject: Impasse['subject']) {
  keepLimitsFor(source);
  const { tokens, diagnostics, suspects } = repairSlips(source, tokenize(source.text));
  parser ??= new OclParser();
  parser.start(tokens, limitOf('nesting'));
  const root: CstNode = parser[ENTRY_RULES[subject]]();
  const failures: readonly Failure[] = parser.failures;
  parser.start([]);
  for (const { first, found, resumed, expected } of failures) {
    // Text that is not OCL at all has been reported, and is the likely cause.
    if (between(tokens, first.startOffset, resumed.startOffset).some((token) => is(token, ...NOT_OCL))) continue;
    const before = between(tokens, first.startOffset, found.startOffset);
    diagnostics.push(explainFailure({ source, subject, read: before, found, expected, cutShort: found === resumed }));
  }
  return { root: new Branch(source, root), tokens, suspects, failures, diagnostics };
}

const inOrder = (diagnostics: Diagnostic[]): Diagnostic[] =>
  diagnostics.sort((a, b) => (a.line ?? 0) - (b.line ?? 0) || (a.column ?? 0) - (b.column ?? 0));

function readDocument(source: Source): { document: Document; diagnostics: Diagnostic[] } {
  const { root, tokens, suspects, failures, diagnostics } = read(source, 'document');
  const parsed = root.branches('section').map((section): Section => {
    const { span } = section;
    const content = section.branch('content');
    const keyword = spellingOf(tokens[indexAt(tokens, span.start)] as IToken);
    const sound = suspects.size === 0 || !between(tokens, span.start, span.end).some((token) => suspects.has(token));
    return sound ? { keyword, span, content } : { keyword, span, signature: content.branches('definitionHead')[0] };
  });
  const failed = failures.map(
    ({ first, signature }): Section => ({
      keyword: is(first, SectionWord) ? spellingOf(first) : '',
      span: tokenSpan(source, first),
      signature: signature && new Branch(source, signature),
    }),
  );
  const sections = [...parsed, ...failed].sort((a, b) => a.span.start - b.span.start);
  const document = buildDocument(sections, diagnostics);
  return { document, diagnostics: inOrder(diagnostics) };
}

function readAlone<Built>(source: Source, subject: 'expression' | 'type', build: (branch: Branch) => Built) {
  const { root, diagnostics } = read(source, subject);
  const built = diagnostics.length === 0 ? attempt(() => build(root.branch(subject)), diagnostics) : undefined;
  return { built, diagnostics: inOrder(diagnostics) };
}

/** The nesting limit comes first, unless the caller has used up much of the stack. */
function unlessTooDeep<Result>(source: Source, nothing: Result, parse: () => Result & Diagnosed): Result & Diagnosed {
  try {
    return parse();
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
    return { ...nothing, diagnostics: [nestedTooDeeply({ source, start: 0, end: 0 })] };
  }
}

/**
 * Lists every syntax error. The document keeps each clause that has none, and each `def` whose signature could be read,
 * with `invalid` in place of a faulty body.
 */
export const parseDocument = (source: Source): { document: Document; diagnostics: Diagnostic[] } =>
  unlessTooDeep<{ document: Document }>(source, { document: { imports: [], contexts: [] } }, () =>
    readDocument(source),
  );

/** The expression is undefined exactly when there are diagnostics. */
export const parseExpression = (source: Source): { expression: Expression | undefined; diagnostics: Diagnostic[] } =>
  unlessTooDeep<{ expression: Expression | undefined }>(source, { expression: undefined }, () => {
    const { built, diagnostics } = readAlone(source, 'expression', buildExpression);
    return { expression: built, diagnostics };
  });

/** The type is undefined exactly when there are diagnostics. */
export const parseType = (source: Source): { type: TypeExpression | undefined; diagnostics: Diagnostic[] } =>
  unlessTooDeep<{ type: TypeExpression | undefined }>(source, { type: undefined }, () => {
    const { built, diagnostics } = readAlone(source, 'type', buildType);
    return { type: built, diagnostics };
  });
