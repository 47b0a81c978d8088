// Random rules and random transactions, with the verdict that memory gives on each.
// In joined tables an object takes several rows, and each write counts: until the row of its subclass arrives, it is an
// object of the class whose table has it. So the model in memory has no abstract classes there. Which class a row
// of an abstract one has meanwhile is left open, so for a rule that asks, the database's model has none either.
import { drawEverydayRule } from '../random/everyday-rules.js';
import { idOf } from '../random/rows.js';

const TRANSACTIONS = 25;

export const OVERFLOW = /out of range|overflow|too large/i;

export function drawRule(draw) {
  const everyday = draw.choices.chance(0.6) && drawEverydayRule(draw.choices.branch(), draw.schema);
  if (everyday) return everyday;
  const { kind, text } = draw.rule();
  return ['unique', 'disjoint'].includes(kind) && draw.choices.chance(0.3) ? `${text} deferred` : text;
}

export function withoutAbstractJoined(scenario) {
  const classes = Object.entries(scenario.definition.classes).map(([name, declared]) => [
    name,
    declared.inheritance === 'joined' ? { ...declared, abstract: false } : declared,
  ]);
  return { ...scenario, definition: { ...scenario.definition, classes: Object.fromEntries(classes) } };
}

/** Takes objects away until the rule holds, as it does at the latest when none are left. */
export function thinnedOut(world, rules) {
  const [violation] = rules.check(world.objects).violations;
  if (!violation) return world;
  const isBlamed = (row) => row.class.name === violation.class && String(idOf(row)) === String(violation.id);
  return thinnedOut(world.without(Math.max(0, world.rows.findIndex(isBlamed))), rules);
}

/** Transactions, each up to the statement that must be refused. What is refused leaves the world as it was. */
export function drawHistory(choices, start, { rules, timing, writer }) {
  let committed = start;
  const holds = (world) => rules.check(world.objects).ok;
  return Array.from({ length: TRANSACTIONS }, () => {
    let world = committed;
    const statements = [];
    const length = 1 + choices.below(4);
    for (let attempt = 0; attempt < 20 && statements.length < length; attempt++) {
      const next = world.changed(choices);
      const statement = next && writer.between(world, next);
      if (!statement) continue;
      statements.push(statement);
      world = next;
      if (timing !== 'at commit' && !holds(world)) return { statements, isRefused: true };
    }
    const isRefused = !holds(world);
    if (!isRefused) committed = world;
    return { statements: [...statements, 'COMMIT'], isRefused };
  });
}
