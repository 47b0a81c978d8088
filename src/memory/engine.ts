import { List, OrderedMap } from 'immutable';
import type { ModelClass, Property } from '../model/metamodel.js';
import type { DisjointCheck, EachCheck, Grouping } from '../plan/checks.js';
import type { Planner } from '../plan/planner.js';
import type { Expression, Variable } from '../typecheck/tree.js';
import { remember } from '../values/remember.js';
import { type Element, invalid, type Value } from '../values/value.js';
import { framesFor, interpret } from './interpreter.js';
import type { Run } from './run.js';
import { asObject } from './store/listing.js';

export type Evaluator = (run: Run, ...values: Value[]) => Value;

/** The class that a check is about, and the variable that stands for each of its objects. */
export interface Context {
  readonly context: ModelClass;
  readonly self: Variable;
}

/**
 * Gives the groups of two or more, each in the objects' order; with `like`, only the one that has its keys. When it is
 * strict, it gives up at a key that is invalid or a `where` that is neither true nor false.
 */
export type Grouper = (run: Run, objects: readonly object[], like?: object) => object[][] | undefined;

/** Drops objects that can't be at fault. */
export type Sieve = (run: Run, objects: readonly object[]) => readonly object[];

/** A way to run expressions. A filter or a grouper refuses anything in its list that is not an object. */
export interface Engine {
  /** Whether it may take short cuts that the planner knows. */
  readonly plans: boolean;
  evaluator(expression: Expression, variables: readonly Variable[]): Evaluator;
  /** Gives the objects at fault, in their order. */
  filter(check: EachCheck, context: Context): (run: Run, objects: readonly object[]) => object[];
  grouper(grouping: Grouping, context: Context, isStrict: boolean): Grouper;
  /** For the members of one group. */
  overlapSieve?(check: DisjointCheck, context: Context): Sieve;
  /** Reads the properties of each object for the sake of their faults. */
  inspector(properties: readonly Property[]): (run: Run, objects: readonly object[]) => void;
  /**
   * A test that needs no run, if there is one: true only for an object that has no fault in the properties and passes
   * the checks, when there are no others to be among. False leaves the question open.
   */
  quickTest?(
    modelClass: ModelClass,
    properties: readonly Property[],
    checks: readonly (EachCheck & Context)[],
  ): ((object: object) => boolean) | undefined;
}

export class Interpreter implements Engine {
  constructor(private readonly planner?: Planner) {}

  get plans(): boolean {
    return this.planner !== undefined;
  }

  evaluator(expression: Expression, variables: readonly Variable[]): Evaluator {
    const planned = this.planner?.plan(expression, variables) ?? expression;
    return (run, ...values) => interpret(planned, framesFor(variables, values), run);
  }

  filter({ body, undefinedFails }: EachCheck, { context, self }: Context) {
    const evaluate = this.evaluator(body, [self]);
    return (run: Run, objects: readonly object[]) =>
      objects.filter((object) => {
        const value = evaluate(run, run.store.population.instance(asObject(object, context), context));
        return undefinedFails ? value !== true : value === false;
      });
  }

  grouper({ keys, where, nullsEqual }: Grouping, { context, self }: Context, isStrict: boolean): Grouper {
    const admits = where && this.evaluator(where, [self]);
    const parts = keys.map((key) => this.evaluator(key, [self]));
    return (run, objects, like) => {
      const groups = OrderedMap<List<Element>, object[]>().asMutable();
      for (const object of objects) {
        const instance = run.store.population.instance(asObject(object, context), context);
        const admitted = admits ? admits(run, instance) : true;
        const values = admitted === true ? parts.map((part) => part(run, instance)) : [];
        if (isStrict && (typeof admitted !== 'boolean' || values.includes(invalid))) return undefined;
        const key = values.map((value) => (value === invalid ? null : value));
        if (admitted === true && (nullsEqual || !key.includes(null)))
          remember(groups, List(key), () => []).push(object);
      }
      return [...groups.values()].filter((group) => group.length > 1 && (!like || group.includes(like)));
    };
  }

  inspector(properties: readonly Property[]) {
    return ({ store }: Run, objects: readonly object[]) => {
      for (const object of objects) for (const property of properties) store.inspect(object, property);
    };
  }
}

/** The plain interpreter, with no planning. */
export const interpreter: Engine = new Interpreter();
