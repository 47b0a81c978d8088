import { groupBy } from '../../values/groups.js';
import { remember } from '../../values/remember.js';
import { supplyOf } from './annotations.js';
import { ancestorsOf, type EClass, type Feature, isMany } from './classifiers.js';
import { keyOf } from './definition.js';
import type { EObject } from './objects.js';
import { givenText } from './xml.js';

const canIdentify = (feature: Feature): boolean =>
  !isMany(feature) &&
  feature.type.kind === 'data' &&
  (feature.type.type === 'String' || feature.type.type === 'Integer') &&
  supplyOf(feature).from === 'file';

/** Whether the model's check of ids would find just what EMF's does: an iD that is given twice in one file. */
function agreesWithEmf(feature: Feature, objects: readonly EObject[]): boolean {
  const holders = new Map<unknown, EObject>();
  const isGiven = ({ element }: EObject) => givenText(element, feature.name) !== undefined;
  return objects.every((object) => {
    const value = object.values[keyOf(feature)] ?? undefined;
    if (value === undefined) return feature.isId;
    const first = remember(holders, value, () => object);
    if (first === object) return true;
    return feature.isId && first.element.source === object.element.source && isGiven(first) && isGiven(object);
  });
}

/**
 * The attributes by which reports name objects, under the classes that declare them. An `iD` attribute comes first. One
 * that is only called `id` promises nothing, so it serves where it happens to tell the objects apart.
 */
export function chooseIds(classes: readonly EClass[], objects: readonly EObject[]): Map<EClass, Feature> {
  const byClass = groupBy(objects, ({ eClass }) => eClass);
  const features = classes.flatMap((each) => each.features).filter(canIdentify);
  const ids = new Map<EClass, Feature>();
  const identified = new Set<EClass>();
  const candidates = [...features.filter(({ isId }) => isId), ...features.filter(({ name }) => name === 'id')];
  for (const feature of new Set(candidates)) {
    const heirs = classes.filter((each) => ancestorsOf(each).has(feature.owner));
    if (heirs.some((heir) => identified.has(heir))) continue;
    const instances = heirs.flatMap((heir) => byClass.get(heir) ?? []);
    if (!agreesWithEmf(feature, instances)) continue;
    ids.set(feature.owner, feature);
    for (const heir of heirs) identified.add(heir);
  }
  return ids;
}
