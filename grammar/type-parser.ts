import type { CstNode, ParserMethod } from 'chevrotain';
import { surelyStartsSection } from './lookahead.js';
import { EXPECTED, RecoveringParser } from './recovering-parser.js';
import { CollectionWord, is, Name, NumberLiteral, TOKEN, TupleWord } from './tokens.js';

export type Rule = ParserMethod<[], CstNode>;

/** The rules for names, declarations and types. */
export abstract class TypeParser extends RecoveringParser {
  readonly declaration: Rule = this.RULE('declaration', () => {
    this.CONSUME(Name);
    this.optionalType();
  });

  readonly path: Rule = this.RULE('path', () => {
    this.CONSUME(Name);
    this.MANY(() => {
      this.CONSUME(TOKEN['::']);
      this.CONSUME2(Name);
    });
  });

  readonly type: Rule = this.RULE('type', () => {
    this.descend();
    this.expect(EXPECTED.type, !surelyStartsSection(this.peek));
    const form = { LABEL: 'form' };
    this.OR({
      ERR_MSG: EXPECTED.type,
      DEF: [
        { GATE: () => !is(this.LA(2), '::'), ALT: () => this.SUBRULE(this.collectionType, form) },
        { GATE: () => is(this.LA(2), '('), ALT: () => this.SUBRULE(this.tupleType, form) },
        { ALT: () => this.SUBRULE(this.namedType, form) },
      ],
    });
    this.ascend();
  });

  readonly collectionType: Rule = this.RULE('collectionType', () => {
    this.CONSUME(CollectionWord);
    this.OPTION(() => {
      this.CONSUME(TOKEN['(']);
      this.SUBRULE(this.type);
      this.CONSUME(TOKEN[')']);
    });
    this.OPTION2(() => this.SUBRULE(this.multiplicity));
  });

  readonly tupleType: Rule = this.RULE('tupleType', () => {
    this.CONSUME(TupleWord);
    this.SUBRULE(this.parameters);
    this.OPTION(() => this.SUBRULE(this.multiplicity));
  });

  readonly parameters: Rule = this.RULE('parameters', () => {
    this.CONSUME(TOKEN['(']);
    this.MANY_SEP({ SEP: TOKEN[','], DEF: () => this.SUBRULE(this.declaration) });
    this.CONSUME(TOKEN[')']);
  });

  readonly namedType: Rule = this.RULE('namedType', () => {
    this.SUBRULE(this.path);
    this.OPTION(() => {
      this.CONSUME(TOKEN['(']);
      this.CONSUME(NumberLiteral, { LABEL: 'precision' });
      this.OPTION2(() => {
        this.CONSUME(TOKEN[',']);
        this.CONSUME2(NumberLiteral, { LABEL: 'scale' });
      });
      this.CONSUME(TOKEN[')']);
    });
    this.OPTION3(() => this.SUBRULE(this.multiplicity));
  });

  /** Eclipse OCL's `[?]`, `[1..*]` or `[*|1]`. */
  readonly multiplicity: Rule = this.RULE('multiplicity', () => {
    this.CONSUME(TOKEN['[']);
    this.SUBRULE(this.bound);
    this.OPTION(() => {
      this.CONSUME(TOKEN['..']);
      this.SUBRULE2(this.bound);
    });
    this.OPTION2(() => {
      this.CONSUME(TOKEN['|']);
      this.SUBRULE3(this.bound);
    });
    this.CONSUME(TOKEN[']']);
  });

  readonly bound: Rule = this.RULE('bound', () => {
    const bounds = [NumberLiteral, TOKEN['*'], TOKEN['+'], TOKEN['?']];
    this.OR({ ERR_MSG: EXPECTED.multiplicity, DEF: bounds.map((bound) => ({ ALT: () => this.CONSUME(bound) })) });
  });

  // These become part of the rule that calls them. Chevrotain tells the parts of a rule apart by number: they take 9.

  protected commaSeparated(rule: Rule, expected: string): void {
    this.AT_LEAST_ONE_SEP9({ SEP: TOKEN[','], DEF: () => this.SUBRULE9(rule), ERR_MSG: expected });
  }

  protected optionalType(): void {
    this.OPTION9(() => {
      this.CONSUME9(TOKEN[':']);
      this.SUBRULE9(this.type);
    });
  }
}
