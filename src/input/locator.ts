import type { Locator } from '../memory/violations.js';
import type { Document } from './document.js';

/** Finds objects in the text of their files when it is asked to, so that a run without violations pays nothing. */
export function locatorFor(documents: readonly Document[]): Locator {
  const found = new Map<object, ReturnType<Locator>>();
  let searched: ReadonlySet<object> | undefined;
  return (object, among = new Set([object])) => {
    if (among !== searched) {
      searched = among;
      // The documents of one YAML file share their search.
      const searches = new Map(documents.map(({ linesOf, source }) => [linesOf, source.file]));
      for (const [linesOf, file] of searches) {
        for (const [each, line] of linesOf(among)) found.set(each, { file, line });
      }
    }
    return found.get(object);
  };
}
