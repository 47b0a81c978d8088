export type { Diagnostic, Severity } from './diagnostics/diagnostic.js';
export { OclError } from './diagnostics/error.js';
export type { Limits } from './diagnostics/limits.js';
export type { Id, ObjectReference, Outcome, Report, RuleResult, Violation } from './memory/report.js';
export { defineModel } from './model/define.js';
export type { ClassDefinition, Model, ModelDefinition, PropertyDefinition } from './model/definition.js';
export { type InferOptions, inferModel } from './model/inference/index.js';
export type {
  CallOptions,
  CheckOptions,
  CompileOptions,
  DuplicateGroup,
  EvaluateOptions,
  Objects,
  RuleInfo,
  RuleSet,
  RulesFile,
  RulesInput,
  RunOptions,
  ValidateOptions,
} from './rules/api.js';
export { ValidationError } from './rules/api.js';
export type { NoDuplicatesOptions, NoOverlapOptions, RuleOptions, UniqueOptions } from './rules/builders.js';
export { acyclic, checkConstraint, noDuplicates, noOverlap, uniqueTogether } from './rules/builders.js';
export { compile } from './rules/compile.js';
export { type DuplicateOptions, findDuplicates } from './rules/duplicates.js';
export type { StandardSchema } from './rules/standard-schema.js';
export type { WatchChanges, WatchDifference, WatchedViolation, Watcher, WatchOptions } from './rules/watch-api.js';
export { invalid } from './values/value.js';
