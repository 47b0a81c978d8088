import { expect } from 'vitest';

export const verdictOf = ({ rule, class: name, id, outcome }) => JSON.stringify([rule, name, id, outcome]);

const subjectOf = ({ rule, class: name, id }) => JSON.stringify([rule, name, id]);

/** Applies changes, and demands that a preview says the same, leaves no trace, and accounts for the new violations. */
export function applyWithPreview(watcher, changes, show = verdictOf) {
  const before = watcher.violations;
  const foreseen = watcher.preview(changes);
  expect(watcher.violations).toBe(before);
  const { appeared, disappeared, updated } = watcher.apply(changes);
  const shown = (lists) => lists.map((list) => list.map(show));
  expect(shown([foreseen.appeared, foreseen.disappeared, foreseen.updated])).toEqual(
    shown([appeared, disappeared, updated]),
  );
  const kept = before.filter((each) => !disappeared.includes(each));
  expect([...kept, ...appeared].map(subjectOf).sort()).toEqual(watcher.violations.map(subjectOf).sort());
}

export function expectAsFullCheck(watcher, rules, objects, show = verdictOf) {
  const { ok, violations } = rules.check(objects, { structure: 'all' });
  expect(watcher.violations.map(show).sort()).toEqual(violations.map(show).sort());
  expect(watcher.ok).toBe(ok);
}
