import { createHash } from 'node:crypto';
import { snakeCase } from '../model/names.js';

/** Lists the installed rules by `name`. PostgreSQL's triggers look for their own row in it. */
export const REGISTRY = 'ocl_check_rules';

/** With the longest suffix, this stays within PostgreSQL's 63 bytes. */
const LONGEST_WORDS = 36;

export const digestOf = (text: string): string => createHash('sha256').update(text).digest('hex');

/** How the name of everything that is made for a rule starts. The rule's own name is the last to be cut. */
export function stemOf(ruleName: string): string {
  const words = ruleName
    .split('::')
    .map((part) => snakeCase(part.normalize('NFKD').replace(/[^\x20-\x7e]/g, '')).replace(/\W+/g, '_'));
  const own = (words.pop() ?? '').slice(0, LONGEST_WORDS);
  const context = words.join('_').slice(0, Math.max(0, LONGEST_WORDS - own.length - 1));
  return ['ocl_check', context, own, digestOf(ruleName).slice(0, 8)].filter(Boolean).join('_');
}

/**
 * A trigger refuses a write with `Order::HasLines is violated by Order#7: the rule's message`. The object is left out
 * where there is none or the database can't say, and the message where the rule has none.
 */
export const refusalOf = (ruleName: string): string => `${ruleName} is violated`;
