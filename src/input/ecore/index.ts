import { join } from 'node:path';
import { fail } from '../../diagnostics/error.js';
import { remember } from '../../values/remember.js';
import { namesInFolder } from '../files.js';
import type { Workspace, WorkspaceRequest } from '../workspace.js';
import { ECORE_URI } from './built-in.js';
import { modelOf } from './definition.js';
import { embeddedRules, uncheckedConstraints } from './embedded-ocl.js';
import type { Resource } from './fragments.js';
import { chooseIds } from './identity.js';
import { type EObject, readObjects } from './objects.js';
import { declaresPackages, readPackages } from './packages.js';
import { Resources } from './resources.js';
import { TypeNames } from './type-names.js';

/** Whether a path names an Ecore model, or XMI data that needs one. */
export const isEcoreFile = (path: string): boolean => /\.(?:ecore|xmi)$/i.test(path);

function filesAt(path: string): string[] {
  const names = namesInFolder(path)?.filter(isEcoreFile);
  if (!names) return [path];
  if (names.length === 0) fail(`the folder '${path}' has no .xmi files`, 'name each file with a --data of its own');
  return names.map((name) => join(path, name));
}

/** The models that a file of objects names in `xsi:schemaLocation`, as those of Eclipse's generic editor do. */
function modelsNamedIn({ root }: Resource, resources: Resources): Resource[] {
  const attribute = 'xsi:schemaLocation';
  return [...(root.attributes[attribute] ?? '').matchAll(/(\S+)\s+([^\s#]+)\S*/g)].flatMap(
    ([, uri = '', location = '']) =>
      /\.ecore$/i.test(location) && resources.declaring(uri).length === 0
        ? [resources.reach({ uri: location, fragment: '', element: root, attribute })]
        : [],
  );
}

function locatorOf(objects: readonly EObject[]): Workspace['locate'] {
  let byValues: Map<object, EObject> | undefined;
  return (values) => {
    byValues ??= new Map(objects.map((object) => [object.values, object]));
    const element = byValues.get(values)?.element;
    return element && { file: element.source.file, line: element.line };
  };
}

/** Reads Ecore models and XMI files, and the files that they refer to by relative paths. */
export function loadEcoreWorkspace({ model, data, reading, onStep }: WorkspaceRequest): Workspace {
  const resources = new Resources({ reading, onStep });
  const given = (model === undefined ? data : [model, ...data]).flatMap(filesAt).map((file) => resources.read(file));
  const isModel = (resource: Resource) => /\.ecore$/i.test(resource.file) || declaresPackages(resource);
  const files = given.filter((resource) => !isModel(resource));
  const models = [...given.filter(isModel), ...files.flatMap((file) => modelsNamedIn(file, resources))];
  if (models.length === 0) {
    fail(
      `'${given[0]?.file}' does not say where its model is`,
      'name it first: ocl-check shop.ecore rules.ocl --data shop.xmi',
    );
  }
  const [first, second] = given.filter(isModel);
  if (first && second && resources.declaring(ECORE_URI).includes(first)) {
    fail(`'${second.file}' cannot be checked as data`, 'an .ecore file is always read as a model');
  }
  onStep?.('Matching the data to the model');
  const packages = readPackages(models, resources);
  const names = new TypeNames(packages);
  const objects = readObjects(files, packages, names, resources);
  const byClass = new Map<string, object[]>();
  for (const { eClass, values } of objects) remember(byClass, names.of(eClass), () => []).push(values);
  return {
    model: modelOf(names, chooseIds(names.classes, objects)),
    objects: Object.fromEntries(byClass),
    locate: locatorOf(objects),
    rules: embeddedRules(names),
    warnings: uncheckedConstraints(packages),
  };
}
