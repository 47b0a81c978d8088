import { typeName } from '../../model/types.js';
import { oclAsType, oclIsInvalid, oclIsUndefined } from '../../stdlib/any.js';
import { max, min, sum } from '../../stdlib/collection-queries.js';
import { witness } from '../../stdlib/internal.js';
import { any, collect } from '../../stdlib/iterators.js';
import { call, iteration, reference } from '../../typecheck/build.js';
import type { Expression, Node } from '../../typecheck/tree.js';
import { isRecursive } from '../../typecheck/walk.js';
import { lazily } from '../../values/remember.js';
import { invalid } from '../../values/value.js';
import { factsAbout } from './facts.js';
import { nameOf, objectsAmong } from './names.js';
import { type Explain, quote, type Reason, type Site } from './site.js';

/** A possible cause. It gives undefined when it is not the cause for this subject. */
type Suspect<Subject> = (subject: Subject) => Reason | undefined;

/** Puts an element's name before a reason that is about it. */
export function forElement<Subject>(
  { variable, source }: Node<'iterator'>,
  element: Expression,
  site: Site<Subject>,
  explainWithin: (inner: Site<Subject>) => Explain<Subject>,
): Suspect<Subject> {
  const inner = site.with(variable, element, source);
  const probe = inner.probe(reference(variable, source.span));
  const explain = lazily(() => explainWithin(inner));
  const lead = variable.name && variable.name !== 'self' ? `for ${variable.name} = ` : 'for ';
  const hasNull = `${quote(source)} contains null`;
  return (subject) => {
    const value = probe(subject);
    if (value === undefined || value === invalid) return undefined;
    const { text, paths, related, isForElement } = explain()(subject);
    if (value === null) return { text: hasNull, paths, related };
    return {
      text: lead + nameOf(value, variable.type) + (isForElement ? ` and${text.slice('for'.length)}` : `, ${text}`),
      paths,
      related: [...objectsAmong([value]), ...related],
      isForElement: true,
    };
  };
}

/** The expression that a `let` or a call of a definition comes down to, and the site of that. */
export function unfolded<Subject>(node: Expression, site: Site<Subject>): [Expression, Site<Subject>] | undefined {
  if (node.kind === 'let') return [node.body, site.with(node.variable, node.value)];
  if (node.kind === 'variable') return site.definitionOf(node.variable);
  if (node.kind !== 'invoke' || isRecursive(node.definition)) return undefined;
  const { parameters, body } = node.definition;
  // The operands get fresh names first, because one may mention a variable that is also a parameter: `self`.
  const fresh = node.operands.map((operand) => ({ operand, variable: { name: '', type: operand.type } }));
  const named = fresh.reduce((outer, { operand, variable }) => outer.with(variable, operand), site);
  const bind = (outer: Site<Subject>, { operand, variable }: (typeof fresh)[number], index: number) =>
    outer.with(parameters[index] ?? variable, reference(variable, operand.span));
  return [body, fresh.reduce(bind, named)];
}

function operandSuspect<Subject>(operand: Expression, nullCounts: boolean, site: Site<Subject>): Suspect<Subject> {
  const probe = site.probe(call(nullCounts ? oclIsUndefined : oclIsInvalid, [operand]));
  const explain = lazily(() => explainUndefined(operand, site));
  return (subject) => (probe(subject) === true ? explain()(subject) : undefined);
}

function elementSuspect<Subject>(node: Node<'iterator'>, nullCounts: boolean, site: Site<Subject>): Suspect<Subject> {
  const culprit = iteration(
    witness,
    node.source,
    node.variable,
    call(nullCounts ? oclIsUndefined : oclIsInvalid, [node.body]),
  );
  return forElement(node, culprit, site, (inner) => explainUndefined(node.body, inner));
}

function suspectsOf<Subject>(node: Expression, site: Site<Subject>): Suspect<Subject>[] {
  const operand = (child: Expression, nullCounts = true) => operandSuspect(child, nullCounts, site);
  switch (node.kind) {
    case 'property':
    case 'part':
    case 'iterate':
      return [operand(node.source)];
    case 'call': {
      const [source] = node.operands;
      const operands = node.operands.map((child, index) =>
        operand(child, node.operation.operands[index]?.admits !== 'null'),
      );
      const addsUp =
        [sum, min, max].includes(node.operation) && source?.kind === 'iterator' && source.iterator === collect;
      return addsUp ? [...operands, elementSuspect(source, true, site)] : operands;
    }
    case 'invoke':
      return node.operands.map((child, index) => operand(child, index === 0 && !node.definition.isStatic));
    case 'junction':
      return node.operands.map((child) => operand(child));
    case 'tuple':
      return node.parts.map(([, part]) => operand(part, false));
    case 'collection':
      return node.items.flatMap(({ first, last }) =>
        last ? [operand(first), operand(last)] : [operand(first, false)],
      );
    case 'if': {
      const condition = site.probe(node.condition);
      const [whenTrue, whenFalse] = [operand(node.whenTrue), operand(node.whenFalse)];
      return [operand(node.condition), (subject) => (condition(subject) === true ? whenTrue : whenFalse)(subject)];
    }
    case 'iterator':
      return [operand(node.source), elementSuspect(node, node.iterator.body.admits !== 'null', site)];
    default:
      return [];
  }
}

function remarkOn(node: Expression): string {
  if (node.kind === 'property') return "its value doesn't fit the model";
  if (node.kind === 'iterator' && node.iterator === any) return 'nothing matches';
  return node.kind === 'call' && node.operation === oclAsType ? `it is no ${typeName(node.type)}` : '';
}

/** Says what the node itself is, once nothing inside it is to blame. */
function explainOrigin<Subject>(node: Expression, site: Site<Subject>): Explain<Subject> {
  const isInvalid = site.probe(call(oclIsInvalid, [node]));
  const facts = factsAbout(node.kind === 'call' || node.kind === 'invoke' ? node.operands : [], site);
  const paths = site.pathsIn(node);
  const [name, remark] = [quote(node), remarkOn(node)];
  return (subject) => {
    const detail = isInvalid(subject) === false ? undefined : [facts(subject), remark].filter(Boolean).join(', and ');
    return {
      text: detail === undefined ? `${name} is null` : `${name} is invalid${detail && `: ${detail}`}`,
      paths,
      related: [],
    };
  };
}

/** Follows a null or invalid value back to where it arose. */
export function explainUndefined<Subject>(node: Expression, site: Site<Subject>): Explain<Subject> {
  const suspects = suspectsOf(node, site);
  const inner = unfolded(node, site);
  const otherwise = lazily(() => (inner ? explainUndefined(...inner) : explainOrigin(node, site)));
  return (subject) => {
    for (const suspect of suspects) {
      const reason = suspect(subject);
      if (reason) return reason;
    }
    return otherwise()(subject);
  };
}
