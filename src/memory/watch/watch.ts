import { withinStack } from '../../diagnostics/limits.js';
import type { Program } from '../../typecheck/check.js';
import type { Engine } from '../engine.js';
import type { RuleRunner } from '../rule-runner.js';
import type { Settings } from '../run.js';
import { recheckStructure } from './faults.js';
import { Graph, Touches } from './graph.js';
import { type Batch, Intake } from './intake.js';
import { Joins } from './joins.js';
import { Journal } from './journal.js';
import { Ledger, type WatchDifference } from './ledger.js';
import { WatchedRule } from './watched-rule.js';

/** Keeps the violations among objects up to date, by judging only what each change can affect. */
export class Watch {
  readonly ledger: Ledger;
  private readonly journal = new Journal();
  private readonly graph: Graph;
  private readonly intake: Intake;
  private readonly joins: Joins;
  private readonly rules: ReadonlyMap<RuleRunner, WatchedRule>;

  constructor(
    private readonly program: Program,
    engine: Engine,
    runners: readonly RuleRunner[],
    objects: Batch['added'],
    public settings: Settings,
  ) {
    const graph = new Graph(program.globals.model, this.journal);
    const joins = new Joins(graph);
    const ledger = new Ledger(
      this.journal,
      runners.map(({ rule }) => rule.name),
    );
    this.graph = graph;
    this.joins = joins;
    this.ledger = ledger;
    this.intake = new Intake(graph);
    const watch = (runner: RuleRunner) => new WatchedRule(runner, { engine, graph, joins, ledger });
    this.rules = new Map(runners.map((runner) => [runner, withinStack(() => watch(runner), runner.rule.span)]));
    this.take({ added: objects, changed: new Map(), removed: new Map() });
    ledger.open();
  }

  private take(batch: Batch, touches?: Touches, hasNewSettings = false): void {
    const { graph, ledger } = this;
    graph.touches = touches;
    this.intake.take(batch);
    recheckStructure(graph, ledger, this.program.derived, touches);
    this.joins.update(touches);
    for (const [{ rule }, watched] of this.rules)
      withinStack(() => watched.recheck(this.settings, touches, hasNewSettings && watched.usesSettings), rule.span);
    for (const entry of touches?.reread ?? []) ledger.refresh(entry);
  }

  /** Unless it `keeps` the change, or if it throws, the watch is afterwards as it was before. */
  change(batch: Batch, settings: Settings | undefined, keeps: boolean): WatchDifference {
    return this.journal.attempt(keeps, () => {
      this.ledger.open();
      if (settings) this.journal.set<Watch, 'settings'>(this, 'settings', settings);
      this.take(batch, new Touches(), settings !== undefined);
      return this.ledger.difference();
    });
  }
}
