import { type Sql, sql } from '../code/sql.js';
import type { Check, DisjointCheck, UniqueCheck } from '../plan/checks.js';
import { ordering } from '../sql/compile/comparison.js';
import { all, and, any, type Condition, not, or, TRUE } from '../sql/compile/conditions.js';
import { allInstances } from '../sql/compile/properties.js';
import { about, keysOf, rangeOf, violates } from '../sql/compile/queries.js';
import { isRefusal } from '../sql/compile/refusals.js';
import { same, someRow } from '../sql/compile/rows.js';
import { columnOfEntity, holderOf, keysMatch } from '../sql/compile/tables.js';
import type { Target } from '../sql/compile/target.js';
import { anyUndefined, DEFINED, type Entity, type Scalar, type Term } from '../sql/compile/terms.js';
import { orNull } from '../stdlib/internal.js';
import { call } from '../typecheck/build.js';
import type { Rule } from '../typecheck/program.js';
import type { Expression } from '../typecheck/tree.js';
import { refusalOf } from './names.js';
import type { Obligation } from './obligation.js';

type Translator = ReturnType<typeof about>;

/** Equal strings are equal in their column's own collation too, which unlike the exact comparison an index can serve. */
function indexableMatch(key: Expression, one: Translator, other: Translator, target: Target): Condition {
  if (key.kind !== 'property' || key.property.storage.kind !== 'column' || !['String', 'enum'].includes(key.type.kind))
    return TRUE;
  const { property, source } = key;
  const name = key.property.storage.column;
  const [left, right] = [one.term(source), other.term(source)].map((owner) =>
    owner.kind === 'entity' ? [columnOfEntity(owner, holderOf(property, owner.class), name, target)] : [],
  );
  return keysMatch(left ?? [], right ?? []);
}

/** Whether an object is compared with others at all, and whether it clashes with a given one. */
export function rivalry(check: UniqueCheck | DisjointCheck, { self }: Rule, object: Entity, target: Target) {
  const own = about(self, object, target);
  const keyed = (translator: Translator, key: Expression): Term =>
    check.nullsEqual ? translator.term(call(orNull, [key])) : { ...translator.term(key), mayBeNull: () => false };
  const before = (start: Scalar, end: Scalar) =>
    or(anyUndefined([start, end]), ordering('<', start, end, target).isTrue());
  const isRival = (element: Term) => {
    const other = about(self, element, target);
    const sameKeys = check.keys.map((key) => {
      const [left, right] = [keyed(other, key), keyed(own, key)];
      return and(left.mayBeNull() ? TRUE : indexableMatch(key, other, own, target), same(left, right, target));
    });
    const ranges =
      check.kind === 'disjoint' ? ([rangeOf(check, own, target), rangeOf(check, other, target)] as const) : undefined;
    const overlap = ranges
      ? and(ranges[1].isFilled, before(ranges[0].start, ranges[1].end), before(ranges[1].start, ranges[0].end))
      : TRUE;
    return and(all(sameKeys), keysOf(check, other, target).takesPart, overlap, not(same(element, object, target)));
  };
  const takesPart = and(
    keysOf(check, own, target).takesPart,
    check.kind === 'disjoint' ? rangeOf(check, own, target).isFilled : TRUE,
  );
  return { takesPart, isRival };
}

function hasRival(check: UniqueCheck | DisjointCheck, rule: Rule, object: Entity, target: Target): Condition {
  const { takesPart, isRival } = rivalry(check, rule, object, target);
  return and(
    takesPart,
    someRow(allInstances(rule.context), target, ({ element }) => isRival(element)),
  );
}

function fails(check: Check, rule: Rule, object: Entity, target: Target): Condition {
  if (check.kind === 'unique' || check.kind === 'disjoint') return hasRival(check, rule, object, target);
  return violates(about(rule.self, object, target).truth(check.body), {
    undefinedFails: check.kind === 'whole' || check.undefinedFails,
  });
}

/** Whether one object violates the rule. A rule on the class as a whole is violated by all of them or by none. */
export const isViolatedBy = ({ rule, checks }: Obligation, object: Entity, target: Target): Condition =>
  any(checks.map((check) => fails(check, rule, { ...object, ...DEFINED }, target)));

export const isOnWholeClass = ({ checks }: Obligation): boolean => checks.some(({ kind }) => kind === 'whole');

/** The parts of the id as text, or none where no one object is at fault. */
export function idTexts(obligation: Obligation, object: Entity, target: Target): Sql[] {
  if (isOnWholeClass(obligation) || object.class.id.length === 0) return [];
  return object.key.map((part) =>
    target.dialect.name === 'mysql' ? target.dialect.asText(part) : sql`CAST(${part} AS text)`,
  );
}

function messageOf({ rule: { message, self } }: Obligation, object: Entity, target: Target): Sql | undefined {
  try {
    const term = message && about(self, object, target).term(message);
    return term?.kind === 'scalar' ? term.value : undefined;
  } catch (error) {
    // A message that the database can't put together is no reason not to enforce the rule.
    if (isRefusal(error)) return undefined;
    throw error;
  }
}

/** The text that a write is refused with. */
export function refusalText(obligation: Obligation, object: Entity, target: Target): Sql {
  const { dialect } = target;
  const { name, context } = obligation.rule;
  const id = idTexts(obligation, object, target).flatMap((part, index) =>
    index === 0 ? [part] : [dialect.text(', '), part],
  );
  const named =
    id.length === 0
      ? []
      : id.length === 1
        ? [dialect.text(` by ${context.name}#`), ...id]
        : [dialect.text(` by ${context.name}#(`), ...id, dialect.text(')')];
  const message = messageOf(obligation, object, target);
  const told = message
    ? [sql`COALESCE(${dialect.concatenate([dialect.text(': '), message])}, ${dialect.text('')})`]
    : [];
  return dialect.concatenate([dialect.text(refusalOf(name)), ...named, ...told]);
}
