import { fieldsOf, type Schema, typeOf } from './schema.js';

/** A way from a value to another by properties alone. */
export interface Path {
  /** Such as `.target1?.label2`, or empty for the value itself. */
  readonly suffix: string;
  readonly type: string;
  readonly weight: number;
}

/** The paths of up to two steps from each class, by its name. */
export function pathsByClass(schema: Schema): Map<string, Path[]> {
  const fields = new Map(schema.classes.map((each) => [each.name, fieldsOf(schema, each)]));
  const idNames = new Set(schema.classes.flatMap(({ id }) => id.map(({ name }) => name)));

  const pathsFrom = (className: string): Path[] =>
    (fields.get(className) ?? []).flatMap((first) => {
      const further = (fields.get(first.element) ?? []).flatMap((second) => {
        const suffix = `.${first.name}.${second.name}`;
        if (first.collection) {
          return [{ suffix, type: `${first.collection === 'Set' ? 'Bag' : 'Sequence'}(${second.element})`, weight: 1 }];
        }
        const path = { suffix, type: typeOf(second), weight: 1 };
        return first.optional && !second.collection
          ? [path, { ...path, suffix: `.${first.name}?.${second.name}` }]
          : [path];
      });
      return [{ suffix: `.${first.name}`, type: typeOf(first), weight: idNames.has(first.name) ? 2 : 10 }, ...further];
    });

  return new Map([...fields.keys()].map((name) => [name, pathsFrom(name)]));
}
