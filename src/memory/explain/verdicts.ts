import { textOf } from '../../diagnostics/span.js';
import { uniquenessBySize } from '../../plan/shapes.js';
import { implies, not } from '../../stdlib/booleans.js';
import { counterexample, witness } from '../../stdlib/internal.js';
import { exists, forAll, isUnique, one, select } from '../../stdlib/iterators.js';
import { iteration } from '../../typecheck/build.js';
import type { Expression, Node } from '../../typecheck/tree.js';
import { lazily } from '../../values/remember.js';
import { invalid } from '../../values/value.js';
import { explainCall, naming } from './elements.js';
import { plainly } from './facts.js';
import { explainRepeats } from './repeats.js';
import { sizeOf } from './samples.js';
import { type Explain, quote, type Reason, type Site } from './site.js';
import { explainUndefined, forElement, unfolded } from './undefined-values.js';

const MOST_OPERANDS = 3;

function joined(reasons: readonly Reason[]): Reason {
  const [only] = reasons;
  if (only && reasons.length === 1) return only;
  return {
    text: [...new Set(reasons.map(({ text }) => text))].join('; '),
    paths: [...new Set(reasons.flatMap(({ paths }) => paths))],
    related: reasons.flatMap(({ related }) => related),
  };
}

function explainJunction<Subject>(node: Node<'junction'>, wanted: boolean, site: Site<Subject>): Explain<Subject> {
  const operands = node.operands.map((operand) => ({
    text: textOf(operand.span),
    probe: site.probe(operand),
    explain: lazily(() => explainVerdict(operand, wanted, site)),
  }));
  const plain = lazily(() => plainly(node, wanted, site));
  return (subject) => {
    const opposed: Reason[] = [];
    const undecided: typeof operands = [];
    let explained: string | undefined;
    for (const operand of operands) {
      // A `forAll(a, b | …)` over the context class is asked once for each variable, and one answer is enough.
      if (operand.text === explained) continue;
      const value = operand.probe(subject);
      if (value === !wanted) {
        opposed.push(operand.explain()(subject));
        explained = operand.text;
      } else if (value === null || value === invalid) undecided.push(operand);
      if (opposed.length === MOST_OPERANDS) break;
    }
    const oneDecides = (node.operator === 'and') === wanted;
    const shown = oneDecides && opposed.length > 0 ? [] : undecided.slice(0, MOST_OPERANDS - opposed.length);
    const reasons = [...shown.map(({ explain }) => explain()(subject)), ...opposed];
    return reasons.length > 0 ? joined(reasons) : plain()(subject);
  };
}

function explainImplication<Subject>(
  premise: Expression,
  conclusion: Expression,
  site: Site<Subject>,
): Explain<Subject> {
  const probe = site.probe(premise);
  const doubt = lazily(() => explainUndefined(premise, site));
  const explain = explainVerdict(conclusion, true, site);
  const because = ` (required because ${quote(premise)})`;
  return (subject) => {
    const value = probe(subject);
    const reason = explain(subject);
    return value === null || value === invalid
      ? joined([doubt()(subject), reason])
      : { ...reason, text: reason.text + because };
  };
}

function explainIterator<Subject>(node: Node<'iterator'>, wanted: boolean, site: Site<Subject>): Explain<Subject> {
  const { iterator, source, variable, body } = node;
  const plain = lazily(() => plainly(node, wanted, site));
  if (iterator === (wanted ? forAll : exists)) {
    const culprit = iteration(wanted ? counterexample : witness, source, variable, body);
    const explain = forElement(node, culprit, site, (inner) => explainVerdict(body, wanted, inner));
    return (subject) => explain(subject) ?? plain()(subject);
  }
  if (!wanted) return plain();
  if (iterator === isUnique)
    return explainRepeats(
      { source, variable, keys: body.kind === 'tuple' ? body.parts.map(([, part]) => part) : [body] },
      false,
      site,
    );
  if (iterator === one)
    return naming(
      `${quote(body)} must hold for one of ${quote(source)}, but holds for`,
      iteration(select, source, variable, body),
      node,
      site,
      plain,
    );
  const count = site.probe(sizeOf(source));
  const paths = site.pathsIn(node);
  const empty = { text: `${quote(source)} is empty`, paths, related: [] };
  const unmatched = { text: `nothing in ${quote(source)} satisfies ${quote(body)}`, paths, related: [] };
  return (subject) => (count(subject) === 0 ? empty : unmatched);
}

function explainConditional<Subject>(node: Node<'if'>, wanted: boolean, site: Site<Subject>): Explain<Subject> {
  const condition = site.probe(node.condition);
  // A branch that is just `true` or `false` says nothing, so there the condition is the reason.
  const explainBranch = (branch: Expression, taken: boolean) =>
    lazily(() =>
      branch.kind === 'literal' ? explainVerdict(node.condition, !taken, site) : explainVerdict(branch, wanted, site),
    );
  const [whenTrue, whenFalse] = [explainBranch(node.whenTrue, true), explainBranch(node.whenFalse, false)];
  const plain = lazily(() => plainly(node, wanted, site));
  return (subject) => {
    const value = condition(subject);
    return (typeof value === 'boolean' ? (value ? whenTrue : whenFalse) : plain)()(subject);
  };
}

/** Says why a Boolean expression is not `wanted`, for a subject where it is the opposite, null or invalid. */
export function explainVerdict<Subject>(written: Expression, wanted: boolean, site: Site<Subject>): Explain<Subject> {
  const node = uniquenessBySize(written) ?? written;
  if (node.kind === 'junction') return explainJunction(node, wanted, site);
  if (node.kind === 'call') {
    const [first, second] = node.operands;
    if (node.operation === not && first) return explainVerdict(first, !wanted, site);
    if (node.operation === implies && wanted && first && second) return explainImplication(first, second, site);
  }
  const inner = unfolded(node, site);
  if (inner && node.kind !== 'invoke') return explainVerdict(inner[0], wanted, inner[1]);
  const explainOpposite = lazily((): Explain<Subject> => {
    if (inner) return explainVerdict(inner[0], wanted, inner[1]);
    if (node.kind === 'iterator') return explainIterator(node, wanted, site);
    if (node.kind === 'call') return explainCall(node, wanted, site);
    return node.kind === 'if' ? explainConditional(node, wanted, site) : plainly(node, wanted, site);
  });
  const probe = site.probe(node);
  const explainDoubt = lazily(() => explainUndefined(node, site));
  return (subject) => {
    const value = probe(subject);
    return (value === null || value === invalid ? explainDoubt : explainOpposite)()(subject);
  };
}
