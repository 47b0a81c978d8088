import { withLimitsAt } from '../diagnostics/limits.js';
import { interpret } from '../memory/interpreter.js';
import { Run } from '../memory/run.js';
import { Store } from '../memory/store/store.js';
import { metamodelOf } from '../model/define.js';
import { simplify } from '../plan/simplify.js';
import { oclIsInvalid, oclIsUndefined } from '../stdlib/any.js';
import { orNull } from '../stdlib/internal.js';
import { literal } from '../typecheck/build.js';
import type { Expression } from '../typecheck/tree.js';
import { mapChildren } from '../typecheck/walk.js';
import { Collection } from '../values/collection.js';
import { invalid } from '../values/value.js';
import type { Obligation } from './obligation.js';

/**
 * Whether an object that nothing refers to yet violates the rule whatever its own values are. Those are put as invalid,
 * which a connective ignores only where any value would give the same result.
 */
export function failsWhenNew({ rule: { self }, checks }: Obligation): boolean {
  const fresh = (node: Expression): Expression => {
    const { type, span } = node;
    if (node.kind === 'property' && node.source.kind === 'variable' && node.source.variable === self) {
      const isFromOtherRows =
        node.property.storage.kind === 'oppositeKey' || node.property.storage.kind === 'linkTable';
      const none =
        type.kind === 'collection' && type.collection !== 'Collection' ? Collection.of(type.collection, []) : null;
      return literal(isFromOtherRows ? none : invalid, type, span);
    }
    const inner = mapChildren(node, fresh);
    const seesInvalid =
      inner.kind === 'call' &&
      [oclIsUndefined, oclIsInvalid, orNull].includes(inner.operation) &&
      inner.operands.some((operand) => operand.kind !== 'literal' || operand.value === invalid);
    const isUnknown =
      seesInvalid ||
      ['allInstances', 'parameter', 'now', 'invoke'].includes(node.kind) ||
      (node.kind === 'variable' && node.variable === self);
    return isUnknown ? literal(invalid, type, span) : inner;
  };
  const run = new Run(new Store(metamodelOf({ classes: {} }), { objects: {} }), { parameters: new Map() });
  return checks.some(
    (check) =>
      check.kind === 'each' &&
      withLimitsAt(check.body.span, () => interpret(fresh(simplify(check.body, [self])), undefined, run)) === false,
  );
}
