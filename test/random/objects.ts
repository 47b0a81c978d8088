import type { Choices } from './choices.js';
import { allows, type Options } from './options.js';
import { idOf, type Row } from './rows.js';
import { ancestorsOf, type Field, fieldsOf, isKindOf, type Link, type Schema } from './schema.js';

export type PlainObject = Record<string, unknown>;

/** Each takes a field of one object, and spoils it if it can. */
const FAULTS: ((object: PlainObject, field: Field, others: PlainObject[]) => void)[] = [
  (object, { name }) => Reflect.deleteProperty(object, name),
  // A wrong type, an unknown enum literal or a dangling reference, depending on the field.
  (object, { name, element }) => Reflect.set(object, name, element === 'String' ? true : 'unheard of'),
  (object, { name }) => Array.isArray(object[name]) && Reflect.set(object, name, [...object[name], false]),
  // Repeats an id, when the field is one.
  (object, { name }, [other]) => other && name in other && Reflect.set(object, name, other[name]),
];

function writeLink(choices: Choices, link: Link, objectOf: Map<Row, PlainObject>, options: Options): void {
  const { to, forward, backward } = link;
  const asObjects = allows(options, 'objectReferences') && choices.chance(0.4);
  // Only the forward end can tell the order.
  const allowedEnds = forward.collection === 'OrderedSet' ? ['forward', 'both'] : ['forward', 'both', 'backward'];
  const ends = backward && allows(options, 'oppositeEnds') ? choices.pick(allowedEnds) : 'forward';
  const written = (field: Field, rows: Row[]) => {
    const references = rows.map((row) => (asObjects ? objectOf.get(row) : idOf(row)));
    return field.collection ? references : (references[0] ?? null);
  };
  for (const [row, object] of objectOf) {
    const targets = row.targets.get(link);
    if (targets && ends !== 'backward') object[forward.name] = written(forward, targets);
    if (backward && ends !== 'forward' && isKindOf(row.class, to)) {
      const sources = [...objectOf.keys()].filter((source) => source.targets.get(link)?.includes(row));
      object[backward.name] = written(backward, sources);
    }
  }
}

/** Writes rows as a user might hand them over. `objectOf` finds the object that stands for a row. */
export function drawObjects(choices: Choices, schema: Schema, rows: readonly Row[], options: Options) {
  const listedUnderRoot = choices.chance(0.5);
  const omitsNulls = choices.chance(0.3);
  const objects: Record<string, PlainObject[]> = Object.fromEntries(schema.classes.map(({ name }) => [name, []]));
  const objectOf = new Map<Row, PlainObject>();
  for (const row of rows) {
    const object = Object.fromEntries(Object.entries(row.values).filter(([, value]) => !omitsNulls || value !== null));
    if (listedUnderRoot && row.class.parent) object.$type = row.class.name;
    objects[ancestorsOf(row.class).at(listedUnderRoot ? -1 : 0)?.name ?? ''].push(object);
    objectOf.set(row, object);
  }
  for (const link of schema.links) writeLink(choices.branch(), link, objectOf, options);

  choices.several(options.faults ? 1 : 0, options.faults ? 3 : 0, (each) => {
    const [row, object] = each.pick([...objectOf]);
    const others = [...objectOf].filter(([other]) => other !== row && other.class.id === row.class.id);
    each.pick(FAULTS)(object, each.pick(fieldsOf(schema, row.class)), [...new Map(others).values()]);
  });
  return { objects, objectOf };
}
