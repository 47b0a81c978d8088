import { fail } from '../diagnostics/error.js';
import type { Model, ModelDefinition } from './definition.js';
import type { Enumeration, Metamodel } from './metamodel.js';
import { type Locator, Problems } from './problems.js';
import { resolveColumns, resolveLink } from './resolve/columns.js';
import { resolveContainer } from './resolve/containers.js';
import { DraftClass } from './resolve/draft.js';
import { resolveHierarchy } from './resolve/hierarchy.js';
import { resolveIds } from './resolve/ids.js';
import { resolveOpposite } from './resolve/opposites.js';
import { checkInheritedClashes, resolveProperties } from './resolve/properties.js';
import { resolveTable } from './resolve/tables.js';
import { isRecord, readDefinition } from './shape.js';
import { BUILT_IN_PREFIX, type DeclaredType, readType, type TypeScope } from './type-text.js';

class ResolvedModel implements Metamodel {
  readonly #definition: ModelDefinition;

  constructor(
    definition: ModelDefinition,
    readonly classes: Metamodel['classes'],
    readonly enums: Metamodel['enums'],
    readonly inferred: boolean,
  ) {
    this.#definition = definition;
  }

  toJSON(): ModelDefinition {
    return JSON.parse(JSON.stringify(this.#definition));
  }
}

const isFitName = (name: string): boolean => name !== '' && name === name.trim() && !/[()?]/.test(name);

function checkTypeNames(scope: TypeScope, problems: Problems): void {
  for (const section of ['enums', 'classes'] as const) {
    for (const name of scope[section].keys()) {
      if (name.startsWith(BUILT_IN_PREFIX) || !name.split('::').every(isFitName)) {
        problems.add([section, name], `'${name}' cannot name a type`, 'use letters, digits and underscores');
      } else if (section === 'classes' && scope.enums.has(name)) {
        problems.add([section, name], `'${name}' is both a class and an enum`, 'rename one of them');
      }
    }
  }
}

function enumerationOf(name: string, given: NonNullable<ModelDefinition['enums']>[string]): Enumeration {
  if (Array.isArray(given)) return { name, literals: given };
  const byStoredText = new Map(Object.entries(given).map(([literal, text]) => [text, literal]));
  return { name, literals: Object.keys(given), byStoredText };
}

/** Resolves every name in a definition, or throws one error that lists all its problems. */
export function resolveModel(given: unknown, options: { inferred?: boolean; locate?: Locator } = {}): Metamodel {
  const problems = new Problems(options.locate);
  const definition = readDefinition(given, problems);
  const enums = new Map(
    Object.entries(definition.enums ?? {}).map(([name, given]) => [name, enumerationOf(name, given)]),
  );
  const classes = new Map(Object.entries(definition.classes).map(([name, body]) => [name, new DraftClass(name, body)]));
  checkTypeNames({ classes, enums }, problems);

  const parentsFirst = resolveHierarchy(classes, problems);
  const allProperties = () => parentsFirst.flatMap(({ ownProperties }) => ownProperties);
  for (const owner of parentsFirst) resolveProperties(owner, { classes, enums }, problems);
  for (const property of allProperties()) resolveOpposite(property, problems);
  for (const owner of parentsFirst) checkInheritedClashes(owner, problems);
  resolveIds(parentsFirst, problems);
  for (const owner of parentsFirst) resolveTable(owner, problems);
  for (const property of allProperties()) resolveColumns(property, problems);
  for (const property of allProperties()) resolveLink(property, parentsFirst);
  for (const property of allProperties()) resolveContainer(property, problems);

  problems.throwIfAny();
  return new ResolvedModel(definition, classes, enums, options.inferred ?? false);
}

/**
 * Checks a model given in the shape of a model file.
 * @throws OclError that lists every problem, if the model is inconsistent.
 */
export const defineModel = (definition: ModelDefinition): Model => resolveModel(definition);

/** Also takes the models of another copy of this package, as when both its ESM and CommonJS builds are loaded. */
export function metamodelOf(model: Model | ModelDefinition): Metamodel {
  if (model instanceof ResolvedModel) return model;
  if (!isRecord(model) || typeof model.toJSON !== 'function') return resolveModel(model);
  return resolveModel(model.toJSON(), { inferred: model.inferred === true });
}

/** Reads a type that is spelled as in a model file. */
export function parseModelType(text: string, metamodel: Metamodel): DeclaredType {
  const read = readType(text, metamodel);
  return 'problem' in read ? fail(read.problem, read.hint) : read;
}
