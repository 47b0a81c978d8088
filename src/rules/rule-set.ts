import type { Diagnostic } from '../diagnostics/diagnostic.js';
import { fail } from '../diagnostics/error.js';
import { withinStack } from '../diagnostics/limits.js';
import { locate, textOf } from '../diagnostics/span.js';
import { type Engine, interpreter } from '../memory/engine.js';
import type { Report } from '../memory/report.js';
import { RuleRunner } from '../memory/rule-runner.js';
import { Run } from '../memory/run.js';
import type { Input } from '../memory/store/population.js';
import { storedUnder } from '../memory/store/scalars.js';
import { Store } from '../memory/store/store.js';
import { reportOf, structureOutcomes } from '../memory/violations.js';
import { isSubclass } from '../model/conformance.js';
import type { Program } from '../typecheck/check.js';
import type { Rule } from '../typecheck/program.js';
import { remember } from '../values/remember.js';
import type * as api from './api.js';
import { ValidationError } from './api.js';
import { classNamed, settingsOf, subjectOf } from './arguments.js';
import { checkCall } from './contracts.js';
import { toPlain } from './plain-values.js';
import { compileQuery } from './queries.js';
import { type StandardSchema, standardSchema } from './standard-schema.js';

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

export class CompiledRules implements api.RuleSet {
  readonly rules: readonly api.RuleInfo[];
  private readonly runners = new Map<Rule, RuleRunner>();

  constructor(
    readonly program: Program,
    readonly warnings: readonly Diagnostic[],
    readonly engine: Engine = interpreter,
  ) {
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
    const { only = () => true, structure } = options;
    const run = this.open({ objects, isComplete: structure === 'all' }, options);
    const { population, faults } = run.store;
    if (structure === 'all') run.store.inspectAll((property) => !this.program.derived.has(property));
    const outcomes = this.program.rules
      .filter(({ name }) => only(name))
      .map((rule) => ({
        name: rule.name,
        checked: population.extent(rule.context).length,
        violations: withinStack(() => this.runnerFor(rule).violations(run), rule.span),
      }));
    return reportOf([
      ...structureOutcomes(faults.all, population, (owner) => population.extent(owner).length),
      ...outcomes,
    ]);
  }

  validate(className: string, object: object, options: api.ValidateOptions = {}): Report {
    const { globals, rules, derived } = this.program;
    const subject = subjectOf(className, object, globals.model);
    const run = this.open({ objects: options.among ?? {}, subjects: [subject] }, options);
    const { population, faults } = run.store;
    const { modelClass } = population.instance(object, subject.modelClass);
    // An object that is not stored yet may still be waiting for its id.
    const [id, ...otherParts] = modelClass.id;
    const unassigned = id && otherParts.length === 0 && (storedUnder(object, id.key) ?? null) === null ? id : undefined;
    run.store.inspect(
      object,
      modelClass,
      [...modelClass.properties.values()].filter((each) => each !== unassigned && !derived.has(each)),
    );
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

  evaluate(expression: string, options: api.EvaluateOptions = {}): unknown {
    const { globals } = this.program;
    if (options.self && options.class === undefined) fail('self needs its class', "pass { class: 'Name', self }");
    const subject = options.class === undefined ? undefined : subjectOf(options.class, options.self, globals.model);
    const { self, body } = compileQuery(expression, subject?.modelClass, globals);
    const run = this.open({ objects: options.among ?? {}, subjects: subject ? [subject] : [] }, options);
    const instance = subject ? run.store.population.instance(subject.object, subject.modelClass) : null;
    return withinStack(() => toPlain(this.engine.evaluator(body, self ? [self] : [])(run, instance)), body.span);
  }

  schema<Value extends object>(className: string, options?: api.ValidateOptions): StandardSchema<Value> {
    classNamed(className, this.program.globals.model);
    return standardSchema((object) => this.validate(className, object, options));
  }

  checkCall<Result>(operation: string, self: object, call: () => Result, options: api.CallOptions = {}): Result {
    return checkCall(this.program, operation, self, call, options);
  }
}
