import type { Property } from '../../model/metamodel.js';
import { innermostOf, type Type } from '../../model/types.js';
import { checksOf } from '../../plan/checks.js';
import { expressionsIn } from '../../plan/footprint.js';
import { placesRead } from '../../plan/impact.js';
import { spelledOutUnique } from '../../plan/recognise.js';
import { operandsOf, walkBackToItself } from '../../plan/shapes.js';
import { excludes } from '../../stdlib/collection-queries.js';
import { closure } from '../../stdlib/iterators.js';
import { reference } from '../../typecheck/build.js';
import type { Rule } from '../../typecheck/program.js';
import type { Expression } from '../../typecheck/tree.js';
import { isRecursive, nodesReachedFrom, substitute } from '../../typecheck/walk.js';
import { remember } from '../../values/remember.js';
import type { Engine } from '../engine.js';
import type { Violation } from '../report.js';
import type { RuleRunner } from '../rule-runner.js';
import { Run, type Settings } from '../run.js';
import { type Entry, entryOf, inOrderMet } from './entry.js';
import { builtInRuleOf } from './faults.js';
import type { Graph, Touches } from './graph.js';
import type { Joins } from './joins.js';
import type { Ledger } from './ledger.js';
import { KeyPeers, type Peers, RangePeers } from './peers.js';
import { type Affected, closureOf, namingProperties, Reach } from './reach.js';
import { View } from './view.js';

/** What all the rules of a watcher share. */
export interface Surroundings {
  readonly engine: Engine;
  readonly graph: Graph;
  readonly joins: Joins;
  readonly ledger: Ledger;
}

function hidesObjects(type: Type): boolean {
  const inner = innermostOf(type);
  return inner.kind === 'OclAny' || (inner.kind === 'tuple' && [...inner.parts.values()].some(hidesObjects));
}

/** The analysis loses track of an object that goes round a loop as an `OclAny`. */
function isOpaque(node: Expression): boolean {
  if (node.kind === 'invoke')
    return [node, ...node.definition.parameters].some(({ type }) => hidesObjects(type)) && isRecursive(node.definition);
  return (
    (node.kind === 'iterate' || (node.kind === 'iterator' && node.iterator === closure)) && hidesObjects(node.type)
  );
}

/** The reference in which the rule forbids a cycle, if it does nothing else. */
function acyclicReferenceOf(rule: Rule): Property | undefined {
  if (rule.kind !== 'inv' || operandsOf(rule.body, excludes).length === 0) return undefined;
  const step = walkBackToItself(rule.body)?.step;
  const property = step?.kind === 'property' && step.source.kind === 'variable' ? step.property : undefined;
  const isConstant = !rule.message || rule.message.kind === 'literal';
  return isConstant && property?.owner === rule.context && property.target === rule.context ? property : undefined;
}

/** Keeps the violations of one rule up to date. */
export class WatchedRule {
  /** Whether its verdicts depend on the clock or on a parameter. */
  readonly usesSettings: boolean;
  private readonly rule: Rule;
  private readonly reach: Reach;
  private readonly peers?: Peers;
  private readonly isSpelledOut: boolean;
  private readonly isAboutClass: boolean;
  private readonly isOpaque: boolean;
  private readonly acyclic?: Property;
  /** What was so after the last change. */
  private readonly was = { inDoubt: false, sound: true, empty: true };

  constructor(
    private readonly runner: RuleRunner,
    private readonly surroundings: Surroundings,
  ) {
    const { rule } = runner;
    const { engine, graph, joins } = surroundings;
    const { self, context, message } = rule;
    const prepare = (expression: Expression) => engine.evaluator(expression, [self]);
    const checks = checksOf(rule);
    const grouping = checks.find((check) => check.kind === 'unique' || check.kind === 'disjoint');
    const spelledOut = grouping ? undefined : spelledOutUnique(rule);
    const { provided } = spelledOut ?? {};
    const identity =
      provided?.kind === 'iterator'
        ? substitute(provided.body, provided.variable, reference(self, rule.span))
        : undefined;
    const read = (spelledOut ? [spelledOut.check] : checks)
      .flatMap(expressionsIn)
      .concat(identity ?? [], message ?? []);
    const nodes = [...nodesReachedFrom(...read)];

    this.rule = rule;
    this.reach = new Reach(placesRead(context, [self], read, undefined), graph, joins);
    if (spelledOut) this.peers = new KeyPeers(spelledOut.check, prepare, graph.journal, true, identity);
    else if (grouping?.kind === 'disjoint') this.peers = new RangePeers(grouping, prepare, graph.journal);
    else if (grouping) this.peers = new KeyPeers(grouping, prepare, graph.journal, false);
    this.isSpelledOut = spelledOutUnique(rule) !== undefined;
    this.isAboutClass = !spelledOut && checks.some(({ kind }) => kind === 'whole');
    this.isOpaque = nodes.some(isOpaque);
    this.usesSettings = nodes.some(({ kind }) => kind === 'now' || kind === 'parameter');
    this.acyclic = acyclicReferenceOf(rule);
  }

  private hasFaults(property: Property): boolean {
    return this.surroundings.ledger.of(builtInRuleOf(property)).size > 0;
  }

  /** Notes how something is now, and gives how it was. */
  private exchange(name: keyof WatchedRule['was'], now: boolean): boolean {
    const old = this.was[name];
    this.surroundings.graph.journal.set(this.was, name, now);
    return old;
  }

  /** A new cycle lies ahead of the object that changed, and an old one among those that are at fault already. */
  private affectedByCycles(property: Property, touches: Touches): Affected {
    const { graph, ledger } = this.surroundings;
    const broken = ledger.of(this.rule.name);
    const touched = [property, ...(broken.size > 0 ? namingProperties(this.rule.context) : [])].flatMap((each) => [
      ...touches.valuesOf(each),
    ]);
    const ahead = closureOf(touched, (entry) => graph.targets(entry, property));
    const behind = closureOf(touched, (entry) =>
      broken.has(entry) ? graph.sources(entry, property).filter((each) => broken.has(each)) : [],
    );
    return new Set([...ahead, ...behind]);
  }

  private affected(touches: Touches | undefined): Affected {
    const { rule, reach, acyclic } = this;
    const { graph, joins, ledger } = this.surroundings;
    const isSound =
      !(acyclic ? [acyclic] : reach.reliedOn).some((each) => this.hasFaults(each)) &&
      !reach.joinedOn.some((each) => joins.by(each).hasDoubt);
    const staysSound = this.exchange('sound', isSound) && isSound;
    const isEmpty = this.isAboutClass && graph.count(rule.context) === 0;
    if (this.exchange('empty', isEmpty) !== isEmpty || !touches || this.isOpaque) return 'all';
    if (acyclic && staysSound) return this.affectedByCycles(acyclic, touches);
    const withNames = ledger.of(rule.name).size > 0;
    if (!acyclic && !staysSound) return reach.isTouched(touches, withNames) ? 'all' : new Set();
    const affected = reach.affected(touches, withNames);
    return this.isAboutClass && affected !== 'all' ? new Set() : affected;
  }

  private open(settings: Settings, subjects?: readonly Entry[]): Run & { store: View } {
    const candidates = subjects && this.reach.candidates(subjects, this.isSpelledOut);
    return new Run(new View(this.surroundings.graph, { subjects, candidates }), settings) as Run & { store: View };
  }

  private live(entries: Iterable<Entry>): Entry[] {
    return inOrderMet(entries).filter((entry) => entry.isA(this.rule.context));
  }

  /** Files the affected objects by their keys, and gives them together with their old and new peers. */
  private withPeers(affected: Affected, peers: Peers, settings: Settings, touches?: Touches): Affected {
    const { context } = this.rule;
    const judged = affected === 'all' ? undefined : new Set(affected);
    const run = this.open(settings, judged && this.live(judged));
    const entries =
      affected === 'all' ? this.surroundings.graph.extent(context).concat(touches?.membersOf(context) ?? []) : affected;
    for (const entry of entries)
      peers.refile(entry, entry.isA(context) ? run.store.instanceOf(entry) : undefined, run, judged);
    return this.exchange('inDoubt', peers.areInDoubt) || peers.areInDoubt || !judged ? 'all' : judged;
  }

  /** Without touches, or if `isStale`, it judges all objects. */
  recheck(settings: Settings, touches?: Touches, isStale = false): void {
    const { rule, peers } = this;
    const { ledger } = this.surroundings;
    const affected = this.affected(isStale ? undefined : touches);
    if (affected !== 'all' && affected.size === 0) return;
    const judged = peers ? this.withPeers(affected, peers, settings, touches) : affected;
    const subjects =
      judged === 'all' ? undefined : this.live(new Set([...judged, ...(peers?.witnessesFor(judged) ?? [])]));
    const found = new Map<Entry | null, Violation>();
    const groups = new Map<number, number>();
    this.runner.eachViolation(this.open(settings, subjects), undefined, (violation, subject) => {
      const entry = subject ? entryOf(subject.object) : null;
      const { group } = violation;
      // Groups are found a few at a time, so each is numbered after its first member.
      const index = group && entry ? remember(groups, group.index, () => entry.serial) : 0;
      found.set(entry, group ? { ...violation, group: { ...group, index } } : violation);
    });
    for (const entry of judged === 'all' ? new Set([...ledger.of(rule.name).keys(), ...found.keys()]) : judged)
      ledger.set(rule.name, entry, found.get(entry));
  }
}
