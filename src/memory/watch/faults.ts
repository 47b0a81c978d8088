import type { Property } from '../../model/metamodel.js';
import { remember } from '../../values/remember.js';
import { isReference } from '../store/discovery.js';
import type { Fault } from '../store/faults.js';
import { repeatedId } from '../store/population.js';
import { storedUnder } from '../store/scalars.js';
import { structureOutcomes } from '../violations.js';
import { Dangling, type Entry, entryOf } from './entry.js';
import type { Graph, Touches } from './graph.js';
import type { Ledger } from './ledger.js';
import { View } from './view.js';

export const builtInRuleOf = ({ owner, name }: Fault['property']): string => `${owner.name}.${name}`;

function inspect({ record, modelClass }: Entry, property: Property, view: View): void {
  const { faults, links, population } = view;
  if (property === modelClass.idScope.id[0] && population.directory(modelClass).repeated?.has(record))
    faults.add(repeatedId(record, modelClass.idScope, property));
  if (isReference(property) && storedUnder(record, property.key) instanceof Dangling)
    faults.add({ object: record, modelClass, property, problem: `refers to a removed ${property.target.name}` });
  view.inspect(record, property);
  if (isReference(property)) links.compareWithClaimants(record, property);
}

/** Brings the faults of structure up to date: those that the touches could change, or without touches all. */
export function recheckStructure(
  graph: Graph,
  ledger: Ledger,
  derived: ReadonlySet<Property>,
  touches?: Touches,
): void {
  const view = new View(graph);
  const classes = [...graph.model.classes.values()];
  const values =
    touches?.values ??
    new Map(classes.flatMap(({ properties }) => [...properties.values()].map((each) => [each, undefined] as const)));
  const inspected: [rule: string, entries: Iterable<Entry>][] = [];
  for (const [property, touched] of values) {
    if (derived.has(property) || property.owner.properties.get(property.name) !== property) continue;
    if (touched) inspected.push([builtInRuleOf(property), touched]);
    for (const entry of touched ?? graph.extent(property.owner))
      if (entry.isA(property.owner)) inspect(entry, property, view);
  }
  const read = touches
    ? [...touches.reread, ...[...touches.members.values()].flatMap((entries) => [...entries])]
    : classes.flatMap((each) => [...graph.ownMembers(each)]);
  for (const { isLive, classProblem: problem, declared, record } of read) {
    if (isLive && problem)
      view.faults.add({ object: record, modelClass: declared, property: { name: '$type', owner: declared }, problem });
  }
  for (const rule of touches ? ledger.brokenRules() : []) if (rule.endsWith('.$type')) inspected.push([rule, read]);

  const found = new Map<string, Set<Entry>>();
  for (const fault of view.faults.all) {
    const [rule, entry] = [builtInRuleOf(fault.property), entryOf(fault.object)];
    remember(found, rule, () => new Set()).add(entry);
    ledger.set(rule, entry, structureOutcomes([fault], view.population, () => 0)[0]?.violations[0]);
  }
  for (const [rule, entries] of inspected)
    for (const entry of entries) if (!found.get(rule)?.has(entry)) ledger.set(rule, entry, undefined);
}
