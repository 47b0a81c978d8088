import type { ModelClass } from './metamodel.js';

export interface TableName {
  readonly name: string;
  readonly schema?: string;
}

/** Where a database keeps the objects of a class. */
export interface ClassStorage {
  /** The root's under `single` inheritance. Under `concrete`, an abstract class has none. */
  readonly table?: TableName;
  readonly inheritance: 'single' | 'joined' | 'concrete';
  /** The ancestor that chose the kind of inheritance, or the class itself. */
  readonly root: ModelClass;
  readonly discriminator?: { readonly column: string; readonly value: string | number };
  /** The columns of the id, with references among its parts spelled out. */
  readonly idColumns: readonly string[];
}

/** Columns that hold the values of the `references` columns of another row. */
export interface ForeignKey {
  readonly columns: readonly string[];
  readonly references: readonly string[];
}

/** Where a database keeps the value of a property. */
export type PropertyStorage =
  /** A value, or an array of values, in the owner's table. */
  | { readonly kind: 'column'; readonly column: string }
  /** The owner's table points at the target's. */
  | ({ readonly kind: 'foreignKey' } & ForeignKey)
  /** The target's table points at the owner's, and holds `position`. */
  | ({ readonly kind: 'oppositeKey'; readonly position?: string } & ForeignKey)
  /** A third table points at both: `from` at the owner, and `to` at the target. */
  | {
      readonly kind: 'linkTable';
      readonly table: TableName;
      readonly from: ForeignKey;
      readonly to: ForeignKey;
      readonly position?: string;
    }
  /** The model doesn't say, as for a many-to-many without `through`. */
  | { readonly kind: 'unmapped' };

/** Without a schema of its own, `a.b` is table `b` in schema `a`. */
export function tableName(table: string, schema?: string): TableName {
  if (schema !== undefined) return { schema, name: table };
  const [, qualifier, name] = /^([^.]+)\.([^.]+)$/.exec(table) ?? [];
  return name === undefined ? { name: table } : { schema: qualifier, name };
}

export const sameTable = (left: TableName, right: TableName | undefined): boolean =>
  left.name === right?.name && left.schema === right.schema;
