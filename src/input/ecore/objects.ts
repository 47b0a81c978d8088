import { suggest } from '../../diagnostics/suggest.js';
import { remember } from '../../values/remember.js';
import { supplyOf } from './annotations.js';
import { ancestorsOf, type EClass, type EPackage, type Feature, featuresOf, isMany } from './classifiers.js';
import { defaultOf, parseValue } from './data-types.js';
import { keyOf } from './definition.js';
import { decodeUri, elementAt, type Resource } from './fragments.js';
import { refuse } from './places.js';
import { isExtra, type Link, linkInElement, linksInAttribute, type Resources } from './resources.js';
import type { TypeNames } from './type-names.js';
import { expandName, givenText, writtenType, type XmlElement } from './xml.js';

export interface EObject {
  readonly eClass: EClass;
  readonly element: XmlElement;
  /** The object as rules read it. */
  readonly values: Record<string, unknown>;
}

/** What a file gives for a reference: the elements that it contains, and links to others. */
interface Setting {
  readonly object: EObject;
  readonly feature: Feature;
  readonly targets: readonly (XmlElement | Link)[];
}

const isNil = ({ attributes }: XmlElement): boolean => attributes['xsi:nil'] === 'true';

const isLink = (target: XmlElement | Link): target is Link => 'fragment' in target;

function targetAt(child: XmlElement, { name, containment, type }: Feature): XmlElement | Link {
  // A class may have an attribute called `href`. Only a fragment then marks a link.
  const isOwnHref = type.kind === 'class' && featuresOf(type).has('href') && !child.attributes.href?.includes('#');
  const link = containment && isOwnHref ? undefined : linkInElement(child);
  if (link || containment) return link ?? child;
  return refuse(
    child,
    undefined,
    `${name} is no containment, so it cannot hold an object`,
    'refer to one with href="…"',
  );
}

function textAt(child: XmlElement, { name }: Feature): string | null {
  if (child.children.length > 0 || Object.keys(child.attributes).some((each) => !each.includes(':'))) {
    refuse(child, undefined, `${name} is an attribute, so its element can hold only text`);
  }
  return isNil(child) ? null : child.text;
}

function defaultsOf(eClass: EClass): Record<string, unknown> {
  const defaults: Record<string, unknown> = {};
  for (const feature of featuresOf(eClass).values()) {
    // EMF wants a required attribute that knows whether it was set to have been set.
    if (isMany(feature) || (feature.unsettable && feature.lower > 0) || supplyOf(feature).from !== 'file') continue;
    const value = defaultOf(feature);
    if (value !== undefined) defaults[keyOf(feature)] = value;
  }
  return defaults;
}

class ObjectReader {
  /** In the order of their files. */
  readonly objects = new Map<XmlElement, EObject>();
  private readonly byIdAttribute = new Map<Resource, Map<string, EObject>>();
  private readonly blanks = new Map<EClass, Record<string, unknown>>();
  private readonly settings: Setting[] = [];

  constructor(
    private readonly packages: readonly EPackage[],
    private readonly names: TypeNames,
    private readonly resources: Resources,
  ) {}

  private classNamed(written: string, element: XmlElement): EClass {
    const { uri, local } = expandName(written, element);
    const attribute = ['xsi:type', 'xmi:type'].find((name) => name in element.attributes);
    const prefix = written.slice(0, Math.max(0, written.indexOf(':')));
    const candidates = this.packages.filter((each) =>
      uri ? each.uri === uri : prefix === '' ? each.classifiers.has(local) : each.prefix === prefix,
    );
    const [ePackage] = candidates;
    if (!ePackage || candidates.length > 1) {
      const known = this.packages.flatMap((each) => (each.classifiers.size > 0 && each.uri) || []).join(', ');
      const problem = uri ? `the model has no package with the nsURI '${uri}'` : `'${written}' has no namespace`;
      refuse(element, attribute, problem, `it has ${known || 'no nsURI'}; add further .ecore files with --data`);
    }
    const found = ePackage.classifiers.get(local);
    if (found?.kind === 'class') return found;
    const hint = suggest(local, ePackage.classifiers.keys());
    return refuse(element, attribute, `the package ${ePackage.path.join('::')} has no class '${local}'`, hint);
  }

  private classOf(element: XmlElement, declared: EClass | undefined): EClass {
    const written = writtenType(element);
    const eClass = written === undefined && declared ? declared : this.classNamed(written ?? element.name, element);
    if (declared && !ancestorsOf(eClass).has(declared)) {
      refuse(
        element,
        'xsi:type',
        `${element.name} holds objects of ${declared.name}, and ${eClass.name} does not extend that`,
      );
    }
    if (!eClass.abstract) return eClass;
    const choices = this.names.classes.filter((each) => !each.abstract && ancestorsOf(each).has(eClass));
    const hint =
      choices.length > 0 ? `name one of ${choices.map(({ name }) => name).join(', ')} in xsi:type` : undefined;
    return refuse(element, 'xsi:type', `${eClass.name} is abstract, so it has no objects of its own`, hint);
  }

  /** Gives the elements that the object contains by this feature. */
  private readFeature(object: EObject, feature: Feature, children: readonly XmlElement[]): XmlElement[] {
    const { element, values } = object;
    const { name, type } = feature;
    const { from } = supplyOf(feature);
    const isUnknownClass = type.kind === 'data' && type.type === 'Unsupported' && feature.isReference;
    if (isUnknownClass || from === 'ocl' || from === 'nowhere') {
      const lost = feature.containment && from !== 'ocl' && children.find((child) => !linkInElement(child));
      if (lost)
        refuse(
          lost,
          undefined,
          `the objects in ${name} cannot be read, as it is ${isUnknownClass ? `of Ecore's ${type.name}` : 'derived'}`,
        );
      if (isUnknownClass) values[keyOf(feature)] = isMany(feature) ? Array(feature.lower).fill('') : '';
      return [];
    }
    const checkCount = ({ length }: readonly unknown[]) => {
      if (length > 1 && !isMany(feature))
        refuse(children.at(-1) ?? element, name, `${name} takes one value, but is given ${length}`, 'keep one of them');
    };
    if (type.kind === 'class') {
      const given = children.filter((child) => !isNil(child)).map((child) => targetAt(child, feature));
      const inAttribute: Setting['targets'] = linksInAttribute(element, name, isMany(feature));
      const targets = inAttribute.concat(given);
      checkCount(targets);
      if (targets.length > 0) this.settings.push({ object, feature, targets });
      return given.filter((target): target is XmlElement => !isLink(target));
    }
    const written = element.attributes[name];
    const inAttribute = written === undefined ? [] : isMany(feature) ? (written.match(/[^ ]+/g) ?? []) : [written];
    const texts = [...inAttribute, ...children.map((child) => textAt(child, feature))];
    checkCount(texts);
    const parsed = texts.map((text) => (text === null ? null : parseValue(type, text)));
    values[keyOf(feature)] = isMany(feature) ? parsed : parsed[0];
    if (feature.isId && typeof texts[0] === 'string') {
      remember(
        remember(this.byIdAttribute, this.resources.holding(element), () => new Map()),
        texts[0],
        () => object,
      );
    }
    return [];
  }

  /** Gives the elements that the object contains, each with the class that its feature holds. */
  private readObject(element: XmlElement, declared: EClass | undefined): [XmlElement, EClass][] {
    const eClass = this.classOf(element, declared);
    const blank = remember(this.blanks, eClass, () => ({ $type: this.names.of(eClass), ...defaultsOf(eClass) }));
    const object = { eClass, element, values: { ...blank } };
    this.objects.set(element, object);
    if (element.text.trim() !== '') refuse(element, undefined, `this ${eClass.name} holds text outside any feature`);
    const features = featuresOf(eClass);
    const given = new Map<Feature, XmlElement[]>();
    const note = (name: string, holder: XmlElement) => {
      const feature =
        features.get(name) ??
        refuse(holder, name, `${eClass.name} has no feature '${name}'`, suggest(name, features.keys()));
      return remember(given, feature, () => []);
    };
    for (const name in element.attributes) if (!/^(?:xmi|xsi|xml):/.test(name)) note(name, element);
    for (const child of element.children) if (!isExtra(child)) note(child.name, child).push(child);
    return [...given]
      .flatMap(([feature, children]) =>
        this.readFeature(object, feature, children).map((child): [XmlElement, EClass] => [
          child,
          feature.type as EClass,
        ]),
      )
      .sort(([left], [right]) => left.start - right.start);
  }

  read(resource: Resource): void {
    const pending = resource.roots.map((root): [XmlElement, EClass?] => [root]).reverse();
    if (resource.roots[0] && this.objects.has(resource.roots[0])) return;
    for (let next = pending.pop(); next; next = pending.pop()) {
      for (const part of this.readObject(next[0], next[1]).reverse()) pending.push(part);
    }
  }

  /** A key that the file leaves out has its default. */
  private readonly keyText = (element: XmlElement, name: string): string | undefined => {
    const object = this.objects.get(element);
    const feature = object && featuresOf(object.eClass).get(name);
    const given = givenText(element, name) ?? feature?.defaultText;
    if (given !== undefined || !feature) return given;
    const { type } = feature;
    if (type.kind === 'enum') return type.literals[0]?.text;
    if (type.kind !== 'data' || type.zero === undefined) return undefined;
    return type.type === 'Real' ? '0.0' : String(type.zero);
  };

  private follow(link: Link): EObject | undefined {
    const resource = this.resources.reach(link);
    this.read(resource);
    const element = elementAt(resource, link.fragment, this.keyText);
    const ids = this.byIdAttribute.get(resource);
    return element ? this.objects.get(element) : (ids?.get(link.fragment) ?? ids?.get(decodeUri(link.fragment)));
  }

  /** The settings grow while they are gone through, as links lead into further files. */
  link(): void {
    for (const { object, feature, targets } of this.settings) {
      const resolved = targets.map((target) => {
        if (!isLink(target)) return this.objects.get(target)?.values;
        const found = this.follow(target);
        // The address stands in for what is not there, and is reported as a fault of structure.
        return found && ancestorsOf(found.eClass).has(feature.type as EClass)
          ? found.values
          : `${target.uri}#${target.fragment}`;
      });
      object.values[keyOf(feature)] = isMany(feature) ? resolved : resolved[0];
    }
  }
}

/** The objects of some XMI files, and of the files that those refer to. */
export function readObjects(
  files: readonly Resource[],
  packages: readonly EPackage[],
  names: TypeNames,
  resources: Resources,
): EObject[] {
  const reader = new ObjectReader(packages, names, resources);
  for (const file of files) reader.read(file);
  reader.link();
  return [...reader.objects.values()];
}
