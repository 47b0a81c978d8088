import type { ModelClass, Property } from '../model/metamodel.js';
import type { Constraint } from '../typecheck/program.js';
import { isWhole } from '../values/decimal.js';
import type { Instance, Origin } from '../values/instance.js';
import { remember } from '../values/remember.js';
import { type Element, invalid, type Value } from '../values/value.js';
import type { Reason } from './explain/site.js';
import type { Id, ObjectReference, Outcome, Report, RuleResult, Violation } from './report.js';
import type { Fault } from './store/faults.js';
import type { Population } from './store/population.js';
import { storedUnder } from './store/scalars.js';

export const MOST_RELATED = 10;

const LABEL_NAMES = ['name', 'title', 'label', 'fullName', 'displayName', 'username', 'lastName'];

const labelProperties = new WeakMap<ModelClass, Property | null>();

/** The property by which a person would know an object of the class. */
export const labelPropertyOf = (modelClass: ModelClass): Property | null =>
  remember(
    labelProperties,
    modelClass,
    () =>
      LABEL_NAMES.map((name) => modelClass.properties.get(name)).find((property) => property?.type.kind === 'String') ??
      null,
  );

export function labelOf({ modelClass, object }: Instance): string | undefined {
  const property = labelPropertyOf(modelClass);
  const label = property && storedUnder(object, property.key);
  return typeof label === 'string' && label !== '' ? label : undefined;
}

/** Finds where an object was read. `among` has all that will be asked about, so that one search finds them. */
export type Locator = (object: object, among?: ReadonlySet<object>) => Violation['location'];

type Draft = { -readonly [Key in keyof Violation]: Violation[Key] };

const subjectsByOrigin = new WeakMap<Origin, (readonly [Draft, object])[]>();

/** Starts to note the violations of an origin's objects. The function that it gives adds their locations. */
export function trackLocations(origin: Origin, locate: Locator): () => void {
  const subjects: (readonly [Draft, object])[] = [];
  subjectsByOrigin.set(origin, subjects);
  return () => {
    const among = new Set(subjects.map(([, object]) => object));
    for (const [violation, object] of subjects) {
      const location = locate(object, among);
      if (location) violation.location = location;
    }
  };
}

const idPart = (part: Element) =>
  typeof part === 'number' && (isWhole(part) || !Number.isInteger(part)) ? part : String(part);

export function idOf({ id }: Instance): Id {
  return id.length === 1 ? idPart(id[0] ?? null) : id.map(idPart);
}

export const referenceTo = (instance: Instance): ObjectReference => ({
  class: instance.modelClass.name,
  id: idOf(instance),
});

export const outcomeOf = (value: Value | undefined): Outcome =>
  value === invalid ? 'invalid' : value === null ? 'null' : 'false';

/** What a back end has found out about one violation. Without a subject, no one object is at fault. */
export interface Finding {
  readonly subject?: Instance;
  readonly outcome: Outcome;
  readonly reason: Reason;
  /** The value of the rule's message. */
  readonly message?: Value;
  readonly group?: Violation['group'];
}

export function violationOf(rule: Pick<Constraint, 'name' | 'context' | 'severity'>, finding: Finding): Violation {
  const { subject, outcome, reason, message, group } = finding;
  const violation: Draft = {
    rule: rule.name,
    class: (subject?.modelClass ?? rule.context).name,
    id: subject ? idOf(subject) : null,
    outcome,
    severity: rule.severity,
    message: typeof message === 'string' ? message : reason.text,
    reason: reason.text,
    paths: reason.paths,
    related: reason.related.length === 0 ? [] : [...new Set(reason.related)].slice(0, MOST_RELATED).map(referenceTo),
  };
  const label = subject && labelOf(subject);
  if (label !== undefined) violation.label = label;
  if (subject) subjectsByOrigin.get(subject.origin)?.push([violation, subject.object]);
  if (group) violation.group = group;
  return violation;
}

export interface RuleOutcome {
  readonly name: string;
  readonly checked: number;
  readonly violations: readonly Violation[];
}

/** Faults of structure as violations of the built-in rules. */
export function structureOutcomes(
  faults: readonly Fault[],
  population: Population,
  countOf: (owner: ModelClass) => number,
): RuleOutcome[] {
  const outcomes = new Map<string, { name: string; checked: number; violations: Violation[] }>();
  for (const { object, modelClass, property, problem } of faults) {
    const name = `${property.owner.name}.${property.name}`;
    const reason = { text: `${property.name} ${problem}`, paths: [property.name], related: [] };
    const finding = { subject: population.instance(object, modelClass), outcome: 'structure', reason } as const;
    const { violations } = remember(outcomes, name, () => ({ name, checked: countOf(property.owner), violations: [] }));
    violations.push(violationOf({ name, context: property.owner, severity: 'error' }, finding));
  }
  return [...outcomes.values()];
}

export function reportOf(outcomes: readonly RuleOutcome[]): Report {
  const rules = outcomes.map(
    ({ name, checked, violations }): RuleResult => ({ name, checked, violations: violations.length }),
  );
  const violations = ([] as Violation[]).concat(...outcomes.map((outcome) => outcome.violations));
  return { ok: outcomes.every((outcome) => outcome.violations[0]?.severity !== 'error'), rules, violations };
}
