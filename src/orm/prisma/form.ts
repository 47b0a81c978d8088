// Turns the `data` of a create or an update into the plain object that `validate` reads.
import { fail } from '../../diagnostics/error.js';
import { suggest } from '../../diagnostics/suggest.js';
import type { Datamodel, PrismaField, PrismaModel } from '../../input/prisma/dmmf.js';
import { idOf } from '../../input/prisma/model.js';
import { isRecord } from '../../model/shape.js';
import { UNKNOWN } from '../adapter.js';

type Values = Record<string, unknown>;

const NESTED_WRITES = /^(?:(?:create|update|delete)(?:Many)?|(?:dis)?connect|connectOrCreate|upsert|set)$/;

const isPlain = (value: unknown): value is Values =>
  isRecord(value) && [Object.prototype, null].includes(Object.getPrototypeOf(value));

const givenKeys = (values: Values) => Object.keys(values).filter((key) => values[key] !== undefined);

const hasId = (model: PrismaModel, values: Values) => idOf(model).every((name) => values[name] !== undefined);

/** If it doesn't, an object that has an id would be taken for a stored one. */
const holdsKey = (target: PrismaModel, field: PrismaField) =>
  target.fields.some(
    (other) => other !== field && other.relationName === field.relationName && other.relationFromFields?.length,
  );

function cannotJudge(operation: string, { name }: PrismaField, hint: string): never {
  return fail(`validate cannot tell what '${operation}' makes of ${name}`, hint);
}

function scalarOf(field: PrismaField, value: unknown): unknown {
  if (field.type === 'Json' || !isPlain(value)) return value;
  return givenKeys(value).every((key) => key === 'set') ? value.set : UNKNOWN;
}

function defaultOf({ default: given, isList }: PrismaField): unknown {
  if (!isRecord(given)) return given ?? (isList ? [] : undefined);
  return given.name === 'now' ? new Date() : UNKNOWN;
}

export class Forms {
  private readonly models: ReadonlyMap<string, PrismaModel>;

  constructor({ models }: Datamodel) {
    this.models = new Map(models.map((model) => [model.name, model]));
  }

  readonly defaults = (className: string): Values => {
    const scalars = this.modelNamed(className).fields.filter(({ relationName }) => relationName === undefined);
    return Object.fromEntries(scalars.map((field) => [field.name, defaultOf(field)]));
  };

  viewOf(className: string, data: unknown, seen = new Map<unknown, Values>()): unknown {
    const model = this.modelNamed(className);
    if (!isRecord(data) || seen.has(data)) return seen.get(data) ?? data;
    const view: Values = {};
    seen.set(data, view);
    for (const field of model.fields) {
      const value = data[field.name];
      if (value === undefined) {
        if (field.isUpdatedAt) view[field.name] = new Date();
      } else if (field.relationName === undefined) view[field.name] = scalarOf(field, value);
      else view[field.name] = this.related(field, value, hasId(model, data), seen);
    }
    return view;
  }

  private modelNamed(name: string): PrismaModel {
    return (
      this.models.get(name) ??
      fail(`the Prisma schema has no model '${name}'`, suggest(String(name), this.models.keys()))
    );
  }

  private related(field: PrismaField, value: unknown, mayBeStored: boolean, seen: Map<unknown, Values>): unknown {
    const target = this.modelNamed(field.type);
    const view = (each: unknown) => this.viewOf(target.name, each, seen);
    const isOperation = (key: string) => NESTED_WRITES.test(key) && !target.fields.some(({ name }) => name === key);
    if (Array.isArray(value)) return value.map(view);
    if (!isPlain(value) || !(field.isList || Object.keys(value).some(isOperation))) return view(value);
    const operations = givenKeys(value).filter((key) => value[key] !== false);
    const [first] = operations;
    if (first === undefined) return undefined;
    if (field.isList && mayBeStored && first !== 'set')
      cannotJudge(first, field, 'give the whole list, as an array or with set');
    if (!field.isList && first === 'disconnect' && value.disconnect === true) return null;
    const objects = operations.flatMap((operation) => {
      const given = [operation === 'createMany' ? (value.createMany as Values).data : value[operation]].flat();
      if (
        operation === 'create' &&
        !holdsKey(target, field) &&
        given.some((each) => isPlain(each) && hasId(target, each))
      )
        cannotJudge(operation, field, `leave out the id of the new ${target.name}, or validate it by itself`);
      if (operation === 'create' || operation === 'createMany') return given.map(view);
      if (operation === 'connect' || operation === 'set') return given.map((where) => idIn(where, target, field));
      return cannotJudge(operation, field, 'give the related objects as they would be');
    });
    return field.isList ? objects : objects[0];
  }
}

/** A composite id is nested under its name, as in `{ a_b: { a, b } }`. */
function idIn(where: unknown, target: PrismaModel, field: PrismaField): Values {
  const found = [where, ...Object.values(where ?? {})].filter(isPlain).find((values) => hasId(target, values));
  if (!found) return cannotJudge('connect', field, `name the ${target.name} by its ${idOf(target).join(' and ')}`);
  return Object.fromEntries(idOf(target).map((name) => [name, found[name]]));
}
