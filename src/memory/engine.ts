import { List, OrderedMap } from 'immutable';
import type { ModelClass } from '../model/metamodel.js';
import type { EachCheck, Grouping } from '../plan/checks.js';
import type { Expression, Variable } from '../typecheck/tree.js';
import { remember } from '../values/remember.js';
import { type Element, invalid, type Value } from '../values/value.js';
import { framesFor, interpret } from './interpreter.js';
import type { Run } from './run.js';

export type Evaluator = (run: Run, ...values: Value[]) => Value;

/** The objects that a check is about, and the variable that stands for each. */
export interface Context {
  readonly context: ModelClass;
  readonly self: Variable;
}

/** A way to run expressions. */
export interface Engine {
  evaluator(expression: Expression, variables: readonly Variable[]): Evaluator;
  /** Gives the objects at fault, in their order. */
  filter(check: EachCheck, context: Context): (run: Run, objects: readonly object[]) => object[];
  /** Gives the groups of two or more, each in the objects' order. */
  grouper(grouping: Grouping, context: Context): (run: Run, objects: readonly object[]) => object[][];
}

const evaluator: Engine['evaluator'] =
  (expression, variables) =>
  (run, ...values) =>
    interpret(expression, framesFor(variables, values), run);

export const interpreter: Engine = {
  evaluator,

  filter({ body, undefinedFails }, { context, self }) {
    const evaluate = this.evaluator(body, [self]);
    return (run, objects) =>
      objects.filter((object) => {
        const value = evaluate(run, run.store.population.instance(object, context));
        return undefinedFails ? value !== true : value === false;
      });
  },

  grouper({ keys, where, nullsEqual }, { context, self }) {
    const admits = where && this.evaluator(where, [self]);
    const parts = keys.map((key) => this.evaluator(key, [self]));
    return (run, objects) => {
      const groups = OrderedMap<List<Element>, object[]>().asMutable();
      for (const object of objects) {
        const instance = run.store.population.instance(object, context);
        if (admits && admits(run, instance) !== true) continue;
        const key = parts.map((part) => part(run, instance)).map((value) => (value === invalid ? null : value));
        if (nullsEqual || !key.includes(null)) remember(groups, List(key), () => []).push(object);
      }
      return [...groups.values()].filter((group) => group.length > 1);
    };
  },
};
