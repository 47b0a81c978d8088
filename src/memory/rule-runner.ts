import {
  type Check,
  checksOf,
  type DisjointCheck,
  type EachCheck,
  type Grouping,
  type UniqueCheck,
  type WholeCheck,
} from '../plan/checks.js';
import { spelledOutUnique } from '../plan/recognise.js';
import { orNull } from '../stdlib/internal.js';
import { call } from '../typecheck/build.js';
import type { Rule } from '../typecheck/program.js';
import type { Expression } from '../typecheck/tree.js';
import type { Instance } from '../values/instance.js';
import { lazily } from '../values/remember.js';
import type { Element } from '../values/value.js';
import type { Engine, Sieve } from './engine.js';
import { type Booked, groupExplainer, overlapExplainer } from './explain/groups.js';
import { explainCheck } from './explain/rules.js';
import { type Probe, Site } from './explain/site.js';
import { findOverlaps } from './overlaps.js';
import type { Violation } from './report.js';
import type { Run } from './run.js';
import { type Finding, MOST_RELATED, outcomeOf, violationOf } from './violations.js';

interface Subject {
  readonly run: Run;
  readonly self: Instance | null;
}

/** Finds what is wrong with `objects`, or with `only` if that is given. */
type Finder = (run: Run, only: object | undefined, found: (finding: Finding) => void) => void;

/** Runs one rule over objects in memory. Explanations are worked out only for the objects that fail. */
export class RuleRunner {
  private readonly site: Site<Subject>;
  private readonly message?: Probe<Subject>;
  private readonly find: Finder;

  constructor(
    readonly rule: Rule,
    private readonly engine: Engine,
  ) {
    this.site = Site.at(rule.self, (expression) => {
      const evaluate = engine.evaluator(expression, [rule.self]);
      return ({ run, self }) => evaluate(run, self);
    });
    this.find = this.ruleFinder();
    this.message = rule.message && this.site.probe(rule.message);
  }

  violations(run: Run, only?: object): Violation[] {
    const violations: Violation[] = [];
    this.eachViolation(run, only, (violation) => violations.push(violation));
    return violations;
  }

  eachViolation(run: Run, only: object | undefined, take: (violation: Violation, subject?: Instance) => void): void {
    const { rule, message } = this;
    this.find(run, only, (finding) => {
      const { subject } = finding;
      take(
        violationOf(rule, message ? { ...finding, message: message({ run, self: subject ?? null }) } : finding),
        subject,
      );
    });
  }

  private ruleFinder(): Finder {
    const finders = lazily(() => checksOf(this.rule).map((check) => this.finderFor(check)));
    const asWritten: Finder = (...given) => {
      for (const find of finders()) find(...given);
    };
    const unique = this.engine.plans ? spelledOutUnique(this.rule) : undefined;
    if (!unique) return asWritten;
    const provided = unique.provided && this.site.probe(unique.provided);
    const byGroups = this.uniqueFinder(unique.check, asWritten);
    // For one object, a single pass as written beats looking for every key that could spoil the short cut.
    return (run, only, found) =>
      (only || (provided && provided({ run, self: null }) !== true) ? asWritten : byGroups)(run, only, found);
  }

  private finderFor(check: Check): Finder {
    switch (check.kind) {
      case 'each':
        return this.eachFinder(check);
      case 'whole':
        return this.wholeFinder(check);
      case 'unique':
        return this.uniqueFinder(check);
      case 'disjoint':
        return this.disjointFinder(check);
    }
  }

  private eachFinder(check: EachCheck): Finder {
    const { rule, site } = this;
    const filter = this.engine.filter(check, rule);
    const value = site.probe(check.body);
    const explain = lazily(() => explainCheck(rule, check, site));
    return (run, only, found) => {
      const { population } = run.store;
      const failing = filter(run, only ? [only] : population.unexaminedExtent(rule.context));
      population.expectIdsOf(failing, rule.context);
      for (const object of population.withoutRepeats(failing, rule.context)) {
        const subject = { run, self: population.instance(object, rule.context) };
        found({
          subject: subject.self,
          outcome: check.undefinedFails ? outcomeOf(value(subject)) : 'false',
          reason: explain()(subject),
        });
      }
    };
  }

  private wholeFinder(check: WholeCheck): Finder {
    const { rule, site } = this;
    const probe = site.probe(check.body);
    const explain = lazily(() => explainCheck(rule, check, site));
    return (run, only, found) => {
      if (!only && run.store.population.extent(rule.context).length === 0) return;
      const subject = { run, self: null };
      const value = probe(subject);
      if (value !== true) found({ outcome: outcomeOf(value), reason: explain()(subject) });
    };
  }

  private keyReader(keys: readonly Expression[]): (subject: Subject) => Element[] {
    const probes = keys.map((key) => this.site.probe(call(orNull, [key])));
    return (subject) => probes.map((probe) => probe(subject) as Element);
  }

  /** The groups of two or more with their keys; with `only`, just the one that it is in. */
  groupsOf(grouping: Grouping, isStrict = false, sieve?: Sieve) {
    const { rule } = this;
    const group = this.engine.grouper(grouping, rule, isStrict);
    const readKey = this.keyReader(grouping.keys);
    return (run: Run, only?: object): { key: Element[]; members: Instance[] }[] | undefined => {
      const { population } = run.store;
      const all = group(run, population.unexaminedExtent(rule.context), only);
      const groups = sieve ? all?.map((objects) => sieve(run, objects)) : all;
      if (groups?.length && rule.context.id.length === 0) population.expectIdsOf(groups.flat(), rule.context);
      return groups
        ?.map((objects) =>
          population.withoutRepeats(objects, rule.context).map((object) => population.instance(object, rule.context)),
        )
        .filter((members) => members.length > 1)
        .map((members) => ({ key: readKey({ run, self: members[0] ?? null }), members }));
    };
  }

  /** With `otherwise`, that takes over when a key is invalid. */
  private uniqueFinder(check: UniqueCheck, otherwise?: Finder): Finder {
    const findGroups = this.groupsOf(check, otherwise !== undefined);
    const explain = lazily(() => groupExplainer(check, this.site));
    return (run, only, found) => {
      const groups = findGroups(run, only);
      if (!groups) otherwise?.(run, only, found);
      let index = 0;
      for (const { key: values, members } of groups ?? []) {
        const { key, reasonFor } = explain()(values, members.slice(0, MOST_RELATED + 1), members.length);
        const group = { index: index++, size: members.length, key };
        for (const subject of members) {
          if (!only || subject.object === only) found({ subject, outcome: 'false', reason: reasonFor(subject), group });
        }
      }
    };
  }

  private disjointFinder(check: DisjointCheck): Finder {
    const groups = this.groupsOf(check, false, this.engine.overlapSieve?.(check, this.rule));
    const readRange = this.keyReader([check.start, check.end]);
    const explain = lazily(() => overlapExplainer(check, this.site));
    return (run, only, found) => {
      for (const { key, members } of groups(run, only) ?? []) {
        const ranges = members.map((subject): Booked => {
          const [start = null, end = null] = readRange({ run, self: subject });
          return { subject, start, end };
        });
        for (const [booked, others] of findOverlaps(ranges, MOST_RELATED)) {
          const { subject } = booked;
          if (!only || subject.object === only)
            found({ subject, outcome: 'false', reason: explain()(key, booked, others) });
        }
      }
    };
  }
}
