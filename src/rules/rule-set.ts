import { canGenerateCode } from '../code/javascript.js';
import type { Diagnostic } from '../diagnostics/diagnostic.js';
import { fail } from '../diagnostics/error.js';
import { type LimitValues, resolveLimits, withinStack, withLimits } from '../diagnostics/limits.js';
import { locate, textOf } from '../diagnostics/span.js';
import { type Engine, Interpreter } from '../memory/engine.js';
import { Generator } from '../memory/generate/generator.js';
import type { Report } from '../memory/report.js';
import { RuleRunner } from '../memory/rule-runner.js';
import { Run } from '../memory/run.js';
import type { Input } from '../memory/store/population.js';
import { Store } from '../memory/store/store.js';
import { StructureInspector } from '../memory/structure.js';
import { reportOf, structureOutcomes } from '../memory/violations.js';
import { isSubclass } from '../model/conformance.js';
import { checksOf } from '../plan/checks.js';
import { Planner } from '../plan/planner.js';
import type { Program } from '../typecheck/check.js';
import type { Rule } from '../typecheck/program.js';
import { remember } from '../values/remember.js';
import type * as api from './api.js';
import { ValidationError } from './api.js';
import { classNamed, rereadable, settingsOf, subjectOf } from './arguments.js';
import { checkCall } from './contracts.js';
import { toPlain } from './plain-values.js';
import { compileQuery } from './queries.js';
import { type StandardSchema, standardSchema } from './standard-schema.js';
import { watch } from './watch.js';
import type { Watcher, WatchOptions } from './watch-api.js';

function describeRule({ name, context, kind, severity, span }: Rule): api.RuleInfo {
  return {
    name,
    class: context.name,
    kind,
    severity,
    file: span.source.file,
    line: locate(span).line,
    source: textOf(span),
  };
}

const fastestEngine = (): Engine => (canGenerateCode() ? new Generator(new Planner()) : new Interpreter(new Planner()));

/** Lets an object through without a run, and so without allocating anything. */
interface QuickTest {
  readonly className: string;
  passes(object: object): boolean;
  readonly report: Report;
}

const asksNothing = (options?: api.ValidateOptions) =>
  options === undefined || (options?.among === undefined && options?.parameters === undefined && !options?.now);

export class CompiledRules implements api.RuleSet {
  readonly rules: readonly api.RuleInfo[];
  private readonly structure: StructureInspector;
  private readonly quickTests = new Map<string, QuickTest | null>();
  private lastQuickTest: QuickTest | null = null;
  private readonly runners = new Map<Rule, RuleRunner>();

  constructor(
    readonly program: Program,
    readonly warnings: readonly Diagnostic[],
    readonly engine: Engine = fastestEngine(),
    readonly limits: LimitValues = resolveLimits(undefined),
  ) {
    this.structure = new StructureInspector(engine, program.derived);
    this.rules = program.rules.map(describeRule);
  }

  static of(rules: api.RuleSet): CompiledRules {
    return rules instanceof CompiledRules ? rules : fail('these rules were not made by compile()');
  }

  runnerFor(rule: Rule): RuleRunner {
    return remember(this.runners, rule, () => new RuleRunner(rule, this.engine));
  }

  open(input: Input, options: api.RunOptions): Run {
    const store = new Store(this.program.globals.model, input);
    return new Run(store, settingsOf(options, this.program.globals, store));
  }

  check(objects: api.Objects, options: api.CheckOptions = {}): Report {
    return withLimits(this.limits, () => this.checkAll(objects, options));
  }

  private checkAll(objects: api.Objects, options: api.CheckOptions): Report {
    const { only = () => true, structure } = options;
    const run = this.open({ objects, isComplete: structure === 'all' }, options);
    const { population, faults } = run.store;
    if (structure === 'all') this.structure.inspectAll(run, this.program.globals.model);
    const outcomes = this.program.rules
      .filter(({ name }) => only(name))
      .map((rule) => ({
        name: rule.name,
        checked: population.unexaminedExtent(rule.context).length,
        violations: withinStack(() => this.runnerFor(rule).violations(run), rule.span),
      }));
    return reportOf([
      ...structureOutcomes(faults.all, population, (owner) => population.extent(owner).length),
      ...outcomes,
    ]);
  }

  private quickTestFor(className: string): QuickTest | null {
    const { globals, rules } = this.program;
    const modelClass = globals.model.classes.get(className);
    if (!modelClass || modelClass.abstract || modelClass.descendants.length > 1 || globals.parameters.size > 0)
      return null;
    const own = rules.filter(({ context }) => isSubclass(modelClass, context));
    const checks = own.flatMap((rule) =>
      checksOf(rule).map((check) => ({ ...check, context: rule.context, self: rule.self })),
    );
    if (!checks.every((check) => check.kind === 'each')) return null;
    const { id, others } = this.structure.propertiesOf(modelClass);
    const passes = this.engine.quickTest?.(modelClass, id ? [{ ...id, optional: true }, ...others] : others, checks);
    const results = own.map(({ name }) => Object.freeze({ name, checked: 1, violations: 0 }));
    const report = Object.freeze({ ok: true, rules: Object.freeze(results), violations: Object.freeze([]) });
    if (!passes) return null;
    const withinOwnLimits = (object: object) => withLimits(this.limits, () => passes(object));
    return { className, passes: this.limits === resolveLimits(undefined) ? passes : withinOwnLimits, report };
  }

  validate(className: string, object: object, options?: api.ValidateOptions): Report {
    if (asksNothing(options) && typeof object === 'object' && object !== null && !Array.isArray(object)) {
      if (this.lastQuickTest?.className !== className)
        this.lastQuickTest = remember(this.quickTests, className, () =>
          withLimits(this.limits, () => withinStack(() => this.quickTestFor(className))),
        );
      if (this.lastQuickTest?.passes(object)) return this.lastQuickTest.report;
    }
    return withLimits(this.limits, () => this.validateInFull(className, object, options ?? {}));
  }

  private validateInFull(className: string, object: object, options: api.ValidateOptions): Report {
    const { globals, rules } = this.program;
    const subject = subjectOf(className, object, globals.model);
    const run = this.open({ objects: options.among ?? {}, subjects: [subject] }, options);
    const { population, faults } = run.store;
    const { modelClass } = population.instance(object, subject.modelClass);
    this.structure.inspectOne(run, object, modelClass);
    const outcomes = rules
      .filter(({ context }) => isSubclass(modelClass, context))
      .map((rule) => ({
        name: rule.name,
        checked: 1,
        violations: withinStack(() => this.runnerFor(rule).violations(run, object), rule.span),
      }));
    // An old fault among the stored objects is not this object's.
    const others = faults.all.some((fault) => fault.object !== object)
      ? new Set([...population.listing.lists.values()].flat())
      : undefined;
    const own = faults.all.filter((fault) => fault.object === object || !others?.has(fault.object));
    return reportOf([...structureOutcomes(own, population, () => 1), ...outcomes]);
  }

  assert(className: string, object: object, options?: api.ValidateOptions): void {
    const { ok, violations } = this.validate(className, object, options);
    if (!ok) throw new ValidationError(violations);
  }

  watch(objects: api.Objects, options: WatchOptions = {}): Watcher {
    return watch(this, objects, options);
  }

  evaluate(expression: string, options: api.EvaluateOptions = {}): unknown {
    return withLimits(this.limits, () => this.answer(expression, options));
  }

  private answer(expression: string, options: api.EvaluateOptions): unknown {
    const { globals } = this.program;
    if (options.self && options.class === undefined) fail('self needs its class', "pass { class: 'Name', self }");
    const subject = options.class === undefined ? undefined : subjectOf(options.class, options.self, globals.model);
    const { self, body } = compileQuery(expression, subject?.modelClass, globals);
    const run = this.open({ objects: options.among ?? {}, subjects: subject ? [subject] : [] }, options);
    const instance = subject ? run.store.population.instance(subject.object, subject.modelClass) : null;
    return withinStack(() => toPlain(this.engine.evaluator(body, self ? [self] : [])(run, instance)), body.span);
  }

  schema<Value extends object>(className: string, options?: api.ValidateOptions): StandardSchema<Value> {
    const modelClass = classNamed(className, this.program.globals.model);
    const kept = options?.among ? { ...options, among: rereadable(options.among) } : options;
    return standardSchema((object) => this.validate(className, object, kept), modelClass);
  }

  checkCall<Result>(operation: string, self: object, call: () => Result, options: api.CallOptions = {}): Result {
    return checkCall(this.program, operation, self, call, options);
  }
}
