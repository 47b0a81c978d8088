import { textOf } from '../diagnostics/span.js';
import { isUnique as hasNoRepeats } from '../model/types.js';
import { oclAsSet, oclIsInvalid, oclIsUndefined } from '../stdlib/any.js';
import { asSet } from '../stdlib/collection-algebra.js';
import { max, min, size, sum } from '../stdlib/collection-queries.js';
import { differs, equals } from '../stdlib/comparisons.js';
import { collect, isUnique } from '../stdlib/iterators.js';
import type { Scope } from './scope.js';
import type { Expression } from './tree.js';
import { areAlike, fingerprint, freeVariables, nodesOf, uses } from './walk.js';

const isSet = ({ type }: Expression) => type.kind === 'collection' && hasNoRepeats(type.collection);

const operandOf = (node: Expression | undefined, operation: unknown) =>
  node?.kind === 'call' && node.operation === operation ? node.operands[0] : undefined;

function comparesSetWithItself(left: Expression | undefined, right: Expression | undefined): boolean {
  const [set, plain] = [operandOf(operandOf(left, size), asSet), operandOf(right, size)];
  return set !== undefined && plain !== undefined && isSet(set) && areAlike(set, plain);
}

/** Warns of uniqueness tests that don't test what their author meant. */
export function warnOfIdleTests(root: Expression, scope: Scope): void {
  for (const node of nodesOf(root)) {
    if (node.kind === 'iterator' && node.iterator === isUnique) {
      if (!uses(node.body, node.variable)) {
        scope.warn(
          node.body.span,
          'this is the same for every element, so isUnique fails whenever there are two',
          'name the element: isUnique(x | x.name)',
        );
      } else if (node.body.kind === 'variable' && isSet(node.source)) {
        scope.warn(
          node.span,
          'the elements of a Set always differ, so this is always true',
          'name a key: isUnique(x | x.name)',
        );
      }
    }
    if (node.kind === 'call' && node.operation === equals) {
      const [left, right] = node.operands;
      if (comparesSetWithItself(left, right) || comparesSetWithItself(right, left)) {
        scope.warn(
          node.span,
          'this is a Set already, so the sizes are always equal',
          'compare a key of the elements: ->isUnique(x | x.name)',
        );
      }
    }
  }
}

const isOptional = (node: Expression) =>
  node.kind === 'property' && node.property.optional && node.type.kind !== 'collection';

/** The operands that make the node invalid by being null. */
function needsDefined(node: Expression): readonly Expression[] {
  if (node.kind === 'property') return [node.source];
  if (node.kind === 'if') return [node.condition];
  if (node.kind !== 'call') return [];
  const [source] = node.operands;
  if ([sum, min, max].includes(node.operation) && source?.kind === 'iterator' && source.iterator === collect)
    return [source.body];
  return node.operands.filter((_, index) => !node.operation.operands[index]?.admits);
}

/** Warns of optional values that are used although the rule nowhere asks whether they are null. */
export function warnOfUnguardedNulls(root: Expression, scope: Scope): void {
  const nodes = [...nodesOf(root)];
  const tests = nodes.flatMap((node) => {
    if (node.kind !== 'call') return [];
    if (node.operation === oclIsUndefined || node.operation === oclIsInvalid) return [...nodesOf(node)];
    const withNull = node.operands.some((operand) => operand.kind === 'literal' && operand.value === null);
    return node.operation === oclAsSet || (withNull && [equals, differs].includes(node.operation)) ? node.operands : [];
  });
  // The element of one iterator is often tested in another, as in select(x <> null)->forAll(x > 0).
  const keyOf = (node: Expression) =>
    node.kind === 'property'
      ? fingerprint(
          node,
          [...freeVariables(node)].filter(({ name }) => name !== 'self'),
        )
      : '';
  const seen = new Set(tests.filter(isOptional).map(keyOf));
  for (const used of nodes.flatMap(needsDefined).filter(isOptional)) {
    if (seen.has(keyOf(used))) continue;
    seen.add(keyOf(used));
    const text = textOf(used.span);
    // In `items.price` the source is the unnamed element of an implicit collect, which no guard can name.
    const isCollected = nodes.some(
      (node) => node.kind === 'iterator' && node.body === used && textOf(node.span) === text,
    );
    const remedy = isCollected
      ? `leave the nulls out with '${text}->excluding(null)'`
      : `guard it with '${text} <> null implies …'`;
    scope.warn(
      used.span,
      `'${text}' may be null, and then the rule is violated`,
      `${remedy}, or use check, which lets null pass`,
    );
  }
}
