import { createRequire } from 'node:module';
import type * as Re2js from 're2js';

let loaded: typeof Re2js | undefined;

/** Stands in for re2js in the command's bundle: it is large, and only rules that use `matches` need it. */
export const RE2JS = new Proxy(
  {},
  {
    get(_target, member) {
      loaded ??= createRequire(import.meta.url)('re2js') as typeof Re2js;
      return Reflect.get(loaded.RE2JS, member);
    },
  },
);
