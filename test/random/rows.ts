import type { Choices } from './choices.js';
import { allows, type Options } from './options.js';
import { drawPosition, poolOf, type Scalar } from './pools.js';
import { ancestorsOf, type Field, isKindOf, type Link, type Schema, type SchemaClass } from './schema.js';

/** One object, free of faults and of the ways in which data can be written. A database is filled from these. */
export interface Row {
  readonly class: SchemaClass;
  /** The id and the attributes, by name. */
  readonly values: Record<string, Scalar | null | Scalar[]>;
  /** For each link that starts in its class, the targets in order. */
  readonly targets: Map<Link, Row[]>;
}

/** Out of order, so that sorting by id differs from the order of the data. */
const INTEGER_IDS = [2, 10, 1, 0, -1, 7];
const HUGE_IDS = [9007199254740993n, 9007199254740992n, 2];
const STRING_IDS = ['b', 'a', 'B', '10', '9', "o'k"];

export const idOf = ({ class: { id }, values }: Row) =>
  id.length === 1 ? values[id[0].name] : id.map(({ name }) => values[name]);

function idValues([first, second]: readonly Field[], index: number, huge: boolean): Row['values'] {
  if (second) return { [first.name]: index % 2 ? 'a' : 'b', [second.name]: Math.floor(index / 2) };
  if (first.element === 'String') return { [first.name]: STRING_IDS[index] ?? `k${index}` };
  return { [first.name]: (huge ? HUGE_IDS : INTEGER_IDS)[index] ?? 100 + index };
}

/** A column holds only a few neighbouring values, so that they collide. */
function drawColumn(choices: Choices, field: Field, options: Options): Scalar[] {
  const pool = poolOf(field.element, options);
  const start = drawPosition(choices, pool);
  return [...pool, ...pool].slice(start, start + 2 + choices.below(3));
}

function drawValue(choices: Choices, { collection, optional }: Field, column: Scalar[]) {
  if (!collection) return optional && choices.chance(0.3) ? null : choices.pick(column);
  const elements = choices.several(0, 3, (each) => each.pick(column));
  return collection.endsWith('Set') ? [...new Set(elements)] : elements;
}

function drawTargets(choices: Choices, link: Link, rows: readonly Row[]): Row[] {
  const { to, forward, backward } = link;
  const isTaken = (row: Row) =>
    backward && !backward.collection && rows.some((r) => r.targets.get(link)?.includes(row));
  const candidates = rows.filter((row) => isKindOf(row.class, to) && !isTaken(row));
  if (candidates.length === 0) return [];
  if (forward.collection) return [...new Set(choices.several(0, 4, (each) => each.pick(candidates)))];
  return !forward.optional || choices.chance(0.75) ? [choices.pick(candidates)] : [];
}

/** The first class always has an object. */
export function drawRows(choices: Choices, schema: Schema, options: Options): Row[] {
  const { classes, links } = schema;
  const columnChoices = choices.branch();
  const columns = new Map(
    classes.flatMap(({ attributes }) => attributes).map((field) => [field, drawColumn(columnChoices, field, options)]),
  );

  const drawHierarchy = (choices: Choices, root: SchemaClass): Row[] => {
    const concrete = classes.filter((each) => isKindOf(each, root) && !each.abstract);
    const isNeeded = root === classes[0] || links.some(({ to, forward }) => to === root && !forward.optional);
    const max = options.maxObjects ?? 5;
    const min = choices.chance(0.8) ? Math.min(3, max) : Number(isNeeded);
    const hugeIds = allows(options, 'hugeNumbers') && choices.chance(0.1);
    return choices.several(min, max, (each, index) => {
      const rowClass = each.pick(concrete);
      const values = idValues(root.id, index, hugeIds);
      for (const field of ancestorsOf(rowClass).flatMap(({ attributes }) => attributes)) {
        values[field.name] = drawValue(each, field, columns.get(field) ?? []);
      }
      return { class: rowClass, values, targets: new Map() };
    });
  };

  const rows = classes.filter(({ parent }) => !parent).flatMap((root) => drawHierarchy(choices.branch(), root));
  for (const link of links) {
    const linkChoices = choices.branch();
    for (const row of rows.filter((each) => isKindOf(each.class, link.from))) {
      row.targets.set(link, drawTargets(linkChoices, link, rows));
    }
  }
  return rows;
}
