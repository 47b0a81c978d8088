/** Hints for names that people bring along from other languages. */
export const FOREIGN_NAMES: ReadonlyMap<string, string> = new Map([
  ['length', 'use ->size() on a collection, and .size() on a string'],
  ['this', "the object is called 'self'"],
  ['undefined', "write 'null'"],
]);

export const FOREIGN_OPERATIONS: ReadonlyMap<string, string> = new Map([
  ['filter', 'write ->select(…)'],
  ['map', 'write ->collect(…)'],
  ['every', 'write ->forAll(…)'],
  ['all', 'write ->forAll(…)'],
  ['some', 'write ->exists(…)'],
  ['find', 'write ->any(…)'],
  ['reduce', 'write ->iterate(x; total : Integer = 0 | …)'],
  ['distinct', 'write ->asSet()'],
  ['length', 'use ->size() on a collection, and .size() on a string'],
  ['avg', 'divide ->sum() by ->size()'],
  ['isDefined', 'compare with null: x <> null'],
  ['isUndefined', 'write oclIsUndefined()'],
  ['now', 'write DateTime.now()'],
  ['today', 'write Date.today()'],
]);
