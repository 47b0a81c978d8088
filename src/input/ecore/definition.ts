import { resolveModel } from '../../model/define.js';
import type { ClassDefinition, PropertyDefinition } from '../../model/definition.js';
import type { Metamodel } from '../../model/metamodel.js';
import { oneOrMore } from '../../model/names.js';
import type { Locator } from '../../model/problems.js';
import { savedName, supplyOf } from './annotations.js';
import { ancestorsOf, type EClass, type Feature, isMany } from './classifiers.js';
import { placeOf } from './places.js';
import { type TypeNames, withMultiplicity } from './type-names.js';

/** The key of a feature's value in an object. Two names mean something else there. */
export const keyOf = ({ name }: Feature): string => (name === '__proto__' || name === '$type' ? `${name} value` : name);

/**
 * Eclipse OCL has no Decimal, so it lets a quotient be an EBigDecimal. We leave the type of such a feature to its
 * expression, unless that needs the type because it calls itself.
 */
export function takesTypeOfOcl({ type, name }: Pick<Feature, 'type' | 'name'>, ocl: string): boolean {
  return type.kind === 'data' && type.type === 'Decimal' && !ocl.split(/[^\p{L}\p{N}_$]+/u).includes(name);
}

function mayBeNull(feature: Feature): boolean {
  const { type, lower, unsettable } = feature;
  if (type.kind === 'data' && type.zero !== undefined) return false;
  if (isMany(feature)) return type.kind === 'data';
  return lower === 0 && (type.kind !== 'enum' || unsettable === true);
}

function propertiesFor(feature: Feature, names: TypeNames): [string, string | PropertyDefinition][] {
  const { name, lower, upper, opposite } = feature;
  const supply = supplyOf(feature);
  const spelt = (optional: boolean) => withMultiplicity(feature, names.of(feature.type) + (optional ? '?' : ''));
  const type = spelt(mayBeNull(feature));
  if (supply.from === 'ocl' && takesTypeOfOcl(feature, supply.ocl.value)) return [];
  if (supply.from !== 'file') {
    const derived: [string, PropertyDefinition] = [name, { type, derived: true }];
    return supply.from === 'file or ocl'
      ? [
          derived,
          [savedName(feature), { type: spelt(feature.type.kind !== 'class' || !isMany(feature)), key: keyOf(feature) }],
        ]
      : [derived];
  }
  const settings = {
    ...(opposite && supplyOf(opposite).from === 'file' && { opposite: opposite.name }),
    ...(feature.containment && feature.type.kind === 'class' && { containment: true }),
    ...(keyOf(feature) !== name && { key: keyOf(feature) }),
    ...(isMany(feature) && lower > 0 && { min: lower }),
    ...(isMany(feature) && upper < Infinity && { max: upper }),
  };
  return [[name, Object.keys(settings).length === 0 ? type : { type, ...settings }]];
}

function classFor(eClass: EClass, names: TypeNames, ids: ReadonlyMap<EClass, Feature>): ClassDefinition {
  const parents = eClass.parents.map((parent) => names.of(parent));
  const id = ids.get(eClass)?.name;
  const inheritsId = [...ancestorsOf(eClass)].some((ancestor) => ids.has(ancestor));
  // A model file takes a property called `id` for the id, unless it is told otherwise.
  const hasFalseId = !inheritsId && eClass.features.some(({ name }) => name === 'id');
  return {
    ...(eClass.abstract && { abstract: true }),
    ...(parents.length > 0 && { extends: oneOrMore(parents) }),
    ...(id !== undefined && id !== 'id' && { id }),
    ...(hasFalseId && { id: [] }),
    properties: Object.fromEntries(eClass.features.flatMap((feature) => propertiesFor(feature, names))),
  };
}

const locatorFor =
  (names: TypeNames): Locator =>
  ([, name, setting, featureName]) => {
    const type = names.declared.find((each) => names.of(each) === name);
    const feature =
      type?.kind === 'class' && setting === 'properties'
        ? type.features.find((each) => each.name === featureName)
        : undefined;
    const element = feature?.element ?? type?.element;
    return element && placeOf(element, 'name');
  };

/** The model of some packages. `ids` has the attribute that identifies objects, under the class that declares it. */
export function modelOf(names: TypeNames, ids: ReadonlyMap<EClass, Feature>): Metamodel {
  const enums = names.declared.flatMap((each) =>
    each.kind === 'enum' ? [[names.of(each), each.literals.map(({ name }) => name)] as const] : [],
  );
  const classes = names.classes.map((each) => [names.of(each), classFor(each, names, ids)] as const);
  const definition = {
    ...(enums.length > 0 && { enums: Object.fromEntries(enums) }),
    classes: Object.fromEntries(classes),
  };
  return resolveModel(definition, { locate: locatorFor(names) });
}
