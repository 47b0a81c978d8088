import { operandsOf } from '../../plan/shapes.js';
import { size } from '../../stdlib/collection-queries.js';
import { atLeast, atMost, differs, equals, greater, less } from '../../stdlib/comparisons.js';
import type { Expression, Node } from '../../typecheck/tree.js';
import { Collection } from '../../values/collection.js';
import { lazily } from '../../values/remember.js';
import { factsBehind, isConstant, plainly, valueText } from './facts.js';
import { describeSample, ifSmall, whole } from './samples.js';
import { type Explain, quote, type Site } from './site.js';

/** Each ordering says that the left is the larger or the smaller, or denies it. */
const ORDERINGS = new Map([
  [greater, { larger: true, denies: false }],
  [less, { larger: false, denies: false }],
  [atMost, { larger: true, denies: true }],
  [atLeast, { larger: false, denies: true }],
]);

const NUMBERS = ['Integer', 'Decimal', 'Real', 'UnlimitedNatural'];

/** Makes a sentence of the values on the two sides. */
type Wording = (value: string, otherValue: string) => string;

function wordingOf(node: Node<'call'>, wanted: boolean, own: Expression, other: Expression): Wording {
  const [name, otherName, isFixed] = [quote(own), quote(other), isConstant(other)];
  const ordering = ORDERINGS.get(node.operation);
  if (ordering) {
    const [larger, smaller] = NUMBERS.includes(own.type.kind) ? ['more than', 'less than'] : ['after', 'before'];
    const isLarger = ordering.larger === (own === node.operands[0]);
    const relation = `, which is ${ordering.denies === wanted ? '' : 'not '}${isLarger ? larger : smaller} ${otherName}`;
    return (value, otherValue) => `${name} is ${value}${relation}${isFixed ? '' : ` (${otherValue})`}`;
  }
  if ((node.operation === equals) !== wanted)
    return isFixed ? (value) => `${name} is ${value}` : (value) => `${name} and ${otherName} are both ${value}`;
  return isFixed
    ? (value) => `${name} is ${value}, not ${otherName}`
    : (value, otherValue) => `${name} is ${value}, but ${otherName} is ${otherValue}`;
}

/** What the sides are computed from. For a size and a constant, that is the elements, if they are few. */
function detailOf<Subject>(own: Expression, other: Expression, site: Site<Subject>): (subject: Subject) => string {
  const [counted] = isConstant(other) ? operandsOf(own, size) : [];
  if (!counted || counted.kind === 'allInstances') return factsBehind([own, other], site);
  const probe = site.probe(ifSmall(counted));
  return (subject) => {
    const found = probe(subject);
    return found instanceof Collection && found.size > 0 ? describeSample(whole(found), counted) : '';
  };
}

/** `price is 12.5, which is more than 10`. Undefined unless the node compares something that varies. */
export function explainComparison<Subject>(
  node: Node<'call'>,
  wanted: boolean,
  site: Site<Subject>,
): Explain<Subject> | undefined {
  const [left, right] = operandsOf(node, equals, differs, ...ORDERINGS.keys());
  if (!left || !right || isConstant(node)) return undefined;
  if (left.type.kind === 'collection' || right.type.kind === 'collection') return undefined;
  const paths = site.pathsIn(node);
  // The reason has named the elements of an iteration already.
  const isElement = (side: Expression) =>
    side.kind === 'variable' && side.type.kind === 'class' && !site.definitionOf(side.variable);
  if (isElement(left) && isElement(right)) {
    const verb = (node.operation === equals) === wanted ? 'is not' : 'is';
    const reason = { text: `${quote(left)} ${verb} ${quote(right)}`, paths, related: [] };
    return () => reason;
  }
  const [own, other] = isConstant(left) ? [right, left] : [left, right];
  const showOwn = valueText(own, site);
  const showOther = isConstant(other) ? () => '' : valueText(other, site);
  const word = wordingOf(node, wanted, own, other);
  const detail = detailOf(own, other, site);
  const plain = lazily(() => plainly(node, wanted, site));
  return (subject) => {
    const value = showOwn(subject);
    const otherValue = showOther(subject);
    if (value === undefined || otherValue === undefined) return plain()(subject);
    const more = detail(subject);
    return { text: word(value, otherValue) + (more && `: ${more}`), paths, related: [] };
  };
}
