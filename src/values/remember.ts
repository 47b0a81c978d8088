interface Cache<Key, Entry> {
  get(key: Key): Entry | undefined;
  set(key: Key, entry: Entry): unknown;
}

/** The entry under the key, which is made the first time. */
export function remember<Key, Entry>(cache: Cache<Key, Entry>, key: Key, make: () => NoInfer<Entry>): Entry {
  let entry = cache.get(key);
  if (entry === undefined) {
    entry = make();
    cache.set(key, entry);
  }
  return entry;
}

/** A function that runs `make` when it is first called, and gives that result ever after. */
export function lazily<Result>(make: () => Result): () => Result {
  let made: { result: Result } | undefined;
  return () => {
    made ??= { result: make() };
    return made.result;
  };
}
