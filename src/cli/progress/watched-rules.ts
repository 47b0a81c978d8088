import type { RuleRunner } from '../../memory/rule-runner.js';
import type { Run } from '../../memory/run.js';
import type { Input } from '../../memory/store/population.js';
import { type Locator, locateObjectsOf } from '../../memory/violations.js';
import type { RunOptions } from '../../rules/api.js';
import { CompiledRules } from '../../rules/rule-set.js';
import type { Rule } from '../../typecheck/program.js';
import { showRuleProgress } from './progress.js';

/** Rules that name each one as it starts to run, and say where the objects that break them stand. */
export class WatchedRules extends CompiledRules {
  /** `selected` has the names of the rules that will run, in order. */
  constructor(
    { program, warnings, engine }: CompiledRules,
    private readonly selected: readonly string[],
    private readonly locate?: Locator,
  ) {
    super(program, warnings, engine);
  }

  override open(input: Input, options: RunOptions): Run {
    const run = super.open(input, options);
    if (this.locate) locateObjectsOf(run.store.population, this.locate);
    return run;
  }

  override runnerFor(rule: Rule): RuleRunner {
    showRuleProgress(rule.name, this.selected.indexOf(rule.name), this.selected.length);
    return super.runnerFor(rule);
  }
}
