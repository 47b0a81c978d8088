import type { Diagnostic } from '../diagnostics/diagnostic.js';
import { fail } from '../diagnostics/error.js';
import type { Locator } from '../memory/violations.js';
import { resolveModel } from '../model/define.js';
import type { Metamodel } from '../model/metamodel.js';
import type { RulesFile } from '../rules/api.js';
import { loadDeclaredData } from './declared-data.js';
import { isEcoreFile, loadEcoreWorkspace } from './ecore/index.js';
import { loadInferredData } from './inferred-data.js';
import { type Input, isParsed, readInputs } from './inputs.js';
import { declaresClasses, type Loaded } from './listings.js';
import { locatorFor } from './locator.js';
import { isPrismaSchema, readPrismaModel } from './prisma/index.js';
import type { Reading } from './reading.js';

export interface Workspace {
  readonly model: Metamodel;
  /** By exact class name, with each value under its property's key. */
  readonly objects: Record<string, object[]>;
  /** Where an object was read. It is asked only about objects that are reported, so it may start slowly. */
  readonly locate?: Locator;
  /** The OCL that the model file embeds. */
  readonly rules?: readonly RulesFile[];
  /** What the user should know about the model, such as a constraint in it that cannot be checked. */
  readonly warnings?: readonly Diagnostic[];
}

export interface WorkspaceRequest {
  readonly model?: string;
  readonly data: readonly string[];
  readonly reading?: Reading;
  /** Told of each step that may take long, in words for a person. */
  readonly onStep?: (step: string, bytesToRead?: number) => void;
}

function workspaceOf({ model, lists }: Loaded): Workspace {
  const objects: Workspace['objects'] = Object.create(null);
  for (const { modelClass, objects: list } of lists) {
    const { name } = modelClass;
    objects[name] = objects[name]?.concat(list) ?? (list as object[]);
  }
  return { model, objects, locate: locatorFor(lists.map(({ document }) => document)) };
}

/** The model that one of the files declares, or that of a schema in another language. */
function declaredModel(inputs: readonly Input[], schema: string | undefined): Metamodel | undefined {
  const declarations = inputs.filter(isParsed).filter(declaresClasses);
  const [first, second] = [...(schema ? [schema] : []), ...declarations.map(({ source }) => source.file)];
  if (second !== undefined) {
    fail(
      `both '${first}' and '${second}' declare classes`,
      'keep the classes in one file, and only objects in the others',
    );
  }
  if (schema) return resolveModel(readPrismaModel(schema));
  const [declaration] = declarations;
  return declaration && resolveModel(declaration.content, { locate: declaration.spanAt });
}

/** Reads a model and its data. If no file declares classes, the model is inferred from all the files together. */
export function loadWorkspace(request: WorkspaceRequest): Workspace {
  const { model: modelFile, data, reading = {}, onStep } = request;
  if (modelFile === undefined && data.length === 0)
    fail('there is no model and no data', 'name a model file or a file of objects');
  if ([modelFile ?? '', ...data].some(isEcoreFile)) return loadEcoreWorkspace(request);
  const schema = modelFile !== undefined && isPrismaSchema(modelFile) ? modelFile : undefined;
  const paths = modelFile === undefined || schema ? data : [modelFile, ...data];
  const inputs = readInputs(paths, reading, (file, bytes) => onStep?.(`Reading ${file}`, bytes));
  const model = declaredModel(inputs, schema);
  onStep?.(model ? 'Matching the data to the model' : 'Inferring the model');
  return workspaceOf(model ? loadDeclaredData(model, inputs, reading) : loadInferredData(inputs, reading));
}
