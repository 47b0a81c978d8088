import type { Report } from '../../memory/report.js';
import type { RuleRunner } from '../../memory/rule-runner.js';
import type { Run } from '../../memory/run.js';
import type { Input } from '../../memory/store/population.js';
import { type Locator, trackLocations } from '../../memory/violations.js';
import type { CheckOptions, Objects, RunOptions } from '../../rules/api.js';
import { CompiledRules } from '../../rules/rule-set.js';
import type { Rule } from '../../typecheck/program.js';
import { showRuleProgress } from './progress.js';

/** Rules that name each one as it starts to run, and say where the objects that break them stand. */
export class WatchedRules extends CompiledRules {
  private addLocations?: () => void;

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
    this.addLocations = this.locate && trackLocations(run.store.population, this.locate);
    return run;
  }

  override check(objects: Objects, options?: CheckOptions): Report {
    const report = super.check(objects, options);
    this.addLocations?.();
    return report;
  }

  override runnerFor(rule: Rule): RuleRunner {
    showRuleProgress(rule.name, this.selected.indexOf(rule.name), this.selected.length);
    return super.runnerFor(rule);
  }
}
