// What the adapters of all ORMs share.
import { defineModel } from '../model/define.js';
import type { Model, ModelDefinition } from '../model/definition.js';
import type { RuleSet, RulesInput } from '../rules/api.js';
import { compile } from '../rules/compile.js';
import type { CreateGuardOptions, OrmGuardOptions } from './api.js';
import { StartedGuard } from './guard.js';

export type { TrackedConnection } from './connection.js';
export { type Defaults, UNKNOWN } from './forms/drafter.js';
export type { StartedGuard };

export async function startGuard(
  definition: ModelDefinition,
  input: RulesInput,
  options: OrmGuardOptions,
  database: Pick<CreateGuardOptions, 'dialect' | 'send' | 'sqlite'>,
): Promise<{ model: Model; rules: RuleSet; guard: StartedGuard }> {
  const model = defineModel(definition);
  const rules = compile(model, input, { ...options, parameters: options.parameterTypes });
  return { model, rules, guard: await StartedGuard.start(rules, { ...options, ...database }) };
}
