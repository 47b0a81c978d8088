import type { Definition, Expression, Variable } from '../typecheck/tree.js';
import { mapChildren } from '../typecheck/walk.js';
import { remember } from '../values/remember.js';
import { hoist } from './hoisting.js';
import { Indexer } from './indexing.js';
import { share } from './sharing.js';
import { simplify } from './simplify.js';

/** Rewrites expressions to do less work for exactly the same value. What one planner rewrites shares its results. */
export class Planner {
  private readonly knownSlots = new Map<string, object>();
  private readonly slots = (fingerprint: string) => remember(this.knownSlots, fingerprint, () => ({}));
  private readonly indexer = new Indexer(this.slots);
  private readonly definitions = new Map<Definition, Definition>();

  /** A variable called `self` is taken to be an object. */
  plan(expression: Expression, variables: readonly Variable[]): Expression {
    const simplified = simplify(
      expression,
      variables.slice(0, 1).filter(({ name }) => name === 'self'),
    );
    return this.withPlannedCalls(hoist(this.indexer.visit(share(simplified, this.slots)), variables, this.slots));
  }

  private withPlannedCalls(node: Expression): Expression {
    const mapped = mapChildren(node, (child) => this.withPlannedCalls(child));
    return mapped.kind === 'invoke' ? { ...mapped, definition: this.planned(mapped.definition) } : mapped;
  }

  private planned(definition: Definition): Definition {
    let planned = this.definitions.get(definition);
    if (!planned) {
      planned = { ...definition };
      this.definitions.set(definition, planned);
      planned.body = this.plan(definition.body, definition.parameters);
    }
    return planned;
  }
}
