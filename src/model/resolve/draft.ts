import type { ClassDefinition, PropertyDefinition } from '../definition.js';
import type { ModelClass, Property } from '../metamodel.js';
import type { Place } from '../problems.js';
import type { ClassStorage, PropertyStorage } from '../storage.js';
import type { DeclaredType } from '../type-text.js';
import { elementOf } from '../types.js';

/** A class while its model is being resolved. Each step fills in some of the fields. */
export class DraftClass implements ModelClass {
  readonly abstract: boolean;
  readonly parents: DraftClass[] = [];
  readonly ancestors: DraftClass[] = [this];
  readonly descendants: DraftClass[] = [this];
  readonly properties = new Map<string, DraftProperty>();
  id: readonly DraftProperty[] = [];
  idScope: DraftClass = this;
  storage: ClassStorage = { inheritance: 'concrete', root: this, idColumns: [] };

  constructor(
    readonly name: string,
    readonly definition: ClassDefinition,
  ) {
    this.abstract = definition.abstract ?? false;
  }

  get place(): Place {
    return ['classes', this.name];
  }

  get ownProperties(): DraftProperty[] {
    return [...this.properties.values()].filter(({ owner }) => owner === this);
  }
}

/** A property while its model is being resolved. */
export class DraftProperty implements Property {
  readonly type: Property['type'];
  readonly optional: boolean;
  readonly key: string;
  readonly min?: number;
  readonly max?: number;
  readonly target?: DraftClass;
  readonly derived?: boolean;
  opposite?: DraftProperty;
  container?: DraftProperty;
  link?: Property['link'];
  storage: PropertyStorage = { kind: 'unmapped' };

  constructor(
    readonly name: string,
    readonly owner: DraftClass,
    { type, optional }: DeclaredType,
    readonly definition: PropertyDefinition,
  ) {
    this.type = type;
    this.optional = optional;
    this.key = definition.key ?? name;
    this.min = definition.min;
    this.max = definition.max;
    this.derived = definition.derived;
    const element = elementOf(type);
    if (element.kind === 'class' && element.class instanceof DraftClass) this.target = element.class;
  }

  get place(): Place {
    return [...this.owner.place, 'properties', this.name];
  }

  get fullName(): string {
    return `${this.owner.name}.${this.name}`;
  }

  get many(): boolean {
    return this.type.kind === 'collection';
  }

  /** Its type was reported as faulty, so what follows from the type isn't. */
  get unreadable(): boolean {
    return this.type.kind === 'OclInvalid';
  }
}

export const asList = (names: string | readonly string[] | undefined): readonly string[] =>
  typeof names === 'string' ? [names] : (names ?? []);

export const sameNames = (left: readonly string[], right: readonly string[]): boolean =>
  left.length === right.length && left.every((name, index) => name === right[index]);
