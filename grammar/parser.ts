import { EOF } from 'chevrotain';
import { ExpressionParser } from './expression-parser.js';
import { startsLine, surelyStartsSection } from './lookahead.js';
import { EXPECTED, type ParserOptions } from './recovering-parser.js';
import { ImportWord, is, Name, SectionWord, StringLiteral, TOKEN } from './tokens.js';
import type { Rule } from './type-parser.js';

/**
 * A document is read as a flat list of sections, so that each can fail alone. Which clause may follow which context is
 * checked when the AST is built, where there is more to say about it than "unexpected".
 */
export class OclParser extends ExpressionParser {
  constructor(options?: ParserOptions) {
    super(options);
    this.performSelfAnalysis();
  }

  readonly document: Rule = this.RULE('document', () => {
    this.recovering('section', () => this.expectSectionBoundary());
    this.MANY(() => this.recovering('section', () => this.SUBRULE(this.section)));
  });

  readonly loneExpression: Rule = this.RULE('loneExpression', () => this.alone(this.expression));

  readonly loneType: Rule = this.RULE('loneType', () => this.alone(this.type));

  readonly section: Rule = this.RULE('section', () => {
    const rules = [this.import, this.package, this.endpackage, this.context, this.rule, this.definition, this.value];
    this.OR(rules.map((rule) => ({ ALT: () => this.SUBRULE(rule, { LABEL: 'content' }) })));
    this.expectSectionBoundary();
  });

  readonly import: Rule = this.RULE('import', () => {
    this.CONSUME(ImportWord);
    this.OPTION({ GATE: () => is(this.LA(2), ':'), DEF: () => this.labelled('alias') });
    this.OR({
      ERR_MSG: EXPECTED.importTarget,
      DEF: [
        { ALT: () => this.CONSUME(StringLiteral, { LABEL: 'target' }) },
        { ALT: () => this.CONSUME(Name, { LABEL: 'target' }) },
      ],
    });
    this.MANY(() => {
      this.CONSUME(TOKEN['::']);
      this.OR2({
        ERR_MSG: EXPECTED.name,
        DEF: [{ ALT: () => this.CONSUME2(Name, { LABEL: 'target' }) }, { ALT: () => this.CONSUME(TOKEN['*']) }],
      });
    });
  });

  readonly package: Rule = this.RULE('package', () => {
    this.CONSUME(TOKEN.package);
    this.SUBRULE(this.path);
  });

  readonly endpackage: Rule = this.RULE('endpackage', () => {
    this.CONSUME(TOKEN.endpackage);
  });

  readonly context: Rule = this.RULE('context', () => {
    this.CONSUME(TOKEN.context);
    this.expect(EXPECTED.name, !(startsLine(this.peek) && surelyStartsSection(this.peek)));
    this.OPTION({ GATE: () => is(this.LA(2), ':'), DEF: () => this.labelled('selfName') });
    this.SUBRULE(this.path);
    this.OPTION2(() => this.SUBRULE(this.parameters));
    this.OPTION3(() => {
      this.CONSUME(TOKEN[':']);
      this.OPTION4({
        GATE: () => !is(this.LA(1), SectionWord) || is(this.LA(2), '::'),
        DEF: () => this.SUBRULE(this.type),
      });
    });
  });

  readonly definition: Rule = this.RULE('definition', () => {
    this.signature = this.SUBRULE(this.definitionHead);
    this.CONSUME(TOKEN['=']);
    this.SUBRULE(this.expression);
  });

  readonly definitionHead: Rule = this.RULE('definitionHead', () => {
    this.OPTION(() => this.CONSUME(TOKEN.static));
    this.CONSUME(TOKEN.def);
    this.OPTION2(() => this.CONSUME(Name, { LABEL: 'label' }));
    this.CONSUME(TOKEN[':']);
    this.CONSUME2(Name);
    this.OPTION3(() => this.SUBRULE(this.parameters));
    this.OPTION4(() => {
      this.CONSUME2(TOKEN[':']);
      this.OPTION5(() => this.SUBRULE(this.type));
    });
  });

  readonly value: Rule = this.RULE('value', () => {
    this.keywordAmong('body', 'init', 'derive');
    this.SUBRULE(this.heading);
    this.SUBRULE(this.expression);
  });

  readonly rule: Rule = this.RULE('rule', () => {
    this.OPTION(() => this.CONSUME(TOKEN['@warning']));
    const rules = [this.condition, this.unique, this.distinct, this.disjoint];
    this.OR({
      ERR_MSG: EXPECTED.rule,
      DEF: rules.map((rule) => ({ ALT: () => this.SUBRULE(rule, { LABEL: 'clause' }) })),
    });
  });

  readonly condition: Rule = this.RULE('condition', () => {
    this.keywordAmong('inv', 'check', 'pre', 'post');
    this.SUBRULE(this.heading);
    this.SUBRULE(this.expression);
  });

  readonly unique: Rule = this.RULE('unique', () => {
    this.CONSUME(TOKEN.unique);
    this.SUBRULE(this.heading);
    this.commaSeparated(this.expression, EXPECTED.expression);
    this.OPTION(() => this.SUBRULE(this.where));
    this.OPTION2(() => {
      this.CONSUME(TOKEN.nulls);
      this.CONSUME(TOKEN.equal);
    });
    this.OPTION3(() => this.CONSUME(TOKEN.deferred));
  });

  readonly distinct: Rule = this.RULE('distinct', () => {
    this.CONSUME(TOKEN.distinct);
    this.SUBRULE(this.heading);
    this.SUBRULE(this.expression, { LABEL: 'collection' });
    this.OPTION(() => {
      this.CONSUME(TOKEN.by);
      this.commaSeparated(this.expression, EXPECTED.expression);
    });
    this.OPTION2(() => this.CONSUME(TOKEN.deferred));
  });

  readonly disjoint: Rule = this.RULE('disjoint', () => {
    this.CONSUME(TOKEN.disjoint);
    this.SUBRULE(this.heading);
    this.SUBRULE(this.expression, { LABEL: 'start' });
    this.CONSUME(TOKEN['..']);
    this.SUBRULE2(this.expression, { LABEL: 'end' });
    this.OPTION(() => {
      this.CONSUME(TOKEN.per);
      this.commaSeparated(this.expression, EXPECTED.expression);
    });
    this.OPTION2(() => this.SUBRULE(this.where));
    this.OPTION3(() => this.CONSUME(TOKEN.deferred));
  });

  readonly where: Rule = this.RULE('where', () => {
    this.CONSUME(TOKEN.where);
    this.SUBRULE(this.expression);
  });

  /** A clause's name and message. */
  readonly heading: Rule = this.RULE('heading', () => {
    this.OPTION(() => this.CONSUME(Name));
    this.OPTION2(() => this.SUBRULE(this.parenthesized));
    this.CONSUME(TOKEN[':']);
  });

  private keywordAmong(...words: (keyof typeof TOKEN)[]): void {
    this.OR9(words.map((word) => ({ ALT: () => this.CONSUME9(TOKEN[word], { LABEL: 'keyword' }) })));
  }

  private labelled(label: string): void {
    this.CONSUME9(Name, { LABEL: label });
    this.CONSUME9(TOKEN[':']);
  }

  private alone(rule: Rule): void {
    this.recovering('end', () => {
      this.SUBRULE9(rule);
      this.expect(EXPECTED.end, is(this.LA(1), EOF));
    });
  }

  private expectSectionBoundary(): void {
    this.expect(EXPECTED.end, is(this.LA(1), SectionWord, EOF));
  }
}
