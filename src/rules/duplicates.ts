import { type Diagnostic, errorAt } from '../diagnostics/diagnostic.js';
import { fail, OclError } from '../diagnostics/error.js';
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

/** Which objects are compared, as for `uniqueTogether`. */
export type DuplicateOptions = Pick<UniqueOptions, 'where' | 'nullsEqual'>;

/** What a search for duplicates came to. */
export interface DuplicateSearch {
  readonly class: string;
  /** How many objects the class has. */
  readonly checked: number;
  readonly groups: DuplicateGroup[];
  readonly warnings: readonly Diagnostic[];
}

const FILE = 'duplicates';
const [BEFORE_CLASS, BEFORE_COLON] = ['context ', ' unique'];

/** The `unique` rule that `Class: key, key` abbreviates, and a way to point its diagnostics at what was typed. */
export function clauseFor(typed: string): {
  clause: RulesInput;
  asTyped(diagnostic: Diagnostic): Diagnostic;
  failAsTyped(error: unknown): never;
} {
  const [, head, tail] = /^(\s*[^:\s][^:]*)(:(?!:).*\S.*)$/s.exec(typed) ?? [];
  if (!head || !tail)
    fail(`'${typed}' does not name a class and its keys`, "write it like 'Customer: email.toLowerCase(), country'");
  const text = BEFORE_CLASS + head + BEFORE_COLON + tail;
  const lineStarts = [0, ...Array.from(text.matchAll(/\r\n?|\n/g), (end) => end.index + end[0].length)];

  const typedOffset = (offset: number): number => {
    const fromClass = Math.max(0, offset - BEFORE_CLASS.length);
    return fromClass <= head.length ? fromClass : Math.max(head.length, fromClass - BEFORE_COLON.length);
  };

  function asTyped(diagnostic: Diagnostic): Diagnostic {
    const { line, column = 1, length = 1, message, hint, severity } = diagnostic;
    if (line === undefined) return diagnostic;
    const start = (lineStarts[line - 1] ?? 0) + column - 1;
    const span = { source: { file: FILE, text: typed }, start: typedOffset(start), end: typedOffset(start + length) };
    return { ...errorAt(span, message, hint), severity };
  }

  function failAsTyped(error: unknown): never {
    throw error instanceof OclError ? new OclError(error.diagnostics.map(asTyped)) : error;
  }

  return { clause: { file: FILE, text }, asTyped, failAsTyped };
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

function search(model: Model | ModelDefinition, clause: RulesInput, input: Input): DuplicateSearch {
  const rules = CompiledRules.of(compile(model, clause));
  const rule = uniqueRuleOf(rules);
  const run = rules.open(input, {});
  const groups = rules.runnerFor(rule).groupsOf(rule)(run) ?? [];
  return {
    class: rule.context.name,
    checked: run.store.population.extent(rule.context).length,
    groups: Array.from(groups, ({ key, members }) => duplicateGroup(rule, key, members)),
    warnings: rules.warnings,
  };
}

/** The groups of objects that have the same keys, which may lead through references. */
export function findDuplicates(
  model: Model | ModelDefinition,
  className: string,
  keys: Keys,
  objects: Objects,
  options: DuplicateOptions = {},
): DuplicateGroup[] {
  return search(model, uniqueTogether(className, keys, options), { objects }).groups;
}

export function findDuplicatesByClause(model: Model, objects: Objects, typed: string): DuplicateSearch {
  const { clause, asTyped, failAsTyped } = clauseFor(typed);
  try {
    const found = search(model, clause, { objects, isComplete: true });
    return { ...found, warnings: found.warnings.map(asTyped) };
  } catch (error) {
    return failAsTyped(error);
  }
}
