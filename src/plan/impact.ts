import { isSubclass } from '../model/conformance.js';
import type { ModelClass, Property } from '../model/metamodel.js';
import { collectionOf, innermostOf, instanceOf } from '../model/types.js';
import { closure } from '../stdlib/iterators.js';
import type { Definition, Expression, Node, Variable } from '../typecheck/tree.js';
import { forEachChild, isRecursive, nodesReachedFrom } from '../typecheck/walk.js';
import { remember } from '../values/remember.js';
import { clausesOf, sidesOf } from './logic.js';
import { type Leeway, leewayOf } from './monotony.js';
import { uniquenessBySize } from './shapes.js';
import { PASSED_OVER_WHEN, simplify } from './simplify.js';

/** How the objects at a place are found from those at the place before it. */
export type Step =
  | { readonly kind: 'property'; readonly property: Property }
  /** Those objects themselves, and all that the property leads to again and again. */
  | { readonly kind: 'closure'; readonly property: Property }
  /** Of all objects of a class, those whose `key` equals the `probe` of the object before. */
  | { readonly kind: 'join'; readonly key: Property; readonly probe: Property }
  /** All objects of a class, so there is no way back to particular ones. */
  | { readonly kind: 'any' };

/** Objects that a rule looks at by one route from `self`. The places of a rule form a tree, with `self` at its root. */
export class Place {
  readonly reads = new Set<Property>();
  readonly children: Place[] = [];
  /** False where fewer objects here can't break the rule, as under `forAll` or `size() <= 3`. */
  removalMatters = false;

  constructor(
    readonly modelClass: ModelClass,
    readonly from?: { readonly parent: Place; readonly step: Step },
  ) {}

  child(step: Step, modelClass: ModelClass): Place {
    const isSame = ({ from, modelClass: known }: Place) =>
      known === modelClass && Object.entries(step).every(([name, part]) => from?.step[name as keyof Step] === part);
    const found = this.children.find(isSame);
    if (found) return found;
    const made = new Place(modelClass, { parent: this, step });
    this.children.push(made);
    return made;
  }

  /** This place and all below it. */
  get all(): Place[] {
    return [this, ...this.children.flatMap((child) => child.all)];
  }
}

export type Reference = Property & { readonly target: ModelClass };

const reversals = new WeakMap<Property, Property>();

/** The other end of a reference, whether or not the model names it. */
export function reverseOf(property: Reference): Reference {
  const { storage, owner, target, name } = property;
  return remember(reversals, property, (): Property => {
    const common = {
      name: `${name} reversed`,
      key: '',
      owner: target,
      target: owner,
      opposite: property,
      optional: true,
    };
    const many = collectionOf('Bag', instanceOf(owner));
    if (storage.kind === 'oppositeKey')
      return {
        ...common,
        type: instanceOf(owner),
        storage: { kind: 'foreignKey', columns: storage.columns, references: storage.references },
      };
    if (storage.kind === 'foreignKey') return { ...common, type: many, storage: { ...storage, kind: 'oppositeKey' } };
    return {
      ...common,
      type: many,
      storage:
        storage.kind === 'linkTable'
          ? { kind: 'linkTable', table: storage.table, from: storage.to, to: storage.from }
          : storage,
    };
  }) as Reference;
}

interface Bound {
  readonly places: readonly Place[];
  /** Whether it is sure to be an object. */
  readonly isDefined: boolean;
}

type Bindings = ReadonlyMap<Variable, Bound>;

const canBe = ({ modelClass }: Place, other: ModelClass) =>
  modelClass.descendants.some((each) => isSubclass(each, other));

const mayHoldObjects = ({ type }: Expression) => ['class', 'tuple', 'OclAny'].includes(innermostOf(type).kind);

const isHeldByOwner = ({ storage, type }: Property) =>
  type.kind !== 'collection' && (storage.kind === 'column' || storage.kind === 'foreignKey');

class Analysis {
  private readonly underWay = new Set<Definition>();

  constructor(
    readonly root: Place,
    private readonly expressions: readonly Expression[],
  ) {}

  /** Notes what the expression reads, and gives the places of the objects in its value. */
  visit(written: Expression, bindings: Bindings, leeway: Leeway): readonly Place[] {
    const node = uniquenessBySize(written) ?? written;
    const within = (child: Expression, inner = bindings) => this.visit(child, inner, leewayOf(child, node, leeway));
    const binding = (variable: Variable, places: readonly Place[], isDefined = false, outer = bindings) =>
      new Map(outer).set(variable, { places, isDefined });
    switch (node.kind) {
      case 'variable':
        return bindings.get(node.variable)?.places ?? [];
      case 'allInstances':
        return [this.reach(this.root, { kind: 'any' }, node.class, leeway)];
      case 'property':
        return this.read(within(node.source), node.property, leeway);
      case 'let':
        return within(node.body, binding(node.variable, within(node.value), this.isDefined(node.value, bindings)));
      case 'invoke':
        return this.invoke(
          node,
          node.operands.map((operand) => within(operand)),
          leeway,
        );
      case 'iterator': {
        const source = this.joined(node, bindings, leewayOf(node.source, node, leeway)) ?? within(node.source);
        if (node.iterator === closure) return this.close(node, source, bindings, leeway);
        const values = within(
          node.body,
          binding(node.variable, source, node.source.kind === 'property' || node.source.kind === 'allInstances'),
        );
        return mayHoldObjects(node) ? [...new Set([...source, ...values])] : [];
      }
      case 'iterate': {
        // What an accumulator may come to hold is not followed: it could be any object.
        const anyObjects = this.everywhere(node);
        within(node.initial);
        within(node.body, binding(node.accumulator, anyObjects, false, binding(node.variable, within(node.source))));
        return anyObjects;
      }
      default: {
        const places = new Set<Place>();
        forEachChild(node, (child) => {
          for (const place of within(child)) places.add(place);
        });
        return mayHoldObjects(node) ? [...places] : [];
      }
    }
  }

  private everywhere({ type }: Pick<Expression, 'type'>): Place[] {
    const inner = innermostOf(type);
    if (inner.kind === 'tuple') return [...inner.parts.values()].flatMap((part) => this.everywhere({ type: part }));
    // An object that is seen as OclAny has come from some expression whose type is its class, or a parent of that.
    const types =
      inner.kind === 'OclAny'
        ? [...nodesReachedFrom(...this.expressions)].map((node) => innermostOf(node.type))
        : [inner];
    const classes = new Set(types.flatMap((each) => (each.kind === 'class' ? [each.class] : [])));
    return [...classes].map((each) => this.reach(this.root, { kind: 'any' }, each, undefined));
  }

  private reach(from: Place, step: Step, modelClass: ModelClass, leeway: Leeway): Place {
    const place = from.child(step, modelClass);
    place.removalMatters ||= leeway !== 'may shrink';
    return place;
  }

  private read(sources: readonly Place[], property: Property, leeway: Leeway): Place[] {
    return sources
      .filter((place) => canBe(place, property.owner))
      .flatMap((place) => {
        place.reads.add(property);
        return property.target ? [this.reach(place, { kind: 'property', property }, property.target, leeway)] : [];
      });
  }

  private invoke(
    { definition, type }: Node<'invoke'>,
    operands: readonly (readonly Place[])[],
    leeway: Leeway,
  ): readonly Place[] {
    const recurs = isRecursive(definition);
    if (this.underWay.has(definition)) return this.everywhere({ type });
    this.underWay.add(definition);
    const bound = definition.parameters.map(
      (parameter, index) =>
        [
          parameter,
          { places: recurs ? this.everywhere(parameter) : (operands[index] ?? []), isDefined: false },
        ] as const,
    );
    const places = this.visit(definition.body, new Map(bound), recurs ? undefined : leeway);
    this.underWay.delete(definition);
    return places;
  }

  private close(
    node: Node<'iterator'>,
    source: readonly Place[],
    bindings: Bindings,
    leeway: Leeway,
  ): readonly Place[] {
    const { body, variable } = node;
    const property =
      body.kind === 'property' && body.source.kind === 'variable' && body.source.variable === variable
        ? body.property
        : undefined;
    const isPlain = property?.target && isSubclass(property.target, property.owner);
    const places =
      property && isPlain
        ? source.map((place) => this.reach(place, { kind: 'closure', property }, property.owner, leeway))
        : this.everywhere(node);
    this.visit(body, new Map(bindings).set(variable, { places, isDefined: true }), leewayOf(body, node, leeway));
    return places;
  }

  private isDefined(node: Expression, bindings: Bindings): boolean {
    if (node.kind === 'variable') return bindings.get(node.variable)?.isDefined ?? false;
    return (
      node.kind === 'property' &&
      !node.property.optional &&
      node.property.storage.kind === 'foreignKey' &&
      this.isDefined(node.source, bindings)
    );
  }

  /** Where an iteration over all instances passes over every element but those with some key: the place of those. */
  private joined(
    { iterator, source, variable, body }: Node<'iterator'>,
    bindings: Bindings,
    leeway: Leeway,
  ): Place[] | undefined {
    const passedOverWhen = PASSED_OVER_WHEN.get(iterator);
    if (source.kind !== 'allInstances' || passedOverWhen === undefined) return undefined;
    for (const clause of clausesOf(body, passedOverWhen)) {
      const [own, other] = (!clause.settlesWhen && sidesOf(clause, variable)) || [];
      if (own?.kind !== 'property' || own.source.kind !== 'variable' || !other || !isHeldByOwner(own.property))
        continue;
      const key = own.property;
      const byStep = (origin: Expression, step: Step) =>
        this.visit(origin, bindings, undefined).map((place) => this.reach(place, step, source.class, leeway));
      if (key.target && this.isDefined(other, bindings))
        return byStep(other, { kind: 'property', property: reverseOf(key as Reference) });
      if (other.kind === 'property' && isHeldByOwner(other.property) && this.isDefined(other.source, bindings)) {
        return byStep(other.source, { kind: 'join', key, probe: other.property });
      }
    }
    return undefined;
  }
}

/**
 * Everything that the expressions can read, starting from `variables`, which all stand for objects of the class. A
 * change can affect the verdict on an object only if it is to something at one of these places.
 */
export function placesRead(
  modelClass: ModelClass,
  variables: readonly Variable[],
  expressions: readonly Expression[],
  leeway: Leeway,
): Place {
  const analysis = new Analysis(new Place(modelClass), expressions);
  const bindings = new Map(variables.map((variable) => [variable, { places: [analysis.root], isDefined: true }]));
  for (const expression of expressions) analysis.visit(simplify(expression, variables), bindings, leeway);
  return analysis.root;
}
