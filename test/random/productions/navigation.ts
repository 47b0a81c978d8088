import { ownFieldsOf, type Schema, typeOf } from '../schema.js';
import type { Table } from './table.js';

/** Reading each property of a schema from any expression, and from each element of a collection. */
export const navigationIn = (schema: Schema): Table =>
  schema.classes.flatMap((owner) =>
    ownFieldsOf(schema, owner).flatMap(
      (field): Table => [
        [2, typeOf(field), `[${owner.name}][.|.|?.]${field.name}`],
        [2, `Bag(${field.element})`, `[Unordered(${owner.name})][.|.|?.]${field.name}`],
        [2, `Sequence(${field.element})`, `[Ordered(${owner.name})][.|.|?.]${field.name}`],
      ],
    ),
  );
