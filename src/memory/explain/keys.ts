import { textOf } from '../../diagnostics/span.js';
import type { Expression } from '../../typecheck/tree.js';
import { freeVariables, nodesOf } from '../../typecheck/walk.js';
import type { Element } from '../../values/value.js';
import { nameOf } from './names.js';
import { onOneLine, quote } from './site.js';

/** `code` for `a.code`: a key is about all who share it, so its variable says nothing. */
function withoutVariable(key: Expression): string {
  const [variable, ...others] = freeVariables(key);
  if (others.length > 0) return quote(key);
  const { source, start, end } = key.span;
  const cuts = new Map<number, number>();
  for (const node of nodesOf(key)) {
    const owner = node.kind === 'property' ? node.source : node.kind === 'invoke' ? node.operands[0] : undefined;
    if (owner?.kind !== 'variable' || owner.variable !== variable) continue;
    const written = `${textOf(owner.span)}.`;
    const isInKey = node.span.source === source && node.span.start >= start && node.span.end <= end;
    if (isInKey && textOf(node.span).startsWith(written)) cuts.set(node.span.start - start, written.length);
  }
  let text = textOf(key.span);
  for (const [at, length] of [...cuts].sort(([a], [b]) => b - a)) text = text.slice(0, at) + text.slice(at + length);
  return onOneLine(text);
}

/** `spec.project = 'Bridge', code = 'A-1'`. */
export function keyDescriber(keys: readonly Expression[]): (values: readonly Element[]) => string {
  const parts = keys.map((key, index) => ({
    lead: `${index > 0 ? ', ' : ''}${withoutVariable(key)} = `,
    type: key.type,
  }));
  return (values) =>
    parts.reduce((text, { lead, type }, index) => text + lead + nameOf(values[index] ?? null, type), '');
}
