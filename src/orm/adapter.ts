// What the adapters of all ORMs share.

import { fail } from '../diagnostics/error.js';
import { defineModel } from '../model/define.js';
import type { Model, ModelDefinition } from '../model/definition.js';
import type { RuleSet, RulesInput } from '../rules/api.js';
import { compile } from '../rules/compile.js';
import type { OrmGuardOptions } from './api.js';
import { StartedGuard } from './guard.js';
import type { StartOptions } from './schema/start.js';

export type { TrackedConnection } from './connection.js';
export { type Defaults, UNKNOWN } from './forms/drafter.js';
export type { StartedGuard };

export async function startGuard(
  definition: ModelDefinition,
  input: RulesInput,
  options: OrmGuardOptions,
  database: Pick<StartOptions, 'dialect' | 'send' | 'sqlite' | 'timeZone'>,
): Promise<{ model: Model; rules: RuleSet; guard: StartedGuard }> {
  if (typeof input === 'string' && /^\S+\.ocl$/i.test(input))
    fail('guard takes the text of the rules, and not the name of their file', `pass readFileSync('${input}', 'utf8')`);
  const model = defineModel(definition);
  const rules = compile(model, input, { ...options, parameters: options.parameterTypes });
  return { model, rules, guard: await StartedGuard.start(rules, { ...options, ...database }) };
}
