import {
  type CstNode,
  CstParser,
  EOF,
  type IParserErrorMessageProvider,
  type IToken,
  isRecognitionException,
  tokenLabel,
} from 'chevrotain';
import { LazyLookahead } from './lazy-lookahead.js';
import { type Peek, probablyStartsSection, startsDeclaration } from './lookahead.js';
import { ALL_TOKENS, is } from './tokens.js';

/** What can be expected besides one token, which is known by its label: `')'`, `a name`. */
export const EXPECTED = {
  expression: 'an expression',
  type: 'a type',
  name: 'a name',
  rule: 'a rule',
  importTarget: 'a file name in quotes',
  multiplicity: 'a multiplicity',
  end: 'the end',
  lessNesting: 'less nesting',
} as const;

/** A section, or a lone expression or type, that was given up. */
export interface Failure {
  readonly first: IToken;
  readonly found: IToken;
  readonly expected: string;
  /** Where parsing went on. It is `found` itself when the section was cut short. */
  readonly resumed: IToken;
  /** The part of a `def` before its `=`, if that much was read. */
  readonly signature?: CstNode;
}

export interface ParserOptions {
  /** Check the grammar itself, which is too slow for every start. */
  readonly validate?: boolean;
}

class Stuck extends Error {}

// An error's message is just what was expected. The wording for people is made elsewhere.
const expectations: IParserErrorMessageProvider = {
  buildMismatchTokenMessage: ({ expected }) => tokenLabel(expected),
  buildNotAllInputParsedMessage: () => EXPECTED.end,
  buildNoViableAltMessage: ({ customUserDescription }) => customUserDescription ?? EXPECTED.expression,
  buildEarlyExitMessage: ({ customUserDescription }) => customUserDescription ?? EXPECTED.expression,
};

function expectationOf(error: unknown): string {
  if (error instanceof Stuck || (error instanceof Error && isRecognitionException(error))) return error.message;
  throw error;
}

/**
 * Recovers by skipping to the next section. Chevrotain's own recovery is off: it resumes at any token that could
 * follow, and as most keywords are also names, one mistake would become several.
 */
export abstract class RecoveringParser extends CstParser {
  failures: Failure[] = [];
  protected signature: CstNode | undefined;
  protected readonly peek: Peek = (distance) => this.LA(distance);
  private nesting = 0;
  private maxNesting = Infinity;

  constructor(options: ParserOptions = {}) {
    super(ALL_TOKENS, {
      maxLookahead: 1,
      lookaheadStrategy: new LazyLookahead({ maxLookahead: 1 }),
      nodeLocationTracking: 'onlyOffset',
      skipValidations: !options.validate,
      errorMessageProvider: expectations,
    });
  }

  start(tokens: IToken[], maxNesting = Infinity): void {
    this.maxNesting = maxNesting;
    this.input = tokens;
    this.failures = [];
  }

  protected expect(expected: string, holds: boolean): void {
    if (!holds && !this.RECORDING_PHASE) throw new Stuck(expected);
  }

  protected descend(): void {
    this.expect(EXPECTED.lessNesting, ++this.nesting <= this.maxNesting);
  }

  protected ascend(): void {
    this.nesting--;
  }

  protected recovering(resumeAt: 'section' | 'end', parse: () => void): void {
    const first = this.LA(1);
    this.nesting = 0;
    this.signature = undefined;
    try {
      parse();
    } catch (error) {
      const expected = expectationOf(error);
      const found = this.LA(1);
      const canResume = () =>
        probablyStartsSection(this.peek) && (this.LA(1) === found || !startsDeclaration(this.peek));
      while (!is(this.LA(1), EOF) && !(resumeAt === 'section' && canResume())) this.SKIP_TOKEN();
      this.failures.push({ first, found, expected, resumed: this.LA(1), signature: this.signature });
    }
  }
}
