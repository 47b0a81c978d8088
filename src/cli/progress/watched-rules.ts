import type { RuleRunner } from '../../memory/rule-runner.js';
import { CompiledRules } from '../../rules/rule-set.js';
import type { Rule } from '../../typecheck/program.js';
import { showRuleProgress } from './progress.js';

/** Rules that name each one as it starts to run. */
export class WatchedRules extends CompiledRules {
  /** `selected` has the names of the rules that will run, in order. */
  constructor(
    { program, warnings, engine }: CompiledRules,
    private readonly selected: readonly string[],
  ) {
    super(program, warnings, engine);
  }

  override runnerFor(rule: Rule): RuleRunner {
    showRuleProgress(rule.name, this.selected.indexOf(rule.name), this.selected.length);
    return super.runnerFor(rule);
  }
}
