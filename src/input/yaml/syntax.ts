import type { CST, Document, YAMLError } from 'yaml';
import { fail } from '../../diagnostics/error.js';
import { limitOf } from '../../diagnostics/limits.js';
import type { Source } from '../../diagnostics/span.js';
import { nestedTooDeeply } from '../nesting.js';
import { yaml } from './library.js';

/** The library recurses, and this much is safe on the stack that Node.js has by default. */
const DEEPEST = 500;

/** Besides the collections, the parser's stack holds the document and a scalar. */
const OTHERS_ON_STACK = 2;

const QUOTE_IT = "if this is text with ': ' or ' #' in it, put it in quotes; otherwise check the indentation";

const HINTS: Partial<Record<YAMLError['code'], string>> = {
  TAB_AS_INDENT: 'indent with spaces',
  BAD_INDENT: 'line up the entries of one list or object',
  BAD_SCALAR_START: 'put the text in quotes',
  BAD_DQ_ESCAPE: 'write a backslash as \\\\, or use single quotes',
  BLOCK_AS_IMPLICIT_KEY: QUOTE_IT,
  MULTILINE_IMPLICIT_KEY: "check the indentation, and that each key is followed by ': '",
};

function* tokensOf(source: Source): Generator<CST.Token> {
  const { Lexer, Parser } = yaml();
  const parser = new Parser();
  const deepest = Math.min(limitOf('dataNesting'), DEEPEST);
  for (const lexeme of new Lexer().lex(source.text)) {
    yield* parser.next(lexeme);
    if (parser.stack.length <= deepest + OTHERS_ON_STACK) continue;
    const span = { source, start: parser.offset - 1, end: parser.offset };
    if (deepest < DEEPEST) nestedTooDeeply(source.file, span);
    const hint = 'save it as JSON, whose limit --max-data-nesting raises';
    fail(`limit exceeded: YAML may be nested ${DEEPEST} levels deep`, hint, span);
  }
  yield* parser.end();
}

/** The documents of a text, with every scalar still as text. */
export function parseYaml(source: Source): Document.Parsed[] {
  // The library's own search for repeated keys is quadratic.
  const composer = new (yaml().Composer)({ schema: 'failsafe', uniqueKeys: false, resolveKnownTags: false });
  const documents = [...composer.compose(tokensOf(source), true)];
  const [error] = documents.flatMap(({ errors }) => errors.slice(0, 1));
  if (!error) return documents;
  const [start, end] = error.pos;
  const message = error.message.replace(/^[A-Z](?=[a-z])/, (initial) => initial.toLowerCase());
  return fail(`invalid YAML: ${message}`, HINTS[error.code], { source, start, end });
}
