import { fail } from '../diagnostics/error.js';
import { withLimitsAt } from '../diagnostics/limits.js';
import { suggest } from '../diagnostics/suggest.js';
import { interpreter } from '../memory/engine.js';
import { Site } from '../memory/explain/site.js';
import { explainVerdict } from '../memory/explain/verdicts.js';
import { Run } from '../memory/run.js';
import type { Subject } from '../memory/store/population.js';
import { Snapshot } from '../memory/store/snapshot.js';
import { Store } from '../memory/store/store.js';
import { outcomeOf, violationOf } from '../memory/violations.js';
import { isSubclass } from '../model/conformance.js';
import type { Program } from '../typecheck/check.js';
import type { Condition } from '../typecheck/program.js';
import { uses } from '../typecheck/walk.js';
import { type CallOptions, ValidationError } from './api.js';
import { readArgument, rereadable, settingsOf, subjectOf, subjectsIn } from './arguments.js';

const isPromise = (value: unknown): value is PromiseLike<unknown> =>
  typeof (value as PromiseLike<unknown> | undefined)?.then === 'function';

const argumentsFor = ({ parameters }: Condition, given: readonly unknown[], store: Store) =>
  parameters.map(({ name, type }, index) => readArgument(given[index], type, `argument '${name}'`, store));

function violationsOf(condition: Condition, run: Run, subject: Subject, given: readonly unknown[], result: unknown) {
  const { self, parameters, body, message } = condition;
  const instance = run.store.population.instance(subject.object, subject.modelClass);
  const values = [
    instance,
    ...argumentsFor(condition, given, run.store),
    uses(body, condition.result) || (message && uses(message, condition.result))
      ? readArgument(result, condition.result.type, 'the result', run.store)
      : null,
  ];
  const site = Site.at(
    self,
    (expression) => () => interpreter.evaluator(expression, [self, ...parameters, condition.result])(run, ...values),
  );
  const value = site.probe(body)(null);
  if (value === true) return [];
  const reason = explainVerdict(body, true, site)(null);
  return [
    violationOf(condition, {
      subject: instance,
      outcome: outcomeOf(value),
      reason,
      message: message && site.probe(message)(null),
    }),
  ];
}

function conditionsOn(operation: string, self: object, count: number, { conditions, globals }: Program) {
  const names = conditions.map((each) => `${each.context.name}::${each.operation}`);
  const [className = '', name] = String(operation).split('::');
  if (name === undefined)
    fail(`'${operation}' does not name an operation as Class::operation`, suggest(operation, names));
  const subject = subjectOf(className, self, globals.model);
  const own = new Store(globals.model, { objects: {}, subjects: [subject] }).population.instance(
    self,
    subject.modelClass,
  ).modelClass;
  const named = conditions.filter((each) => each.operation === name && isSubclass(own, each.context));
  const fitting = named.filter(({ parameters }) => parameters.length === count);
  if (named.length === 0) fail(`${operation} has no pre: or post: conditions`, suggest(operation, names));
  if (fitting.length === 0) {
    fail(
      `${operation} is given ${count} arguments`,
      `pass { arguments: [${named[0]?.parameters.map((each) => each.name).join(', ')}] }`,
    );
  }
  return { subject, conditions: fitting };
}

export function checkCall<Result>(
  program: Program,
  operation: string,
  self: object,
  call: () => Result,
  options: CallOptions,
): Result {
  const { model } = program.globals;
  const { arguments: given = [], among = {}, now = new Date() } = options;
  const objects = rereadable(among);
  const { subject, conditions } = conditionsOn(operation, self, given.length, program);
  const ofKind = (kind: Condition['kind']) => conditions.filter((condition) => condition.kind === kind);

  function open(result: unknown): Store {
    const passed = conditions.flatMap((condition) => [
      ...condition.parameters.flatMap(({ type }, index) => subjectsIn(given[index], type)),
      ...subjectsIn(result, condition.result.type),
    ]);
    return new Store(model, {
      objects,
      subjects: [...new Map([...passed, subject].map((each) => [each.object, each])).values()],
    });
  }
  function demand(kind: Condition['kind'], run: Run, result?: unknown): void {
    const violations = ofKind(kind).flatMap((condition) =>
      withLimitsAt(condition.span, () => violationsOf(condition, run, subject, given, result)),
    );
    if (violations.some(({ severity }) => severity === 'error')) throw new ValidationError(violations);
  }

  const earlier = open(undefined);
  const settings = settingsOf({ ...options, now }, program.globals, earlier);
  // An argument of the wrong type is refused before the call has had its effects.
  for (const condition of ofKind('post')) argumentsFor(condition, given, earlier);
  demand('pre', new Run(earlier, settings));
  const asked = ofKind('post').flatMap(({ body, message }) => (message ? [body, message] : [body]));
  const before = new Run(earlier, settings, undefined, new Snapshot(earlier, asked, model.classes.values()));
  const finish = <Value>(result: Value): Value => {
    demand('post', new Run(open(result), settings, before), result);
    return result;
  };
  const result = call();
  return isPromise(result) ? (result.then(finish) as Result) : finish(result);
}
