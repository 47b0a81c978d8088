import type { DisjointCheck, UniqueCheck } from '../../plan/checks.js';
import type { Instance } from '../../values/instance.js';
import { printBriefly } from '../../values/print.js';
import type { Element } from '../../values/value.js';
import type { Range } from '../overlaps.js';
import { keyDescriber } from './keys.js';
import { listing, MOST_NAMED, nameOf, nameOfSharer } from './names.js';
import type { Reason, Site } from './site.js';

export interface Booked extends Range {
  readonly subject: Instance;
}

/** For a group, given its key, its first few members and its size: the key as text, and the reason for any member. */
export function groupExplainer<Subject>({ keys }: UniqueCheck, site: Site<Subject>) {
  const describeKey = keyDescriber(keys);
  const paths = site.pathsIn(...keys);
  return (values: readonly Element[], first: readonly Instance[], size: number) => {
    const key = describeKey(values);
    const names = first.slice(0, MOST_NAMED + 1).map((member) => nameOfSharer(member, values));
    const reasonNaming = (others: readonly string[], related: readonly Instance[]): Reason => ({
      text: `shares ${key} with ${listing(others, size - 1)}`,
      paths,
      related,
    });
    let forTheRest: Reason | undefined;
    const reasonFor = (member: Instance): Reason => {
      const own = first.indexOf(member);
      if (own >= 0) return reasonNaming(names.toSpliced(own, 1), first.toSpliced(own, 1));
      forTheRest ??= reasonNaming(names, first);
      return forTheRest;
    };
    return { key, reasonFor };
  };
}

export function overlapExplainer<Subject>({ keys, start, end }: DisjointCheck, site: Site<Subject>) {
  const describeKey = keyDescriber(keys);
  const paths = site.pathsIn(start, end, ...keys);
  const bound = (value: Element) =>
    value === null ? 'open' : printBriefly(value, start.type).replace(/^Date\w*\('(.*)'\)$/, '$1');
  const range = (booked: Range) => `${bound(booked.start)} .. ${bound(booked.end)}`;
  return (values: readonly Element[], booked: Booked, others: readonly Booked[]): Reason => {
    const names = others.slice(0, 2).map((other) => `${nameOf(other.subject)} (${range(other)})`);
    const text = `${range(booked)} overlaps ${listing(others.length > 2 ? [...names, 'more'] : names)}`;
    return {
      text: keys.length > 0 ? `${text} for ${describeKey(values)}` : text,
      paths,
      related: others.map(({ subject }) => subject),
    };
  };
}
