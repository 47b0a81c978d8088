import { fail } from '../../diagnostics/error.js';
import { closest, suggest } from '../../diagnostics/suggest.js';
import type { RuleInfo } from '../../rules/api.js';

type Named = Pick<RuleInfo, 'name'>;

/** `*` is any text and `?` one character. Only the last `*` is ever retried, so no glob takes exponential time. */
export function matchesGlob(glob: string, name: string): boolean {
  const pattern = [...glob];
  const text = [...name];
  let [patternAt, textAt] = [0, 0];
  let retry: { patternAt: number; textAt: number } | undefined;
  while (textAt < text.length) {
    if (pattern[patternAt] === '*') retry = { patternAt: ++patternAt, textAt };
    else if (pattern[patternAt] === '?' || pattern[patternAt] === text[textAt])
      [patternAt, textAt] = [patternAt + 1, textAt + 1];
    else if (retry) [patternAt, textAt] = [retry.patternAt, ++retry.textAt];
    else return false;
  }
  return pattern.slice(patternAt).every((character) => character === '*');
}

const shortName = ({ name }: Named): string => name.slice(name.indexOf('::') + 2);

/** The full names of the rules that the globs of `--rule` pick. A glob that picks none is a mistake. */
function selectRules(rules: readonly Named[], globs: readonly string[]): Set<string> {
  return new Set(
    globs.flatMap((glob) => {
      const picked = rules.filter((rule) => matchesGlob(glob, rule.name) || matchesGlob(glob, shortName(rule)));
      if (picked.length > 0) return picked.map(({ name }) => name);
      const shortNames = rules.map(shortName);
      const candidates = closest(glob, shortNames) ? shortNames : rules.map(({ name }) => name);
      return fail(`--rule '${glob}' matches no rule`, suggest(glob, candidates));
    }),
  );
}

/** Accepts the full names of the rules that `--rule` picks, and all without it. */
export function ruleFilter(rules: readonly Named[], globs: readonly string[] | undefined): (name: string) => boolean {
  const selected = globs && selectRules(rules, globs);
  return (name) => selected?.has(name) ?? true;
}
