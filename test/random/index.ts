// Random models, data, well-typed expressions and rules, for testing every back end against the interpreter.
// Nothing here imports the product, so a fault in it cannot hide itself.

import { inspect } from 'node:util';
import fc from 'fast-check';
import { arbitraryFrom, type Choices } from './choices.js';
import { definitionOf } from './definition.js';
import { ExpressionWriter } from './expressions.js';
import { drawHelpers, scopeOf } from './helpers.js';
import { drawObjects } from './objects.js';
import type { Options } from './options.js';
import { drawRows } from './rows.js';
import { drawClause, RULE_KINDS, type RuleKind } from './rules.js';
import { ancestorsOf, drawSchema, isKindOf, type Schema } from './schema.js';
import { asOperand } from './template.js';

export type { Options } from './options.js';
export { runs } from './settings.js';

/** Draws the parts of one scenario. Types are patterns, such as `Boolean`, `Kind(T)` or `Any`: see `types.ts`. */
function drawerFor(choices: Choices, schema: Schema, context: string, writer: ExpressionWriter) {
  const scope = scopeOf(context, writer.options.depth ?? 3);
  const type = (pattern: string) => writer.chooseType(choices, pattern, {}, scope);
  return {
    choices,
    schema,
    type,
    /** Ready to be an operand. It may use `self` and `variables`, which gives types by name. */
    expression(pattern: string, variables: Record<string, string> = {}): string {
      const added = Object.entries(variables).map(([name, type]) => ({ name, type }));
      const inner = { ...scope, variables: [...scope.variables, ...added] };
      return asOperand(writer.write(choices.branch(), writer.chooseType(choices, pattern, {}, inner), inner, 0.1));
    },
    /** Like `expression`, without `self`. */
    constant: (pattern: string) =>
      asOperand(writer.write(choices.branch(), type(pattern), { ...scope, variables: [] }, 0.1)),
    /** `text` is the whole rule, which is called `Random`. */
    rule(kinds: readonly RuleKind[] = RULE_KINDS) {
      const kind = choices.weighted(kinds, (each) => (each === 'inv' ? 3 : 1));
      const clause = drawClause(choices.branch(), kind, context, writer);
      return {
        ...clause,
        kind,
        text: `context ${context} ${kind === 'selfless' ? 'inv' : kind} Random: ${clause.body}\n`,
      };
    },
  };
}

export type Drawer = ReturnType<typeof drawerFor>;

/** A model with data and `def:` helpers, a context class that has objects, and whatever `drawMore` adds. */
export function scenarios<More extends object>(drawMore: (draw: Drawer) => More, options: Options = {}) {
  return arbitraryFrom((choices) => {
    const schema = drawSchema(choices.branch(), options);
    const rows = drawRows(choices.branch(), schema, options);
    const { objects, objectOf } = drawObjects(choices.branch(), schema, rows, options);
    const writer = new ExpressionWriter(schema, options);
    const helpers = drawHelpers(choices.branch(), schema, writer);
    const context = choices.pick(ancestorsOf(choices.pick(rows).class));
    const instances = [...objectOf].filter(([row]) => isKindOf(row.class, context)).map(([, object]) => object);
    const shown = {
      definition: definitionOf(schema),
      objects,
      helpers,
      context: context.name,
      ...drawMore(drawerFor(choices.branch(), schema, context.name, writer)),
    };
    return {
      ...shown,
      instances,
      schema,
      rows,
      [fc.toStringMethod]: () => inspect(shown, { depth: 6, breakLength: 120 }),
    };
  });
}

/** Scenarios with an `expression` of the given type, in which `self` is one of `instances`. */
export const expressionScenarios = (pattern = 'Any', options: Options = {}) =>
  scenarios((draw) => ({ expression: draw.expression(pattern) }), options);

/** Scenarios with a `rule`. Compile `helpers + rule.text`. */
export const ruleScenarios = (kinds: readonly RuleKind[] = RULE_KINDS, options: Options = {}) =>
  scenarios((draw) => ({ rule: draw.rule(kinds) }), options);
