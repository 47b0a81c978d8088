import type { ModelClass, Property } from '../../model/metamodel.js';
import { type Place, reverseOf, type Step } from '../../plan/impact.js';
import { remember } from '../../values/remember.js';
import { isReference } from '../store/discovery.js';
import { labelPropertyOf } from '../violations.js';
import type { Entry } from './entry.js';
import type { Graph, Touches } from './graph.js';
import type { Joins } from './joins.js';

/** The objects whose verdict may have changed. */
export type Affected = Set<Entry> | 'all';

/** The reference that a step follows backwards, where it stands for a search such as `select(spec = self.spec)`. */
function reversedBy(step: Step | undefined): Property | undefined {
  const opposite = step?.kind === 'property' ? step.property.opposite : undefined;
  return opposite && isReference(opposite) && step?.kind === 'property' && reverseOf(opposite) === step.property
    ? opposite
    : undefined;
}

const isSearch = ({ from }: Place) => from?.step.kind === 'join' || reversedBy(from?.step) !== undefined;

const stepsTo = ({ from }: Place): Step[] => (from ? [...stepsTo(from.parent), from.step] : []);

const isAnywhere = (place: Place) => stepsTo(place).some(({ kind }) => kind === 'any');

/** What a message may show of an object besides its id. */
export const namingProperties = ({ descendants }: ModelClass): Property[] =>
  descendants.flatMap((each) =>
    [...each.properties.values()].filter(
      (property) => property === labelPropertyOf(each) || (each.id.length === 0 && !property.target),
    ),
  );

/** The objects, and all that `next` leads to from them again and again. */
export function closureOf(entries: Iterable<Entry>, next: (entry: Entry) => Iterable<Entry>): Set<Entry> {
  const reached = new Set(entries);
  for (const entry of reached) for (const each of next(entry)) reached.add(each);
  return reached;
}

/** Walks the places that a rule reads, by the graph's indexes: back from a change, and forth from a subject. */
export class Reach {
  private readonly places: readonly Place[];
  private readonly naming = new Map<Place, readonly Property[]>();
  /** The places on the way to a search. */
  private readonly leadToSearch: ReadonlySet<Place>;
  private readonly searches: readonly Place[];
  /** The classes of which the rule may look at every object. */
  private readonly readWhole: ReadonlySet<ModelClass>;
  /** The properties that the searches go by. While one has an invalid value, a search can't pass over anything. */
  readonly joinedOn: readonly Property[];
  /** The references that the searches take to be sound. */
  readonly reliedOn: readonly Property[];

  constructor(
    private readonly root: Place,
    private readonly graph: Graph,
    private readonly joins: Joins,
  ) {
    this.places = root.all;
    this.searches = this.places.filter(isSearch);
    const whole = this.places.filter(
      (place) => place.from?.step.kind === 'any' || (isSearch(place) && isAnywhere(place)),
    );
    this.readWhole = new Set(whole.map(({ modelClass }) => modelClass));
    this.leadToSearch = new Set(this.places.filter((place) => !isAnywhere(place) && place.all.some(isSearch)));
    const steps = this.searches.flatMap(stepsTo);
    this.joinedOn = steps.flatMap((step) => (step.kind === 'join' ? [step.key, step.probe] : []));
    this.reliedOn = steps.flatMap((step) => {
      if (step.kind !== 'property') return [];
      const { property } = step;
      return reversedBy(step) ?? (property.optional || property.type.kind === 'collection' ? [] : property);
    });
    for (const property of this.joinedOn) joins.by(property);
  }

  private stepper(step: Exclude<Step, { kind: 'any' }>, isBack: boolean): (entries: Set<Entry>) => Iterable<Entry> {
    const { graph, joins } = this;
    if (step.kind === 'join') {
      const [from, to] = isBack ? [step.key, step.probe] : [step.probe, step.key];
      return (entries) => {
        const keys = new Set([...entries].map((entry) => joins.by(from).keyOf(entry)));
        return [...keys].flatMap((key) => [...joins.by(to).withKey(key)]);
      };
    }
    const reversed = reversedBy(step);
    const property = reversed ?? step.property;
    const next = (entry: Entry) =>
      isBack === (reversed === undefined) ? graph.sources(entry, property) : graph.targets(entry, property);
    return step.kind === 'closure' ? (entries) => closureOf(entries, next) : (entries) => [...entries].flatMap(next);
  }

  /** The objects at a place of which a change may have altered what is read there, or a search from there finds. */
  private touchedAt(place: Place, touches: Touches, withNames: boolean): Set<Entry> {
    const found = new Set<Entry>();
    const take = (entries: Iterable<Entry>) => {
      for (const entry of entries) found.add(entry);
    };
    for (const property of place.reads) take(touches.valuesOf(property));
    for (const property of withNames ? remember(this.naming, place, () => namingProperties(place.modelClass)) : [])
      take(touches.valuesOf(property));
    for (const { from } of place.children) {
      const step = from?.step;
      if (step?.kind === 'property' && reversedBy(step)) take(touches.valuesOf(step.property));
      if (step?.kind !== 'join') continue;
      for (const key of this.joins.valuesMoved(step.key)) take(this.joins.by(step.probe).withKey(key));
    }
    return found;
  }

  private affectedAt(place: Place, touches: Touches, withNames: boolean): Affected {
    const found = this.touchedAt(place, touches, withNames);
    for (const child of place.children) {
      const below = this.affectedAt(child, touches, withNames);
      const step = child.from?.step;
      if (below === 'all' || !step) return 'all';
      if (step.kind !== 'any') {
        if (below.size > 0) for (const entry of this.stepper(step, true)(below)) found.add(entry);
      } else if (
        touches.membersOf(child.modelClass).length > 0 ||
        [...below].some((each) => each.isA(child.modelClass))
      )
        return 'all';
    }
    return found;
  }

  /**
   * It is enough to walk the graph as it is now: up to the first thing that has changed, a rule reads what it read
   * before. `withNames` counts what only messages show.
   */
  affected(touches: Touches, withNames: boolean): Affected {
    const { modelClass } = this.root;
    // A message tells an empty class from one without a match.
    const isNewlyEmptyOrNot = ({ modelClass: searched }: Place) => {
      const { length } = touches.membersOf(searched);
      return length > 0 && this.graph.count(searched) <= length;
    };
    const found =
      withNames && this.searches.some(isNewlyEmptyOrNot) ? 'all' : this.affectedAt(this.root, touches, withNames);
    if (found === 'all') return found;
    return new Set([...found].filter((entry) => entry.isA(modelClass)).concat(touches.membersOf(modelClass)));
  }

  /** Whether the change is to anything that the rule reads, of whichever object. */
  isTouched(touches: Touches, withNames: boolean): boolean {
    return this.places.some(
      (place) => touches.membersOf(place.modelClass).length > 0 || this.touchedAt(place, touches, withNames).size > 0,
    );
  }

  /** For each class that is only searched by key, what the searches from these subjects could find. */
  candidates(subjects: readonly Entry[], searchesOwnClass: boolean): Map<ModelClass, Set<Entry>> {
    const candidates = new Map<ModelClass, Set<Entry>>();
    const offer = (modelClass: ModelClass, entries: Iterable<Entry>) => {
      if (this.readWhole.has(modelClass)) return;
      const offered = remember(candidates, modelClass, () => new Set());
      for (const entry of entries) if (entry.isA(modelClass)) offered.add(entry);
    };
    const walk = (place: Place, entries: Set<Entry>) => {
      if (isSearch(place)) offer(place.modelClass, entries);
      for (const child of place.children) {
        const step = child.from?.step;
        if (step && step.kind !== 'any' && this.leadToSearch.has(child))
          walk(child, new Set(this.stepper(step, false)(entries)));
      }
    };
    if (this.searches.length > 0) walk(this.root, new Set(subjects));
    if (searchesOwnClass) offer(this.root.modelClass, subjects);
    for (const [modelClass, offered] of candidates) {
      const any = offered.size === 0 && this.graph.anyOf(modelClass);
      if (any) offered.add(any);
    }
    return candidates;
  }
}
