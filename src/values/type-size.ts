import { limitExceeded, limitOf } from '../diagnostics/limits.js';
import type { Span } from '../diagnostics/span.js';
import type { Type } from '../model/types.js';
import { remember } from './remember.js';

const sizes = new WeakMap<Type, number>();

function sizeOf(type: Type): number {
  if (type.kind !== 'collection' && type.kind !== 'tuple') return 1;
  const parts = type.kind === 'tuple' ? [...type.parts.values()] : [type.element];
  return remember(sizes, type, () => parts.reduce((sum, part) => sum + sizeOf(part), 1));
}

/** Each `let b = Tuple{x = a, y = a}` doubles a type, so a short rule could have one that is endless to compare. */
export function admitType(type: Type, span: Span): void {
  const most = limitOf('nesting') ** 2;
  if (sizeOf(type) > most) limitExceeded('nesting', `the type of this has more than ${most} parts`, span);
}
