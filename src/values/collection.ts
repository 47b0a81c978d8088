import { hash, List, Map as ValueMap, type ValueObject } from 'immutable';
import { type CollectionKind, isOrdered, isUnique } from '../model/types.js';
import { compareValues } from './order.js';
import { type Element, scramble } from './value.js';

type Counts = ValueMap<Element, number>;

/** Any of OCL's four collections. It is persistent, so growing one element by element is cheap. */
export class Collection implements ValueObject {
  private constructor(
    readonly kind: CollectionKind,
    /** In a Set or a Bag this order means nothing: whatever can show an order uses `inOrder()`. */
    readonly elements: List<Element>,
    private knownCounts?: Counts,
  ) {}

  /** A Set or an OrderedSet keeps the first of equal elements. */
  static of(kind: CollectionKind, elements: Iterable<Element>): Collection {
    if (!isUnique(kind)) return new Collection(kind, List(elements));
    const kept: Element[] = [];
    const counts = ValueMap<Element, number>().withMutations((seen) => {
      for (const element of elements) if (seen.set(element, 1).size > kept.length) kept.push(element);
    });
    return new Collection(kind, List(kept), counts);
  }

  /** For elements that are known to differ, where the kind asks for that. */
  static ofDistinct(kind: CollectionKind, elements: Iterable<Element>): Collection {
    return new Collection(kind, List(elements));
  }

  get size(): number {
    return this.elements.size;
  }

  get counts(): Counts {
    this.knownCounts ??= this.elements.countBy((element) => element);
    return this.knownCounts;
  }

  count(element: Element): number {
    return this.counts.get(element, 0);
  }

  has(element: Element): boolean {
    return this.counts.has(element);
  }

  /** Where OCL leaves the order open, objects go by id and values ascend. */
  inOrder(): List<Element> {
    return isOrdered(this.kind) ? this.elements : this.elements.sort(compareValues);
  }

  as(kind: CollectionKind): Collection {
    if (kind === this.kind) return this;
    const elements = isOrdered(kind) ? this.inOrder() : this.elements;
    return isUnique(this.kind) ? Collection.ofDistinct(kind, elements) : Collection.of(kind, elements);
  }

  including(element: Element): Collection {
    if (!isUnique(this.kind)) return new Collection(this.kind, this.elements.push(element));
    return this.has(element)
      ? this
      : new Collection(this.kind, this.elements.push(element), this.counts.set(element, 1));
  }

  filter(keep: (element: Element, index: number) => boolean): Collection {
    return new Collection(this.kind, this.elements.filter(keep));
  }

  equals(other: unknown): boolean {
    if (!(other instanceof Collection) || other.kind !== this.kind || other.size !== this.size) return false;
    return isOrdered(this.kind) ? this.elements.equals(other.elements) : this.counts.equals(other.counts);
  }

  hashCode(): number {
    if (isOrdered(this.kind)) return this.elements.hashCode();
    return this.elements.reduce((sum: number, element) => (sum + scramble(hash(element))) | 0, 0);
  }
}

/** The elements, with those of nested collections in their place, to any depth. */
export function flattened(elements: Iterable<Element>, ordered: boolean, into: Element[] = []): Element[] {
  for (const element of elements) {
    if (element instanceof Collection) flattened(ordered ? element.inOrder() : element.elements, ordered, into);
    else into.push(element);
  }
  return into;
}
