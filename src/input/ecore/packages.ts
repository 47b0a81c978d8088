import { BuiltIns } from './built-in.js';
import type { Classifier, EClass, EPackage, Feature, Operation, Typed } from './classifiers.js';
import { dataType } from './data-types.js';
import { elementAt, type Resource } from './fragments.js';
import { refuse } from './places.js';
import type { Link, Resources } from './resources.js';
import { boundOf, checkedName, flagOf, linksOf } from './settings.js';
import { childrenNamed, expandName, givenText, writtenType, type XmlElement } from './xml.js';

const kindOf = (element: XmlElement): string => expandName(writtenType(element) ?? element.name, element).local;

export const declaresPackages = ({ roots }: Resource): boolean =>
  roots.length > 0 && roots.every((root) => kindOf(root) === 'EPackage');

function classifierAt(element: XmlElement, within: EPackage): Classifier {
  const kind = kindOf(element);
  if (kind !== 'EClass' && kind !== 'EEnum' && kind !== 'EDataType') {
    refuse(element, 'xsi:type', 'this is no class, enum or data type', 'write xsi:type="ecore:EClass", for example');
  }
  const name = checkedName(element, kind);
  if (kind === 'EClass') {
    const abstract = flagOf(element, 'abstract') || flagOf(element, 'interface');
    return { kind: 'class', name, element, package: within, abstract, parents: [], features: [], operations: [] };
  }
  const literals = childrenNamed(element, 'eLiterals').map((literal) => {
    const literalName = checkedName(literal, 'EEnumLiteral');
    return { name: literalName, text: givenText(literal, 'literal') ?? literalName };
  });
  if (literals.length > 0) return { kind: 'enum', name, element, package: within, literals };
  const javaClass = givenText(element, 'instanceClassName') ?? givenText(element, 'instanceTypeName') ?? '';
  return { ...dataType('java', javaClass), name, element };
}

class PackageReader {
  readonly packages: EPackage[] = [];
  private readonly builtIns = new BuiltIns();
  private readonly registered = new Set<Resource>();
  private readonly classifiers = new Map<XmlElement, Classifier>();
  private readonly features = new Map<XmlElement, Feature>();

  constructor(private readonly resources: Resources) {}

  register(resource: Resource): void {
    if (this.registered.has(resource)) return;
    this.registered.add(resource);
    if (!declaresPackages(resource)) {
      refuse(resource.root, undefined, 'this is not an Ecore model', 'its outermost element must be ecore:EPackage');
    }
    const pending = resource.roots.map((element) => ({ element, around: [] as readonly string[] }));
    for (const { element, around } of pending) {
      const path = [...around, checkedName(element, 'EPackage')];
      const [uri, prefix] = [givenText(element, 'nsURI'), givenText(element, 'nsPrefix')];
      const ePackage: EPackage = { path, uri, prefix, classifiers: new Map() };
      if (uri && this.packages.some((other) => other.uri === uri)) {
        refuse(element, 'nsURI', 'another package has this nsURI too', 'give each package its own, and each file once');
      }
      this.packages.push(ePackage);
      for (const child of childrenNamed(element, 'eClassifiers')) {
        const classifier = classifierAt(child, ePackage);
        if (ePackage.classifiers.has(classifier.name)) {
          refuse(child, 'name', `the package has a '${classifier.name}' already`, 'rename one of them');
        }
        ePackage.classifiers.set(classifier.name, classifier);
        this.classifiers.set(child, classifier);
      }
      for (const child of childrenNamed(element, 'eSubpackages')) pending.push({ element: child, around: path });
    }
  }

  private follow(link: Link): XmlElement {
    const resource = this.resources.reach(link);
    this.register(resource);
    return (
      elementAt(resource, link.fragment, givenText) ??
      refuse(link.element, link.attribute, `there is no '${link.fragment}' in '${resource.file}'`)
    );
  }

  private classifier(link: Link): Classifier {
    return (
      this.builtIns.find(link.uri, link.fragment) ??
      this.classifiers.get(this.follow(link)) ??
      refuse(link.element, link.attribute, `'${link.fragment}' is not a type`)
    );
  }

  /** A generic type without its arguments. A type parameter stands for its bound, and is undefined without one. */
  private erased(generic: XmlElement): Classifier | undefined {
    const steps = new Set([generic]);
    for (const step of steps) {
      const [classifier] = linksOf(step, 'eClassifier');
      if (classifier) return this.classifier(classifier);
      const [parameter] = linksOf(step, 'eTypeParameter');
      const [bound] = parameter ? childrenNamed(this.follow(parameter), 'eBounds') : [];
      if (bound) steps.add(bound);
    }
    return undefined;
  }

  /** Undefined for an element without a type. */
  private typed(
    element: XmlElement,
    kind: 'EAttribute' | 'EReference' | 'EOperation' | 'EParameter',
  ): Typed | undefined {
    const name = checkedName(element, kind);
    const [link] = linksOf(element, 'eType');
    const [generic] = childrenNamed(element, 'eGenericType');
    if (!link && !generic) return undefined;
    const declared = link ? this.classifier(link) : generic && this.erased(generic);
    const type = declared ?? (kind === 'EReference' ? this.builtIns.classNamed('EObject') : dataType('java', ''));
    const upper = boundOf(element, 'upperBound', 1);
    return {
      name,
      element,
      type,
      lower: Math.max(0, boundOf(element, 'lowerBound', 0)),
      upper: upper === -1 ? Infinity : Math.max(1, upper),
      ordered: flagOf(element, 'ordered', true),
      unique: flagOf(element, 'unique', true),
    };
  }

  private feature(element: XmlElement, owner: EClass): Feature {
    const kind = kindOf(element);
    if (kind !== 'EAttribute' && kind !== 'EReference') {
      refuse(
        element,
        'xsi:type',
        'this is no attribute and no reference',
        'write xsi:type="ecore:EAttribute", for example',
      );
    }
    const typed = this.typed(element, kind) ?? refuse(element, 'name', 'this feature has no type', 'add eType="…"');
    const { name, type } = typed;
    // The classes of Ecore that we don't know come as data types that no rule can read.
    const isUnknown = type.kind === 'data' && type.type === 'Unsupported' && !type.element;
    if (!isUnknown && (type.kind === 'class') !== (kind === 'EReference')) {
      refuse(
        element,
        'eType',
        `an ${kind} cannot be of the type ${type.name}`,
        'a reference has a class, an attribute a data type',
      );
    }
    if (owner.features.some((other) => other.name === name)) {
      refuse(element, 'name', `${owner.name} has a feature '${name}' already`, 'rename one of them');
    }
    const feature = {
      ...typed,
      owner,
      isReference: kind === 'EReference',
      containment: flagOf(element, 'containment'),
      isId: flagOf(element, 'iD'),
      unsettable: flagOf(element, 'unsettable'),
      defaultText: givenText(element, 'defaultValueLiteral'),
      derived: flagOf(element, 'derived') || flagOf(element, 'volatile'),
      transient: flagOf(element, 'transient'),
    };
    this.features.set(element, feature);
    return feature;
  }

  private operation(element: XmlElement): Operation {
    const parameters = childrenNamed(element, 'eParameters').map(
      (each) => this.typed(each, 'EParameter') ?? refuse(each, 'name', 'this parameter has no type', 'add eType="…"'),
    );
    return { name: checkedName(element, 'EOperation'), element, parameters, result: this.typed(element, 'EOperation') };
  }

  private fill(eClass: EClass, element: XmlElement): void {
    const parents = [
      ...linksOf(element, 'eSuperTypes').map((link) => this.classifier(link)),
      ...childrenNamed(element, 'eGenericSuperTypes').map((generic) => this.erased(generic)),
    ];
    for (const parent of new Set(parents)) {
      if (parent?.kind !== 'class') {
        const hint = "of Ecore's own classes, EObject, EModelElement and ENamedElement can be extended";
        refuse(element, 'eSuperTypes', `${eClass.name} cannot extend ${parent?.name ?? 'this'}`, hint);
      }
      eClass.parents.push(parent);
    }
    for (const child of childrenNamed(element, 'eStructuralFeatures'))
      eClass.features.push(this.feature(child, eClass));
    for (const child of childrenNamed(element, 'eOperations')) eClass.operations.push(this.operation(child));
  }

  /** The classifiers grow while they are gone through, as references lead into further files. */
  finish(): EPackage[] {
    for (const [element, each] of this.classifiers) if (each.kind === 'class') this.fill(each, element);
    for (const [element, feature] of this.features) {
      const [link] = linksOf(element, 'eOpposite');
      if (!link) continue;
      const opposite = this.features.get(this.follow(link));
      feature.opposite = opposite ?? refuse(link.element, link.attribute, `'${link.fragment}' is not a reference`);
      feature.opposite.opposite ??= feature;
    }
    const packages = [...this.packages, this.builtIns.package];
    const top = this.builtIns.package.classifiers.get('EObject');
    for (const each of packages.flatMap(({ classifiers }) => [...classifiers.values()])) {
      if (top?.kind === 'class' && each.kind === 'class' && each !== top && each.parents.length === 0)
        each.parents.push(top);
    }
    return packages;
  }
}

/** The packages of some .ecore files, of the files that those refer to, and what they use of Ecore's own. */
export function readPackages(models: readonly Resource[], resources: Resources): EPackage[] {
  const reader = new PackageReader(resources);
  for (const model of models) reader.register(model);
  return reader.finish();
}
