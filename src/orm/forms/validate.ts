// What saving an object would break, found by reading alone: not even a sequence moves.
import type { Id, ObjectReference, Violation } from '../../memory/report.js';
import { reportOf } from '../../memory/violations.js';
import { isSubclass } from '../../model/conformance.js';
import type { Property } from '../../model/metamodel.js';
import { subjectOf } from '../../rules/arguments.js';
import { keyTypesOf } from '../../sql/compile/tables.js';
import { groupBy } from '../../values/groups.js';
import type { FormReport } from '../api.js';
import { Checker } from '../check/checker.js';
import type { Setup } from '../schema/setup.js';
import type { GuardSession } from '../session.js';
import type { Note } from '../track/changes.js';
import { columnsOf, type Draft } from './draft.js';
import { type Defaults, Drafter } from './drafter.js';
import { Overlay } from './overlay.js';

export interface Form {
  readonly className: string;
  readonly object: object;
  readonly defaults?: Defaults;
}

function idOf({ modelClass, cells }: Draft): Id {
  const parts = keyTypesOf(modelClass).map(({ kind }, index) => {
    const cell = cells.get(modelClass.storage.idColumns[index] ?? '') ?? '';
    return kind === 'Integer' && Number.isSafeInteger(Number(cell)) ? Number(cell) : cell;
  });
  return parts.length === 1 ? (parts[0] ?? '') : parts;
}

const isUnsettled = ({ unsettled }: Draft, property: Property) =>
  columnsOf(property).some((column) => [...unsettled].some((other) => other.toLowerCase() === column.toLowerCase()));

function noteMissing(draft: Draft): void {
  const told = new Set<string>();
  for (const property of draft.modelClass.properties.values()) {
    const columns = columnsOf(property).filter((column) => draft.cells.get(column) === null && !told.has(column));
    const isRequired = !property.optional && !['collection', 'OclAny'].includes(property.type.kind);
    if (!isRequired || columns.length === 0 || isUnsettled(draft, property)) continue;
    draft.faults.push({ property, problem: 'is missing' });
    for (const column of columns) told.add(column);
  }
  for (const column of told) draft.unsettled.add(column);
}

const faultsOf = (draft: Draft): Violation[] =>
  draft.faults.map(({ property: { owner, name }, problem }) => ({
    rule: `${owner.name}.${name}`,
    class: draft.modelClass.name,
    id: idOf(draft),
    outcome: 'structure',
    severity: 'error',
    message: `${name} ${problem}`,
    reason: `${name} ${problem}`,
    paths: [name],
    related: [],
  }));

/** Says which draft a violation is about, and keeps made-up ids out of sight. */
class Presenter {
  constructor(private readonly drafts: readonly Draft[]) {}

  private draftOf({ class: name, id }: Pick<Violation, 'class' | 'id'>): Draft | undefined {
    return this.drafts.find(
      (draft) => draft.modelClass.descendants.some((each) => each.name === name) && String(idOf(draft)) === String(id),
    );
  }

  /** A violation of an object that the form refers to belongs at that reference. */
  fieldsOf(violation: Violation): string[] {
    const own = this.draftOf(violation);
    if (own)
      return [...new Set(violation.paths.length > 0 ? violation.paths : [''])].map((path) =>
        [...own.path, path].filter(Boolean).join('.'),
      );
    for (const { modelClass, cells, path } of this.drafts) {
      const leadsThere = (property: Property) =>
        property.target?.descendants.some(({ name }) => name === violation.class) &&
        columnsOf(property)
          .map((column) => cells.get(column))
          .join() === String(violation.id);
      const reference = [...modelClass.properties.values()].find(leadsThere);
      if (reference) return [[...path, reference.name].join('.')];
    }
    return [''];
  }

  shown(violation: Violation): Violation {
    const isReal = (object: Violation | ObjectReference) => !this.draftOf(object)?.hasMadeUpId;
    const reworded = (text: string) =>
      this.drafts
        .filter(({ hasMadeUpId }) => hasMadeUpId)
        .reduce(
          (told, draft) =>
            told.replace(/(\w+)#('?)([\w-]+)\2/g, (all, name, _, id) =>
              name === draft.modelClass.name && id === String(idOf(draft)) ? `a new ${name}` : all,
            ),
          text,
        );
    const { id, message, reason, related } = violation;
    return {
      ...violation,
      id: isReal(violation) ? id : null,
      message: reworded(message),
      reason: reworded(reason),
      related: related.filter(isReal),
    };
  }
}

export async function validateUnsaved(
  { className, object, defaults }: Form,
  setup: Setup,
  session: GuardSession,
): Promise<FormReport> {
  const { modelClass } = subjectOf(className, object, setup.compiled.program.globals.model);
  const [overlay, checker] = [new Overlay(setup, session), new Checker(setup, session)];
  const drafter = new Drafter(overlay, defaults);
  await drafter.add(object, modelClass, []);
  const drafts = [...drafter.drafts.values()];
  for (const draft of drafts) {
    await overlay.save(draft);
    noteMissing(draft);
  }
  const isDoubtful = (property: Property) =>
    drafts.some(
      (draft) =>
        isSubclass(draft.modelClass, property.owner) &&
        (isUnsettled(draft, property) || draft.faults.some((fault) => fault.property === property)),
    );
  const written = overlay.notes;
  const concerned = setup.rules.filter((rule) => written.some(({ route }) => route.rule === rule));
  const unchecked = concerned.filter(({ root }) => root.all.some(({ reads }) => [...reads].some(isDoubtful)));
  const checked = concerned.filter((rule) => !unchecked.includes(rule));
  const notes: Note[] = written.filter(({ route }) => checked.includes(route.rule) && !route.leadsAnywhere);
  for (const rule of checked.filter((each) => written.some(({ route }) => route.rule === each && route.leadsAnywhere)))
    notes.push({ rule, excused: await checker.oldViolators(rule, []) });

  const presenter = new Presenter(drafts);
  const faults = drafts.flatMap(faultsOf);
  const found = [...faults, ...(await checker.violations(notes, overlay.standInFor))];
  const placed = found.map((violation) => ({
    fields: presenter.fieldsOf(violation),
    violation: presenter.shown(violation),
  }));
  const byRule = groupBy(
    placed.map(({ violation }) => violation),
    ({ rule }) => rule,
  );
  const names = new Set([...faults.map(({ rule }) => rule), ...checked.map(({ rule }) => rule.name)]);
  const byField = groupBy(
    placed.flatMap(({ fields, violation }) => fields.map((field) => ({ field, violation }))),
    ({ field }) => field,
  );
  return {
    ...reportOf([...names].map((name) => ({ name, checked: drafts.length, violations: byRule.get(name) ?? [] }))),
    fields: Object.fromEntries(
      [...byField].map(([field, entries]) => [field, entries.map(({ violation }) => violation)]),
    ),
    unchecked: unchecked.map(({ rule }) => rule.name),
  };
}
