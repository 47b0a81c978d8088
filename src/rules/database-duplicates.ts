import { referenceTo } from '../memory/violations.js';
import type { Model, ModelDefinition } from '../model/definition.js';
import type { Database } from '../sql/audit/audit.js';
import { duplicatesInDatabase } from '../sql/audit/questions.js';
import type { DatabaseTarget } from '../sql/drivers/index.js';
import { type Keys, uniqueTogether } from './builders.js';
import { compile } from './compile.js';
import { inSnapshot } from './database.js';
import { clauseFor, type DuplicateOptions, type DuplicateSearch, duplicateGroup, uniqueRuleOf } from './duplicates.js';
import { toPlainWith } from './plain-values.js';
import { CompiledRules } from './rule-set.js';
import type { DatabaseOptions, DuplicateRows } from './sql-api.js';

async function search(rules: CompiledRules, database: Database): Promise<DuplicateSearch> {
  const rule = uniqueRuleOf(rules);
  const { checked, groups } = await duplicatesInDatabase(rule, database, { parameters: new Map() });
  return {
    class: rule.context.name,
    checked,
    groups: groups.map(({ key, members }) => ({
      ...duplicateGroup(rule, key, members),
      key: key.map((part) => toPlainWith(part, referenceTo)),
    })),
    warnings: rules.warnings,
  };
}

/** Like `findDuplicates`, but the database finds the groups. */
export async function findDuplicateRows(
  model: Model | ModelDefinition,
  className: string,
  keys: Keys,
  database: DatabaseTarget,
  options: DuplicateOptions & DatabaseOptions = {},
): Promise<DuplicateRows[]> {
  const { where, nullsEqual } = options;
  const rules = CompiledRules.of(compile(model, uniqueTogether(className, keys, { where, nullsEqual })));
  const { groups } = await inSnapshot(database, rules.program.globals.model, options, (open) => search(rules, open));
  return groups.map((group) => ({ ...group, members: group.members.map(({ object: _object, ...member }) => member) }));
}

export async function findDuplicateRowsByClause(
  model: Model,
  database: Database,
  typed: string,
): Promise<DuplicateSearch> {
  const { clause, asTyped, failAsTyped } = clauseFor(typed);
  try {
    const found = await search(CompiledRules.of(compile(model, clause)), database);
    return { ...found, warnings: found.warnings.map(asTyped) };
  } catch (error) {
    return failAsTyped(error);
  }
}
