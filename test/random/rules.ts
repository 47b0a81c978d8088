import type { Choices } from './choices.js';
import type { ExpressionWriter, Scope } from './expressions.js';
import { scopeOf } from './helpers.js';
import { allowsAll } from './options.js';
import { PAIRWISE_BODIES } from './productions/idioms.js';
import { permitted } from './productions/index.js';
import type { Table } from './productions/table.js';
import { asOperand, fillTemplate } from './template.js';
import { split } from './types.js';

/** `selfless` is an `inv` that never uses `self`. */
export const RULE_KINDS = ['inv', 'check', 'unique', 'distinct', 'disjoint', 'selfless'] as const;

export type RuleKind = (typeof RULE_KINDS)[number];

/** A clause after its colon, and the expressions in it. Keys after `by` are written on a variable called `element`. */
export interface Clause {
  readonly body: string;
  readonly keys?: readonly string[];
  readonly where?: string;
  readonly nullsEqual?: boolean;
  readonly collection?: string;
  readonly start?: string;
  readonly end?: string;
}

const ALL = '[type Class].allInstances()';

const SELFLESS: Table = [
  [4, 'Boolean', `${ALL}->forAll([x: Class] | [Boolean with x])`],
  [1, 'Boolean', `${ALL}->forAll([x: Class], [y: Class] | [Boolean with x y])`],
  [2, 'Boolean', `${ALL}->isUnique([x: Class] | [T with x])`],
  [2, 'Boolean', `${ALL}->isUnique([x: Class] | Tuple{first = [T of x], second = [U of x]})`],
  [2, 'Boolean', '[Boolean]'],
  ...PAIRWISE_BODIES.flatMap(
    (body): Table => [
      [0.5, 'Boolean', `${ALL}->forAll([a: Class], [b: Class] | ${body})`],
      [0.2, 'Boolean', `${ALL}->forAll([a: Class] | ${ALL}->forAll([b: Class] | ${body}))`],
    ],
  ),
];

/** Unrelated bounds mostly give ranges that are empty, so half of the ends are their start with this added. */
const LATER: Record<string, string> = { String: " + 'z'", Date: '.plusDays(2)', DateTime: '.plusDays(1)' };

const optional = (prefix: string, text: string | undefined) => (text ? ` ${prefix} ${text}` : '');

export function drawClause(choices: Choices, kind: RuleKind, context: string, writer: ExpressionWriter): Clause {
  const scope = scopeOf(context, writer.options.depth ?? 3);
  const shallow: Scope = { ...scope, depth: Math.min(1, scope.depth) };
  const part = (each: Choices, type: string) => asOperand(writer.write(each, type, shallow, 0.7));
  const drawKeys = (min: number) =>
    choices.several(min, 2, (each) =>
      each.chance(0.3)
        ? part(each.branch(), writer.chooseType(each, 'U', {}, scope))
        : writer.key(each, context, 'U', {})('self'),
    );
  const drawWhere = () => (choices.chance(0.4) ? part(choices.branch(), 'Boolean') : undefined);

  switch (kind) {
    case 'inv':
    case 'check':
      return { body: writer.write(choices.branch(), 'Boolean', scope, 0.05) };
    case 'selfless': {
      const { template } = choices.weighted(permitted(SELFLESS, writer.options), ({ weight }) => weight);
      return {
        body: fillTemplate(writer, choices, template, { Class: context }, { variables: [], depth: scope.depth - 1 }),
      };
    }
    case 'unique': {
      const [keys, nullsEqual, where] = [drawKeys(1), choices.chance(0.3), drawWhere()];
      return {
        body: keys.join(', ') + optional('where', where) + (nullsEqual ? ' nulls equal' : ''),
        keys,
        where,
        nullsEqual,
      };
    }
    case 'distinct': {
      const type = writer.chooseType(choices, choices.pick(['Repeating(T)', 'Kind(Class)']), {}, scope);
      const collection = part(choices.branch(), type);
      const keys = choices
        .several(0, 2, (each) => writer.key(each, split(type)[1], 'U', {})('element'))
        .filter((key) => /^element\.\w+($|[.?])/.test(key));
      const by = keys.map((key) => key.slice('element.'.length)).join(', ');
      return { body: collection + optional('by', by), collection, keys };
    }
    case 'disjoint': {
      const type = writer.chooseType(choices, 'Comparable', {}, scope);
      const start = part(choices.branch(), type);
      const later = `(${start}${LATER[type] ?? ' + 1'})`;
      const end = allowsAll(writer.options, later) && choices.chance(0.5) ? later : part(choices.branch(), type);
      const [keys, where] = [drawKeys(0), drawWhere()];
      return {
        body: `${start} .. ${end}${optional('per', keys.join(', '))}${optional('where', where)}`,
        start,
        end,
        keys,
        where,
      };
    }
  }
}
