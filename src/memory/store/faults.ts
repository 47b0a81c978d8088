import type { ModelClass, Property } from '../../model/metamodel.js';

/** A value that does not fit the model. */
export interface Fault {
  readonly object: object;
  /** The object's class, or a superclass of it. */
  readonly modelClass: ModelClass;
  readonly property: Pick<Property, 'name' | 'owner'>;
  /** Goes on from the property's name: `is missing`. */
  readonly problem: string;
}

/** Keeps the first fault of each property of each object, however often it is read. */
export class Faults {
  readonly all: Fault[] = [];
  private seen?: Map<string, Set<object>>;

  add(fault: Fault): void {
    this.seen ??= new Map();
    const objects = this.seen.get(fault.property.name) ?? new Set();
    this.seen.set(fault.property.name, objects);
    if (objects.has(fault.object)) return;
    objects.add(fault.object);
    this.all.push(fault);
  }
}
