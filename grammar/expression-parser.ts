import { EMPTY_ALT } from 'chevrotain';
import { startsAccumulator, startsIteration, surelyStartsSection } from './lookahead.js';
import { EXPECTED } from './recovering-parser.js';
import {
  InfixOperator,
  is,
  LiteralWord,
  MessageOperator,
  Name,
  NavigationOperator,
  NumberLiteral,
  PrefixOperator,
  StringLiteral,
  TOKEN,
} from './tokens.js';
import { type Rule, TypeParser } from './type-parser.js';

/** The rules for expressions. */
export abstract class ExpressionParser extends TypeParser {
  /** A flat run, sorted by precedence afterwards: a rule for each level would take eight times the stack. */
  readonly expression: Rule = this.RULE('expression', () => {
    this.descend();
    this.SUBRULE(this.operand);
    this.MANY(() => {
      this.CONSUME(InfixOperator);
      this.descend();
      this.SUBRULE2(this.operand);
      this.ascend();
    });
    this.ascend();
  });

  readonly operand: Rule = this.RULE('operand', () => {
    this.MANY(() => this.CONSUME(PrefixOperator));
    this.expect(EXPECTED.expression, !surelyStartsSection(this.peek));
    const primary = { LABEL: 'primary' };
    this.OR([
      { GATE: () => is(this.LA(2), '{', '('), ALT: () => this.SUBRULE(this.collection, primary) },
      { GATE: () => is(this.LA(2), '{'), ALT: () => this.SUBRULE(this.tuple, primary) },
      { GATE: () => is(this.LA(2), '('), ALT: () => this.SUBRULE(this.tupleType, primary) },
      { ALT: () => this.SUBRULE(this.feature, primary) },
      { ALT: () => this.SUBRULE(this.literal, primary) },
      { ALT: () => this.SUBRULE(this.parenthesized, primary) },
      { ALT: () => this.SUBRULE(this.conditional, primary) },
      { ALT: () => this.SUBRULE(this.letExpression, primary) },
    ]);
    this.MANY2(() => {
      const step = { LABEL: 'step' };
      this.OR2([
        {
          ALT: () => {
            this.CONSUME(NavigationOperator, { LABEL: 'stepOperator' });
            this.expect(EXPECTED.name, !surelyStartsSection(this.peek));
            this.SUBRULE2(this.feature, step);
          },
        },
        {
          ALT: () => {
            this.CONSUME(MessageOperator, { LABEL: 'stepOperator' });
            this.SUBRULE(this.message, step);
          },
        },
      ]);
    });
  });

  readonly literal: Rule = this.RULE('literal', () => {
    const value = { LABEL: 'value' };
    this.OR([
      { ALT: () => this.CONSUME(NumberLiteral, value) },
      { ALT: () => this.AT_LEAST_ONE(() => this.CONSUME(StringLiteral, value)) },
      { ALT: () => this.CONSUME(LiteralWord, value) },
      { ALT: () => this.CONSUME(TOKEN['*'], value) },
    ]);
  });

  readonly parenthesized: Rule = this.RULE('parenthesized', () => {
    this.CONSUME(TOKEN['(']);
    this.SUBRULE(this.expression);
    this.CONSUME(TOKEN[')']);
  });

  readonly conditional: Rule = this.RULE('conditional', () => {
    this.CONSUME(TOKEN.if);
    this.SUBRULE(this.expression, { LABEL: 'condition' });
    this.CONSUME(TOKEN.then);
    this.SUBRULE2(this.expression, { LABEL: 'whenTrue' });
    this.CONSUME(TOKEN.else);
    this.SUBRULE3(this.expression, { LABEL: 'whenFalse' });
    this.CONSUME(TOKEN.endif);
  });

  readonly letExpression: Rule = this.RULE('letExpression', () => {
    this.CONSUME(TOKEN.let);
    this.commaSeparated(this.binding, EXPECTED.name);
    this.CONSUME(TOKEN.in);
    this.SUBRULE(this.expression);
  });

  /** Without braces it is a type, standing where a value could. */
  readonly collection: Rule = this.RULE('collection', () => {
    this.SUBRULE(this.collectionType);
    this.OPTION(() => {
      this.CONSUME(TOKEN['{']);
      this.MANY_SEP({ SEP: TOKEN[','], DEF: () => this.SUBRULE(this.item) });
      this.CONSUME(TOKEN['}']);
    });
  });

  readonly item: Rule = this.RULE('item', () => {
    this.SUBRULE(this.expression, { LABEL: 'first' });
    this.OPTION(() => {
      this.CONSUME(TOKEN['..']);
      this.SUBRULE2(this.expression, { LABEL: 'last' });
    });
  });

  readonly tuple: Rule = this.RULE('tuple', () => {
    this.CONSUME(TOKEN.Tuple);
    this.CONSUME(TOKEN['{']);
    this.commaSeparated(this.binding, EXPECTED.name);
    this.CONSUME(TOKEN['}']);
  });

  readonly feature: Rule = this.RULE('feature', () => {
    this.SUBRULE(this.path);
    this.OPTION({ GATE: () => is(this.LA(2), '?'), DEF: () => this.SUBRULE(this.multiplicity) });
    this.OPTION2(() => this.SUBRULE(this.keys));
    this.OPTION3(() => this.CONSUME(TOKEN['@pre']));
    this.OPTION4(() => {
      this.CONSUME(TOKEN['(']);
      this.OR([
        { GATE: () => startsIteration(this.peek), ALT: () => this.SUBRULE(this.iteration) },
        { GATE: () => !is(this.LA(1), ')'), ALT: () => this.commaSeparated(this.expression, EXPECTED.expression) },
        { GATE: () => is(this.LA(1), ')'), ALT: EMPTY_ALT() },
      ]);
      this.CONSUME(TOKEN[')']);
      this.OPTION5(() => this.CONSUME2(TOKEN['@pre']));
    });
  });

  readonly keys: Rule = this.RULE('keys', () => {
    this.CONSUME(TOKEN['[']);
    this.commaSeparated(this.expression, EXPECTED.expression);
    this.CONSUME(TOKEN[']']);
  });

  readonly iteration: Rule = this.RULE('iteration', () => {
    // An accumulator's value takes as much stack as two levels of anything else.
    this.descend();
    this.OR([
      { GATE: () => startsAccumulator(this.peek), ALT: () => this.SUBRULE(this.binding) },
      {
        ALT: () => {
          this.commaSeparated(this.declaration, EXPECTED.name);
          this.OPTION(() => {
            this.CONSUME(TOKEN[';']);
            this.SUBRULE2(this.binding);
          });
        },
      },
    ]);
    this.ascend();
    this.CONSUME(TOKEN['|']);
    this.SUBRULE(this.expression);
  });

  readonly message: Rule = this.RULE('message', () => {
    this.CONSUME(Name);
    this.CONSUME(TOKEN['(']);
    this.MANY_SEP({ SEP: TOKEN[','], DEF: () => this.SUBRULE(this.messageArgument) });
    this.CONSUME(TOKEN[')']);
  });

  readonly messageArgument: Rule = this.RULE('messageArgument', () => {
    this.OR([
      { ALT: () => this.SUBRULE(this.expression) },
      {
        ALT: () => {
          this.CONSUME(TOKEN['?']);
          this.optionalType();
        },
      },
    ]);
  });

  readonly binding: Rule = this.RULE('binding', () => {
    this.SUBRULE(this.declaration);
    this.CONSUME(TOKEN['=']);
    this.SUBRULE(this.expression);
  });
}
