import type { Model, ModelStatic } from 'sequelize';
import { UNKNOWN } from '../adapter.js';
import type { Reading } from '../metadata/plain-view.js';
import { linksOf } from './associations.js';
import { isSql, timestampsOf } from './internals.js';
import { storedAttributesOf } from './model.js';

type Table = ModelStatic<Model>;

const isInstance = (object: object): object is Model => 'dataValues' in object && 'isNewRecord' in object;

function valuesOf(model: Table, instance: Model, isSaved: (name: string) => boolean): Record<string, unknown> {
  const names = storedAttributesOf(model).map(([name]) => name);
  return Object.fromEntries(
    names
      .filter((name) =>
        model.primaryKeyAttributes.includes(name) ? instance.getDataValue(name) !== null : isSaved(name),
      )
      .map((name) => [name, instance.getDataValue(name)])
      .filter(([, value]) => value !== undefined)
      .map(([name, value]) => [name, isSql(model, value) ? UNKNOWN : value]),
  );
}

export const defaultsOf = (model: Table): Record<string, unknown> => ({
  ...valuesOf(model, model.build(), () => true),
  ...Object.fromEntries(timestampsOf(model).map((name) => [name, new Date()])),
});

export function readInstance(model: Table, object: object): Reading<Table> {
  // Building an instance runs the setters. One that is not new gets no defaults.
  const instance = isInstance(object) ? object : model.build({ ...object }, { isNewRecord: false });
  // Of a stored instance, a save writes only the changes, and no association.
  const isStored = instance === object && !instance.isNewRecord;
  return {
    className: model.name,
    values: valuesOf(model, instance, (name) => !isStored || instance.changed(name as keyof Model)),
    relations: (isStored ? [] : linksOf(model)).map(({ as, target }) => ({
      name: as,
      target,
      value: Reflect.get(object, as),
    })),
  };
}
