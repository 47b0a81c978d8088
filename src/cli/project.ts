import { fail } from '../diagnostics/error.js';
import { loadWorkspace, type Workspace } from '../input/workspace.js';
import { resolveModel } from '../model/define.js';
import type { Objects, RuleSet } from '../rules/api.js';
import { compile } from '../rules/compile.js';
import { type Files, hasData } from './operands.js';
import { type DataFlags, readingOf } from './options/data.js';
import type { Parameters } from './options/parameters.js';
import { printDiagnostics } from './output.js';
import { showProgress } from './progress/progress.js';
import { readRulesFiles } from './rules-files.js';

/** A model with the rules that its file embeds. */
export type DeclaredModel = Pick<Workspace, 'model' | 'rules'>;

export interface Project {
  readonly ruleSet: RuleSet;
  readonly objects: Objects;
  readonly locate: Workspace['locate'];
}

/** Reads a model and its data, and prints the warnings about them. */
export function loadFiles(model: string | undefined, flags: DataFlags): Workspace {
  const workspace = loadWorkspace({ model, data: flags.data ?? [], reading: readingOf(flags), onStep: showProgress });
  if (workspace.warnings) printDiagnostics(workspace.warnings);
  return workspace;
}

/** Reads rules files at once, and gives the step that compiles them with those that a model embeds. */
export function prepareRules(
  paths: readonly string[],
  flags: DataFlags | undefined,
  parameters: Parameters | undefined,
) {
  const { files, readImport } = readRulesFiles(paths, flags);
  return ({ model, rules = [] }: DeclaredModel): RuleSet =>
    compile(model, [rules, files], { parameters: parameters?.types, readImport });
}

/** Reads the files of a command line and compiles the rules. Rules are read first: data may take long. */
export function loadProject(files: Files, flags: DataFlags, parameters: Parameters): Project {
  const compileFor = prepareRules(files.rules, flags, parameters);
  const workspace: Workspace = hasData(files.model, flags.data ?? [])
    ? loadFiles(files.model, flags)
    : { model: resolveModel({ classes: {} }), objects: {} };
  return { ruleSet: compileFor(workspace), objects: workspace.objects, locate: workspace.locate };
}

/** The model for a database, with the rules that it embeds. One that is inferred would know nothing of the tables. */
export function loadDeclared(file: string): DeclaredModel {
  const { model, rules } = loadFiles(file, {});
  return model.inferred
    ? fail(`'${file}' holds data, but declares no classes`, 'give a model file; or none, and --db to use its schema')
    : { model, rules };
}
