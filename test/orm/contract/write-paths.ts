import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { brokenRules, failureOf } from './context.js';
import type { Store } from './schema.js';

export interface WritePath<Orm> {
  /** The row's first cell in the docs. */
  readonly name: string;
  /** How its second cell starts. */
  readonly checked: 'Yes' | 'No' | 'Each statement' | 'Refused';
  /** Each would break a rule. One that is checked statement by statement first makes a change that is fine. */
  readonly writes: readonly ((orm: Orm) => PromiseLike<unknown>)[];
}

export function itHasTheTableOf(page: string, paths: readonly WritePath<never>[]): void {
  it(`are those of ${page}`, () => {
    const text = readFileSync(new URL(`../../../${page}`, import.meta.url), 'utf8');
    const [, section] = /^## Write paths\n(.*?)^## /ms.exec(text);
    const rows = [...section.matchAll(/^\| (.*) \| (Yes|No|Each statement|Refused)\b.*\|$/gm)];
    expect(rows.map(([, name, checked]) => [name, checked])).toEqual(paths.map(({ name, checked }) => [name, checked]));
  });
}

/** `audit` tells whether the rules hold on what is stored. */
export async function tryWritePath<Orm>(
  { checked, writes }: WritePath<Orm>,
  orm: Orm,
  store: Store,
  audit: () => Promise<boolean>,
) {
  for (const write of writes) {
    await store.reset();
    const before = JSON.stringify(await store.everything());
    const error = await failureOf(write(orm));
    const outcome = {
      error: error?.name === 'OclError' ? 'refused' : brokenRules(error).length > 0 ? 'violation' : 'none',
      isChanged: JSON.stringify(await store.everything()) !== before,
    };
    expect(outcome, String(write)).toEqual(OUTCOMES[checked]);
    if (outcome.isChanged) expect(await audit(), String(write)).toBe(checked !== 'No');
  }
}

const OUTCOMES = {
  Yes: { error: 'violation', isChanged: false },
  'Each statement': { error: 'violation', isChanged: true },
  Refused: { error: 'refused', isChanged: false },
  No: { error: 'none', isChanged: true },
};
