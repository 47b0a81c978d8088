import type { Choices } from './choices.js';
import { allows, type Options } from './options.js';
import { scalarTypes } from './pools.js';

export const COLLECTION_KINDS = ['Set', 'Bag', 'Sequence', 'OrderedSet'];

export interface Field {
  readonly name: string;
  /** A scalar type or a class. */
  readonly element: string;
  readonly collection?: string;
  readonly optional: boolean;
}

export interface SchemaClass {
  readonly name: string;
  readonly parent?: SchemaClass;
  readonly abstract: boolean;
  /** On a root with subclasses, how its family is stored. */
  readonly inheritance?: string;
  /** Shared with the parent. */
  readonly id: readonly Field[];
  /** Its own, without the id. */
  readonly attributes: readonly Field[];
}

/** `forward` belongs to `from`. A database stores that end, except in an ordered one-to-many. */
export interface Link {
  readonly from: SchemaClass;
  readonly to: SchemaClass;
  readonly forward: Field;
  readonly backward?: Field;
}

/** A random model, in a form that is easier to walk than its definition. Only ids share a name between classes. */
export interface Schema {
  readonly classes: readonly SchemaClass[];
  readonly links: readonly Link[];
}

// `Order` and `Group` are reserved words in SQL.
const ROOT_NAMES = ['Item', 'Order', 'Group'];
const SUBCLASS_NAMES = ['Special', 'Rare'];

const ATTRIBUTE_NAMES: Record<string, string> = {
  Integer: 'amount',
  String: 'label',
  Boolean: 'flag',
  Decimal: 'price',
  Real: 'ratio',
  Date: 'due',
  DateTime: 'seen',
  Status: 'status',
};

const required = (name: string, element: string): Field => ({ name, element, optional: false });

const IDS = [
  { weight: 4, fields: [required('id', 'Integer')] },
  { weight: 1, feature: 'stringIds', fields: [required('id', 'String')] },
  { weight: 1, feature: 'compositeIds', fields: [required('region', 'String'), required('serial', 'Integer')] },
];

const LINK_SHAPES = [
  { weight: 5, backward: 'Set' },
  { weight: 1, oneWay: true },
  { weight: 1, feature: 'oneToOne' },
  { weight: 2, feature: 'manyToMany', forward: 'Set', backward: 'Set' },
  { weight: 2, feature: 'orderedLinks', forward: 'OrderedSet', backward: 'Set' },
  { weight: 1, feature: 'orderedLinks', forward: 'OrderedSet' },
];

export const ancestorsOf = (schemaClass: SchemaClass): SchemaClass[] =>
  schemaClass.parent ? [schemaClass, ...ancestorsOf(schemaClass.parent)] : [schemaClass];

export const isKindOf = (schemaClass: SchemaClass, ancestor: SchemaClass): boolean =>
  ancestorsOf(schemaClass).includes(ancestor);

export const typeOf = ({ collection, element }: Field): string => (collection ? `${collection}(${element})` : element);

export const ownFieldsOf = ({ links }: Schema, owner: SchemaClass): Field[] => [
  ...owner.attributes,
  ...links.flatMap(({ from, forward }) => (from === owner ? [forward] : [])),
  ...links.flatMap(({ to, backward }) => (to === owner && backward ? [backward] : [])),
  ...(owner.parent ? [] : owner.id),
];

export const fieldsOf = (schema: Schema, owner: SchemaClass): Field[] =>
  ancestorsOf(owner).flatMap((ancestor) => ownFieldsOf(schema, ancestor));

export function drawSchema(choices: Choices, options: Options): Schema {
  const weightOf = ({ weight, feature = '' }) => (allows(options, feature) ? weight : 0);
  let attributeCount = 0;

  const drawAttribute = (choices: Choices): Field => {
    const element = choices.weighted(scalarTypes(options), (type) => (type === 'Integer' || type === 'String' ? 3 : 1));
    const name = `${ATTRIBUTE_NAMES[element]}${++attributeCount}`;
    if (allows(options, 'scalarCollections') && choices.chance(0.15)) {
      return { name, element, collection: choices.pick(COLLECTION_KINDS), optional: false };
    }
    return { name, element, optional: choices.chance(0.4) };
  };

  const drawHierarchy = (choices: Choices, index: number): SchemaClass[] => {
    const id = choices.weighted(IDS, weightOf).fields;
    const attributes = choices.several(1, 6, drawAttribute);
    const subclasses = choices.several(
      0,
      allows(options, 'inheritance') && choices.chance(0.5) ? 2 : 0,
      (each, at) => ({
        name: `${SUBCLASS_NAMES[at]}${ROOT_NAMES[index]}`,
        parentAt: each.below(at + 1),
        attributes: each.several(0, 2, drawAttribute),
      }),
    );
    const abstract = subclasses.length > 0 && choices.chance(0.25);
    const inheritance = subclasses.length > 0 ? choices.pick(['single', 'joined', 'concrete']) : undefined;
    const hierarchy: SchemaClass[] = [{ name: ROOT_NAMES[index], abstract, inheritance, id, attributes }];
    for (const { name, parentAt, attributes } of subclasses) {
      hierarchy.push({ name, parent: hierarchy[parentAt], abstract: false, id, attributes });
    }
    return hierarchy;
  };

  const classes = choices.several(1, ROOT_NAMES.length, drawHierarchy).flat();

  const drawLink = (choices: Choices, index: number): Link => {
    const [from, to] = [0, 1].map(() => choices.weighted(classes, ({ parent }) => (parent ? 1 : 3)));
    const shape = choices.weighted(LINK_SHAPES, weightOf);
    // A subclass may have no objects, and a one-to-one too few.
    const mustBeOptional = to.parent !== undefined || shape.feature === 'oneToOne';
    const end = (name: string, target: SchemaClass, collection: string | undefined, optional: boolean): Field => ({
      name: `${name}${collection ? 's' : ''}${index + 1}`,
      element: target.name,
      collection,
      optional: optional && !collection,
    });
    return {
      from,
      to,
      forward: end('target', to, shape.forward, mustBeOptional || !choices.chance(0.5)),
      backward: shape.oneWay ? undefined : end('source', from, shape.backward, true),
    };
  };

  return { classes, links: choices.several(choices.chance(0.9) ? 2 : 0, 4, drawLink) };
}
