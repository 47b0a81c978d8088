import { hash, List, Map as ValueMap, type ValueObject } from 'immutable';
import { spend } from '../diagnostics/limits.js';
import { noteAllocation } from '../diagnostics/memory.js';
import { type CollectionKind, isOrdered, isUnique } from '../model/types.js';
import { type Bulk, BYTES_OF_AN_ELEMENT, bulkOf, bulkWith, Container } from './bulk.js';
import { compareValues } from './order.js';
import { type Element, scramble } from './value.js';

type Counts = ValueMap<Element, number>;

const BYTES_OF_A_COUNT = 160;

/** Any of OCL's four collections. It is persistent, so growing one element by element is cheap. */
export class Collection extends Container implements ValueObject {
  private constructor(
    readonly kind: CollectionKind,
    /** In a Set or a Bag this order means nothing: whatever can show an order uses `inOrder()`. */
    readonly elements: List<Element>,
    readonly bulk: Bulk,
    private knownCounts?: Counts,
  ) {
    super();
  }

  /** A Set or an OrderedSet keeps the first of equal elements. */
  static of(kind: CollectionKind, elements: Iterable<Element>): Collection {
    if (!isUnique(kind)) return Collection.ofDistinct(kind, elements);
    const kept: Element[] = [];
    const counts = ValueMap<Element, number>().withMutations((seen) => {
      for (const element of elements) {
        noteAllocation(BYTES_OF_A_COUNT);
        if (seen.set(element, 1).size > kept.length) kept.push(element);
      }
    });
    return new Collection(kind, List(kept), bulkOf(kept), counts);
  }

  /** For elements that are known to differ, where the kind asks for that. */
  static ofDistinct(kind: CollectionKind, elements: Iterable<Element>): Collection {
    const list = List(elements);
    return new Collection(kind, list, bulkOf(Array.isArray(elements) ? elements : list.toArray()));
  }

  get size(): number {
    return this.elements.size;
  }

  get counts(): Counts {
    this.knownCounts ??= this.elements.countBy((element) => {
      spend(1);
      noteAllocation(BYTES_OF_A_COUNT);
      return element;
    });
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
    if (isOrdered(this.kind)) return this.elements;
    spend(this.size);
    noteAllocation(this.size * BYTES_OF_A_COUNT);
    return this.elements.sort(compareValues);
  }

  as(kind: CollectionKind): Collection {
    if (kind === this.kind) return this;
    const elements = isOrdered(kind) ? this.inOrder() : this.elements;
    return isUnique(this.kind) ? Collection.ofDistinct(kind, elements) : Collection.of(kind, elements);
  }

  including(element: Element): Collection {
    if (!isUnique(this.kind))
      return new Collection(this.kind, this.elements.push(element), bulkWith(this.bulk, element));
    return this.has(element)
      ? this
      : new Collection(
          this.kind,
          this.elements.push(element),
          bulkWith(this.bulk, element),
          this.counts.set(element, 1),
        );
  }

  filter(keep: (element: Element, index: number) => boolean): Collection {
    return Collection.ofDistinct(this.kind, this.elements.toArray().filter(keep));
  }

  equals(other: unknown): boolean {
    if (!(other instanceof Collection) || other.kind !== this.kind || other.size !== this.size) return false;
    spend(this.size);
    return isOrdered(this.kind) ? this.elements.equals(other.elements) : this.counts.equals(other.counts);
  }

  hashCode(): number {
    spend(this.size);
    if (isOrdered(this.kind)) return this.elements.hashCode();
    return this.elements.reduce((sum: number, element) => (sum + scramble(hash(element))) | 0, 0);
  }
}

/** The elements, with those of nested collections in their place, to any depth. */
export function flattened(elements: Iterable<Element>, ordered: boolean, into: Element[] = []): Element[] {
  for (const element of elements) {
    if (element instanceof Collection) {
      spend(element.size);
      noteAllocation(element.size * BYTES_OF_AN_ELEMENT);
      flattened(ordered ? element.inOrder() : element.elements, ordered, into);
    } else into.push(element);
  }
  return into;
}
