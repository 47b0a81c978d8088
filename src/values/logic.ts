import { invalid, type Truth } from './value.js';

/** The four-valued `and` (decided by false) or `or` (decided by true). Undecided, invalid outweighs null. */
const junction =
  (deciding: boolean) =>
  (left: Truth, right: Truth): Truth => {
    if (left === deciding || right === deciding) return deciding;
    if (left === invalid || right === invalid) return invalid;
    return left === null || right === null ? null : !deciding;
  };

export const and = junction(false);
export const or = junction(true);

export const not = (value: Truth): Truth => (typeof value === 'boolean' ? !value : value);

/** `and` or `or` over many, asking for no more of them than it needs. */
export function combine<Item>(operator: 'and' | 'or', items: Iterable<Item>, truthOf: (item: Item) => Truth): Truth {
  const deciding = operator === 'or';
  let result: Truth = !deciding;
  for (const item of items) {
    result = (deciding ? or : and)(result, truthOf(item));
    if (result === deciding) break;
  }
  return result;
}
