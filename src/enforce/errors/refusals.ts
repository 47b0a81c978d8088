// Finds out from an error which rule the database refused a write for.
import type { Rule } from '../../typecheck/program.js';
import { refusalOf, stemOf } from '../names.js';
import { rulesUniqueOn } from './rule-facts.js';
import { type ErrorFields, errorsWithin, textsIn } from './wrapped.js';

/** What the database told of one violation. */
export interface Refusal {
  readonly rule: Rule;
  readonly id?: readonly string[];
  readonly message?: string;
}

/** How PostgreSQL, MySQL, MariaDB and SQLite name a constraint or an index that a row breaks. */
const NAMED_CONSTRAINTS = [
  /violates (?:unique|check|exclusion) constraint \\?"(\w+)\\?"/,
  /Duplicate entry .* for key '(?:[^']*\.)?(\w+)'/s,
  /Check constraint '(\w+)' is violated/,
  /CONSTRAINT `(\w+)` failed/,
  /UNIQUE constraint failed: index '(\w+)'/,
];

const UNIQUE_COLUMNS = /UNIQUE constraint failed: ([^`\n]+)/;

/** What may stand before a trigger's text, and what then ends it, where a wrapper kept nothing but a message. */
const QUOTINGS: readonly (readonly [lead: RegExp, end?: RegExp])[] = [
  [/^$/],
  [/`(?:ERROR: )?$/, /\nDETAIL: |`\s*$/],
  [/message: "$/, /", \w+: /],
  [/(?:: | - )$/],
];

/** MySQL cuts a trigger's text to this, and MariaDB to more. */
const SHORTEST_CUT = 128;

export const literalMessageOf = ({ message }: Rule): string | undefined =>
  message?.kind === 'literal' && typeof message.value === 'string' ? message.value : undefined;

/** Only the innermost error is read: an ORM's own message may quote the values that were written. */
function textOf(layers: readonly ErrorFields[]): string {
  const texts = layers.map((layer) => textsIn(layer, 'originalMessage', 'sqlMessage', 'message')[0]);
  return texts.filter((text) => text !== undefined).at(-1) ?? '';
}

/** PostgreSQL's messages may be in another language, but this field is not. It is set on other errors too. */
const constraintFields = (layers: readonly ErrorFields[]): string[] =>
  layers.flatMap((layer) => [
    ...(String(layer.code).startsWith('23') ? textsIn(layer, 'constraint') : []),
    ...textsIn(layer, 'target'),
  ]);

function ruleOfConstraint(names: readonly string[], rules: readonly Rule[]): Rule | undefined {
  // A constraint that is repeated on several tables is numbered.
  const stems = names.flatMap((name) => [name, name.replace(/_\d+$/, '')]);
  return stems.length === 0 ? undefined : rules.find(({ name }) => stems.includes(stemOf(name)));
}

function idInDetail(layers: readonly ErrorFields[]): string[] | undefined {
  for (const detail of layers.flatMap((layer) => textsIn(layer, 'detail'))) {
    try {
      const parts: unknown = JSON.parse(detail);
      if (Array.isArray(parts) && parts.length > 0) return parts.map(String);
    } catch {
      // It is the detail of a constraint, and not of our trigger.
    }
  }
  return undefined;
}

/** Reads ` by Order#7: the message`, either half of which may be missing. */
function readRest(rule: Rule, rest: string, knownId: readonly string[] | undefined): Refusal {
  const literal = literalMessageOf(rule);
  const lead = ` by ${rule.context.name}#`;
  if (!rest.startsWith(lead)) return { rule, message: literal ?? (rest.startsWith(': ') ? rest.slice(2) : undefined) };
  const told = rest.slice(lead.length);
  const isComposite = rule.context.storage.idColumns.length > 1;
  // An id may itself hold a colon.
  const endOfId = () => {
    if (knownId) return knownId.join(', ').length + (isComposite ? '()'.length : 0);
    if (isComposite) return told.includes('): ') ? told.indexOf('): ') + 1 : told.length;
    if (literal !== undefined && told.endsWith(`: ${literal}`)) return told.length - literal.length - 2;
    return rule.message && told.includes(': ') ? told.indexOf(': ') : told.length;
  };
  const [idText, message] = [told.slice(0, endOfId()), told.slice(endOfId() + 2)];
  const id = knownId ?? (isComposite ? idText.slice(1, -1).split(', ') : [idText]);
  return { rule, id, message: literal ?? (message || undefined) };
}

function refusalInText(text: string, rules: readonly Rule[], knownId?: readonly string[]): Refusal | undefined {
  const mentions = rules.map((rule) => ({ rule, at: text.indexOf(refusalOf(rule.name)) })).filter(({ at }) => at >= 0);
  for (const { rule, at } of mentions.sort((left, right) => left.at - right.at)) {
    const quoting = QUOTINGS.find(([lead]) => lead.test(text.slice(0, at)));
    if (!quoting) continue;
    const rest = text.slice(at + refusalOf(rule.name).length);
    return readRest(rule, (quoting[1] && rest.split(quoting[1])[0]) ?? rest, knownId);
  }
  const cut = text.length >= SHORTEST_CUT ? rules.find(({ name }) => refusalOf(name).startsWith(text)) : undefined;
  return cut && { rule: cut };
}

export function refusalsIn(thrown: unknown, rules: readonly Rule[]): Refusal[] {
  const layers = errorsWithin(thrown);
  const text = textOf(layers);
  const names = [...constraintFields(layers), ...NAMED_CONSTRAINTS.flatMap((pattern) => pattern.exec(text)?.[1] ?? [])];
  if (names.length > 0) {
    const rule = ruleOfConstraint(names, rules);
    return rule ? [refusalInText(text, [rule], idInDetail(layers)) ?? { rule }] : [];
  }
  const refusal = refusalInText(text, rules, idInDetail(layers));
  if (refusal) return [refusal];
  const columns = UNIQUE_COLUMNS.exec(text)?.[1];
  return columns === undefined ? [] : rulesUniqueOn(columns.split(', '), rules).map((rule) => ({ rule }));
}

export const isForeignKeyFailure = (thrown: unknown): boolean =>
  textOf(errorsWithin(thrown)).includes('FOREIGN KEY constraint failed');
