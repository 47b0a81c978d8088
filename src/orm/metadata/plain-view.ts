import { fail } from '../../diagnostics/error.js';

/** What an ORM would save of one object. */
export interface Reading<Entity> {
  readonly className: string;
  /** As they would be stored. Undefined for those that the object leaves as they are. */
  readonly values: Readonly<Record<string, unknown>>;
  /** Each holds an object, an id, a list of those, null, or undefined if it is not loaded; or a promise of that. */
  readonly relations: readonly { readonly name: string; readonly target: Entity; readonly value: unknown }[];
}

type View = Record<string, unknown> & { $type: string };

const isEntity = (value: unknown): value is object =>
  typeof value === 'object' && value !== null && !(value instanceof Date);

/** A copy of an object and of those that it holds, in the shape that `validate` reads. */
export async function plainView<Entity>(
  entity: Entity,
  object: object,
  read: (entity: Entity, object: object) => Reading<Entity>,
): Promise<View> {
  if (!isEntity(object) || Array.isArray(object))
    fail('validate takes one object', 'give the entity, and then its values');
  const views = new Map<object, View>();

  async function viewOf(entity: Entity, object: object): Promise<View> {
    const known = views.get(object);
    if (known) return known;
    const { className, values, relations } = read(entity, object);
    const given = Object.entries(values).filter(([, value]) => value !== undefined);
    const view: View = { ...Object.fromEntries(given), $type: className };
    views.set(object, view);
    for (const { name, target, value: held } of relations) {
      const value = await held;
      if (value === undefined) continue;
      const related: unknown[] = [];
      for (const element of [value].flat()) related.push(isEntity(element) ? await viewOf(target, element) : element);
      view[name] = Array.isArray(value) ? related : related[0];
    }
    return view;
  }

  return viewOf(entity, object);
}
