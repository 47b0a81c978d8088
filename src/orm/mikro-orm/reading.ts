import type { EntityManager, EntityMetadata } from '@mikro-orm/core';
import { UNKNOWN } from '../adapter.js';
import type { Reading } from '../metadata/plain-view.js';
import { isRelation, type Member, membersOf, nameOf } from './members.js';

/** A Collection or a Reference. */
interface Wrapper {
  isInitialized(fully?: boolean): boolean;
  getItems(check: boolean): unknown[];
  unwrap(): unknown;
}

const valueAt = (object: object, property: Member): unknown =>
  property.path.reduce<unknown>(
    (outer, key) => (outer === null || outer === undefined ? outer : Reflect.get(outer as object, key)),
    object,
  );

/** Nothing is loaded: a collection that has not been counts as unchanged. */
function unwrapped(value: unknown): unknown {
  const wrapper = value as Wrapper | null | undefined;
  if (Array.isArray(value)) return value.map(unwrapped);
  if (typeof wrapper?.getItems === 'function') return wrapper.isInitialized() ? wrapper.getItems(false) : undefined;
  return typeof wrapper?.unwrap === 'function' ? wrapper.unwrap() : value;
}

function asStored(value: unknown, { customType }: Member, em: EntityManager): unknown {
  if (value === null || value === undefined) return value;
  // What raw() gives is SQL.
  if (typeof value === 'object' && '__raw' in value) return UNKNOWN;
  return customType && !Array.isArray(value) ? customType.convertToDatabaseValue(value, em.getPlatform()) : value;
}

export const entityReader =
  (em: EntityManager) =>
  (declared: EntityMetadata, object: object): Reading<EntityMetadata> => {
    const own = em.getMetadata().find(object.constructor?.name ?? '');
    const entity = own?.root === declared.root ? own : declared;
    const members = membersOf(entity);
    const read = (property: Member) => unwrapped(valueAt(object, property));
    return {
      className: entity.className,
      values: Object.fromEntries(
        members.filter((each) => !isRelation(each)).map((each) => [nameOf(each), asStored(read(each), each, em)]),
      ),
      relations: members.flatMap((each) =>
        isRelation(each) && each.targetMeta ? [{ name: nameOf(each), target: each.targetMeta, value: read(each) }] : [],
      ),
    };
  };

/** `onCreate` may do anything, so it is not called. */
export const defaultsOf = (entity: EntityMetadata): Record<string, unknown> =>
  Object.fromEntries(membersOf(entity).flatMap((each) => (each.onCreate ? [[nameOf(each), UNKNOWN]] : [])));

/** A path of the model's properties as the entities spell it: `addressCity` is `address.city`. */
export function entityPath(entity: EntityMetadata, path: string): string {
  let owner: EntityMetadata | undefined = entity;
  const steps = path.split('.').flatMap((step) => {
    const member: Member | undefined = owner && membersOf(owner).find((each) => nameOf(each) === step);
    if (member) owner = member.targetMeta;
    return member ? member.path : [step];
  });
  return steps.join('.');
}
