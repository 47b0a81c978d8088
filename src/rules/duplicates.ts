import { fail } from '../diagnostics/error.js';
import { keyDescriber } from '../memory/explain/repeats.js';
import type { Input } from '../memory/store/population.js';
import { labelOf, referenceTo } from '../memory/violations.js';
import type { Model, ModelDefinition } from '../model/definition.js';
import type { UniqueRule } from '../typecheck/program.js';
import type { Instance } from '../values/instance.js';
import type { Element } from '../values/value.js';
import type { DuplicateGroup, Objects, RulesInput } from './api.js';
import { type Keys, type UniqueOptions, uniqueTogether } from './builders.js';
import { compile } from './compile.js';
import { toPlain } from './plain-values.js';
import { CompiledRules } from './rule-set.js';

export type DuplicateOptions = Pick<UniqueOptions, 'where' | 'nullsEqual'>;

/** `Class: key, key` as the `unique` rule that it abbreviates. */
export function clauseFor(text: string): RulesInput {
  const [, className, keys] = /^\s*([^:\s][^:]*?)\s*:(?!:)(.*\S.*)$/s.exec(text) ?? [];
  if (!keys)
    fail(`'${text}' does not name a class and its keys`, "write it like 'Customer: email.toLowerCase(), country'");
  return { file: 'duplicates', text: `context ${className} unique:${keys}` };
}

export function uniqueRuleOf({ program }: CompiledRules): UniqueRule {
  const [rule, ...others] = program.rules;
  return rule?.kind === 'unique' && others.length === 0
    ? rule
    : fail('expected one class and its keys, and no other rule');
}

export function duplicateGroup(
  rule: UniqueRule,
  key: readonly Element[],
  members: readonly Instance[],
): DuplicateGroup {
  const describe = (member: Instance) => {
    const label = labelOf(member);
    return { ...referenceTo(member), ...(label === undefined ? {} : { label }), object: member.object };
  };
  return { key: key.map(toPlain), description: keyDescriber(rule.keys)(key), members: members.map(describe) };
}

function search(model: Model | ModelDefinition, clause: RulesInput, input: Input): DuplicateGroup[] {
  const rules = CompiledRules.of(compile(model, clause));
  const rule = uniqueRuleOf(rules);
  const groups = rules.runnerFor(rule).groupsOf(rule)(rules.open(input, {})) ?? [];
  return Array.from(groups, ({ key, members }) => duplicateGroup(rule, key, members));
}

/** The groups of objects that have the same keys, which may lead through references. */
export function findDuplicates(
  model: Model | ModelDefinition,
  className: string,
  keys: Keys,
  objects: Objects,
  options: DuplicateOptions = {},
): DuplicateGroup[] {
  return search(model, uniqueTogether(className, keys, options), { objects });
}

export const findDuplicatesByClause = (model: Model, objects: Objects, text: string): DuplicateGroup[] =>
  search(model, clauseFor(text), { objects, isComplete: true });
