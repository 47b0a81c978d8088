import { type ILookaheadStrategy, LLkLookaheadStrategy } from 'chevrotain';

type Alternation = Parameters<ILookaheadStrategy['buildLookaheadForAlternation']>[0];
type Optional = Parameters<ILookaheadStrategy['buildLookaheadForOptional']>[0];

function builtOnFirstCall<Argument, Result>(build: () => (argument?: Argument) => Result) {
  let built: ((argument?: Argument) => Result) | undefined;
  return function (this: unknown, argument?: Argument): Result {
    built ??= build();
    return built.call(this, argument);
  };
}

/** Works out each decision when the parser first meets it. Most files need few, and all of them slow the start. */
export class LazyLookahead extends LLkLookaheadStrategy {
  override buildLookaheadForAlternation(options: Alternation) {
    return builtOnFirstCall(() => super.buildLookaheadForAlternation(options));
  }

  override buildLookaheadForOptional(options: Optional) {
    return builtOnFirstCall(() => super.buildLookaheadForOptional(options));
  }
}
