import { join, sep } from 'node:path';
import { OclError } from '../../src/diagnostics/error.js';
import { loadEcoreWorkspace } from '../../src/input/ecore/index.js';
import { compile } from '../../src/rules/compile.js';
import { openConsole } from '../../src/rules/console.js';
import { folderWith } from '../cli/run-cli.js';

const XMI =
  'xmi:version="2.0" xmlns:xmi="http://www.omg.org/XMI" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"';
export const ECORE = 'http://www.eclipse.org/emf/2002/Ecore';

/** An .ecore file whose first part stands on line 3. */
export const ePackage = (name: string, ...parts: string[]) =>
  [
    '<?xml version="1.0" encoding="UTF-8"?>',
    `<ecore:EPackage ${XMI} xmlns:ecore="${ECORE}" name="${name}" nsURI="urn:${name}" nsPrefix="${name}">`,
    ...parts,
    '</ecore:EPackage>',
  ].join('\n');

/** `heading` is the name, and then any attributes of XML. */
function element(tag: string, heading: string, parts: string[]) {
  const [name, ...rest] = heading.split(' ');
  return `${[`<${tag} name="${name}" ${rest.join(' ')}>`, ...parts].join('\n')}</${tag.split(' ')[0]}>`;
}

const eType = (type: string) =>
  `eType="${type.includes('#') ? type : /^E[A-Z]/.test(type) ? `ecore:EDataType ${ECORE}#//${type}` : `#//${type}`}"`;

export const subpackage = (name: string, ...parts: string[]) =>
  element('eSubpackages', `${name} nsURI="urn:${name}"`, parts);
export const eClass = (heading: string, ...parts: string[]) =>
  element('eClassifiers xsi:type="ecore:EClass"', heading, parts);
export const eEnum = (name: string, ...literals: string[]) =>
  element(
    'eClassifiers xsi:type="ecore:EEnum"',
    name,
    literals.map((each) => element('eLiterals', each, [])),
  );
export const eDataType = (heading: string, ...parts: string[]) =>
  element('eClassifiers xsi:type="ecore:EDataType"', heading, parts);

const typed =
  (tag: string) =>
  (heading: string, type?: string, ...parts: string[]) =>
    element(tag, `${heading} ${type ? eType(type) : ''}`, parts);

export const attribute = typed('eStructuralFeatures xsi:type="ecore:EAttribute"');
export const reference = typed('eStructuralFeatures xsi:type="ecore:EReference"');
export const operation = typed('eOperations');
export const parameter = typed('eParameters');

export const MANY = 'upperBound="-1"';
export const PARTS = `${MANY} containment="true"`;

const escaped = (text: string) => text.replaceAll('&', '&amp;').replaceAll('<', '&lt;').replaceAll('\n', '&#xA;');

export const annotation = (source: string, details: Record<string, string>) =>
  `${[
    `<eAnnotations source="${source}">`,
    ...Object.entries(details).map(([key, value]) => `<details key="${key}" value="${escaped(value)}"/>`),
  ].join('\n')}</eAnnotations>`;

export const ocl = (details: Record<string, string>) => annotation(`${ECORE}/OCL/Pivot`, details);

/** An XMI file whose first part stands on line 3. The prefix of each package is its name. */
export function xmi(root: string, ...parts: string[]) {
  const [tag = '', ...attributes] = root.split(' ');
  const prefixes = new Set(
    [...[root, ...parts].join().matchAll(/(?:^|<|type=")(?!xmi)([a-z]+):[A-Z]/g)].map(([, name]) => name),
  );
  const namespaces = [...prefixes].map((name) => `xmlns:${name}="urn:${name}"`);
  const opening = `<${tag} ${[XMI, ...namespaces, ...attributes].join(' ')}>`;
  return ['<?xml version="1.0" encoding="UTF-8"?>', opening, ...parts, `</${tag}>`].join('\n');
}

/** The first file is the model, and `data` names the files that are given with --data. */
export function open(files: Record<string, string>, rules = '', data = Object.keys(files).slice(1, 2)) {
  const folder = folderWith(files);
  try {
    const workspace = loadEcoreWorkspace({
      model: join(folder, Object.keys(files)[0] ?? ''),
      data: data.map((file) => join(folder, file)),
    });
    const ruleSet = compile(workspace.model, [workspace.rules ?? [], rules]);
    const console = openConsole(ruleSet, workspace.objects);
    return {
      workspace,
      ruleSet,
      warnings: workspace.warnings?.map(({ line, message }) => `${line}: ${message}`),
      value: (expression: string) => console.evaluate(expression).literal,
      violations: () =>
        ruleSet
          .check(workspace.objects, { structure: 'all' })
          .violations.map((each) => `${each.rule} ${each.class}#${each.id}: ${each.message}`),
    };
  } catch (error) {
    if (error instanceof OclError) error.message = error.message.replaceAll(folder + sep, '');
    throw error;
  }
}
