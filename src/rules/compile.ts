import { type Diagnostic, isError } from '../diagnostics/diagnostic.js';
import { throwIfErrors } from '../diagnostics/error.js';
import { type LimitValues, resolveLimits, withinStack, withLimits } from '../diagnostics/limits.js';
import { metamodelOf, parseModelType } from '../model/define.js';
import type { Model, ModelDefinition } from '../model/definition.js';
import { checkProgram } from '../typecheck/check.js';
import type { CompileOptions, RuleSet, RulesInput } from './api.js';
import { CompiledRules } from './rule-set.js';
import { parseAll } from './sources.js';

/** By file, in the order in which files first have one, and then by place. */
function inReadingOrder(diagnostics: readonly Diagnostic[]): Diagnostic[] {
  const files = [...new Set(diagnostics.map(({ file }) => file))];
  const once = new Map(
    diagnostics.map((each) => [JSON.stringify([each.file, each.line, each.column, each.message]), each]),
  );
  return [...once.values()].sort(
    (a, b) =>
      files.indexOf(a.file) - files.indexOf(b.file) ||
      (a.line ?? 0) - (b.line ?? 0) ||
      (a.column ?? 0) - (b.column ?? 0),
  );
}

/**
 * Parses rules and checks their types against a model.
 * @throws OclError that lists every error in the rules.
 */
export function compile(model: Model | ModelDefinition, rules: RulesInput, options: CompileOptions = {}): RuleSet {
  const limits = resolveLimits(options.limits);
  return withLimits(limits, () => withinStack(() => compileWithin(limits, model, rules, options)));
}

function compileWithin(
  limits: LimitValues,
  model: Model | ModelDefinition,
  rules: RulesInput,
  options: CompileOptions,
) {
  const metamodel = metamodelOf(model);
  const parameters = new Map(
    Object.entries(options.parameters ?? {}).map(([name, type]) => [name, parseModelType(type, metamodel)]),
  );
  const found: Diagnostic[] = [];
  const program = checkProgram(parseAll(rules, options, found), { model: metamodel, parameters }, found);
  const diagnostics = inReadingOrder(found);
  throwIfErrors(diagnostics);
  return new CompiledRules(
    program,
    diagnostics.filter((diagnostic) => !isError(diagnostic)),
    undefined,
    limits,
  );
}
