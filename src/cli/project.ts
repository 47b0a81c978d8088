import { fail } from '../diagnostics/error.js';
import { loadWorkspace } from '../input/workspace.js';
import { defineModel } from '../model/define.js';
import type { Metamodel } from '../model/metamodel.js';
import type { Objects, RuleSet } from '../rules/api.js';
import { compile } from '../rules/compile.js';
import { type Files, hasData } from './operands.js';
import type { Parameters } from './parameters.js';
import { showProgress } from './progress/progress.js';
import { readRulesFiles } from './rules-files.js';

export interface Project {
  readonly ruleSet: RuleSet;
  readonly objects: Objects;
}

/** Reads the files of a command line and compiles the rules. Rules are read first: data may take long. */
export function loadProject(files: Files, data: readonly string[], parameters: Parameters): Project {
  const { files: rulesFiles, readImport } = readRulesFiles(files.rules);
  const { model, objects } = hasData(files.model, data)
    ? loadWorkspace({ model: files.model, data, onStep: showProgress })
    : { model: defineModel({ classes: {} }), objects: {} };
  return { ruleSet: compile(model, rulesFiles, { parameters: parameters.types, readImport }), objects };
}

/** The model for a database. One that is inferred from data would know nothing of the tables. */
export function loadDeclaredModel(file: string): Metamodel {
  const { model } = loadWorkspace({ model: file, data: [], onStep: showProgress });
  return model.inferred
    ? fail(`'${file}' holds data, but declares no classes`, 'give a model file; or none, and --db to use its schema')
    : model;
}
