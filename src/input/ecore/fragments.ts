// The part of a reference after `#`: an id, or a path such as `//@orders.0/@lines[sku='A']` or `//Order/total`.

import { groupBy } from '../../values/groups.js';
import { remember } from '../../values/remember.js';
import type { XmlElement } from './xml.js';

/** A file of XMI. */
export interface Resource {
  readonly file: string;
  /** The outermost element, and those that are objects: itself, or its children if it is `xmi:XMI`. */
  readonly root: XmlElement;
  readonly roots: readonly XmlElement[];
  /** By `xmi:id`. */
  readonly identified: ReadonlyMap<string, XmlElement>;
}

/** An element's value of a key attribute, as text. Undefined stands for null. */
export type KeyReader = (element: XmlElement, attribute: string) => string | undefined;

export function decodeUri(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    // A `%` that starts no escape stands for itself.
    return text;
  }
}

const groupings = new WeakMap<XmlElement, Map<string, Map<string | undefined, XmlElement[]>>>();

/** Grouping once keeps many references into one long list from costing its length each. */
function childrenBy(parent: XmlElement, grouping: string, keyOf: (child: XmlElement) => string | undefined) {
  return remember(
    remember(groupings, parent, () => new Map()),
    grouping,
    () => groupBy(parent.children, keyOf),
  );
}

function keyedChild(parent: XmlElement, feature: string, predicate: string, keyOf: KeyReader): XmlElement | undefined {
  const keys = [...predicate.matchAll(/([^=,]+)=(?:'([^']*)'|"([^"]*)"|null)(?:,|$)/gy)];
  if (keys.map(([whole]) => whole).join('') !== predicate) return undefined;
  const names = keys.map(([, name = '']) => name);
  const wanted = keys.map(([, , single, double]) => single ?? double).map((value) => value && decodeUri(value));
  const groups = childrenBy(parent, `${feature}[${names}]`, (child) =>
    child.name === feature ? JSON.stringify(names.map((name) => keyOf(child, name))) : undefined,
  );
  return groups.get(JSON.stringify(wanted))?.[0];
}

function childAt(parent: XmlElement, segment: string, keyOf: KeyReader): XmlElement | undefined {
  if (!segment.startsWith('@')) {
    const named = childrenBy(parent, 'name', ({ attributes }) => attributes.name);
    const [, name = '', count] = /^(.*)\.(\d+)$/s.exec(segment) ?? [];
    return named.get(decodeUri(segment))?.[0] ?? (count ? named.get(decodeUri(name))?.[Number(count)] : undefined);
  }
  const [, feature = '', index, predicate] = /^@([^.[]+)(?:\.(\d+)|\[(.*)\])?$/s.exec(segment) ?? [];
  if (predicate !== undefined) return keyedChild(parent, feature, predicate, keyOf);
  const children = childrenBy(parent, 'feature', ({ name }) => name).get(feature);
  return index === undefined && children?.length !== 1 ? undefined : children?.[Number(index ?? 0)];
}

/** The element that a path or an `xmi:id` names. */
export function elementAt(resource: Resource, fragment: string, keyOf: KeyReader): XmlElement | undefined {
  // Some editors add a description between question marks.
  const bare = fragment.replace(/\?[^?]*\?$/, '');
  if (!bare.startsWith('/')) return resource.identified.get(bare) ?? resource.identified.get(decodeUri(bare));
  const [, first = '', ...segments] = bare.split('/');
  let element = /^\d*$/.test(first) ? resource.roots[Number(first)] : undefined;
  for (const segment of segments) element &&= childAt(element, segment, keyOf);
  return element;
}
