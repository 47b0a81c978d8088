import { widened } from '../values/runtime-type.js';
import { denoted } from './any.js';
import { operation } from './operation.js';
import { element, typeLiteral } from './signatures.js';

/** No rule can name this: the type checker puts it wherever a number meets a Real. */
export const widen = operation({
  name: 'conversion to Real',
  notation: 'function',
  operands: [element, typeLiteral],
  result: { label: 'Type', of: (_, type) => denoted(type) },
  doc: 'The value with each number as the nearest double.',
  examples: [],
  evaluate: (value, { type }) => widened(value, type),
});
