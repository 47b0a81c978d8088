// Checks that data flows one way between the folders, and that the root entry can run in a browser.
// Usage: node test/tools/check-layers.mjs [PROJECT]
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { isBuiltin } from 'node:module';
import { join, posix } from 'node:path';
import { fileURLToPath } from 'node:url';
import ts from 'typescript';

const ROOT_ENTRY = 'src/index.ts';

/** Each may import from itself and from those before it. */
const LAYERS = [
  'grammar',
  'src/diagnostics',
  'src/code',
  'src/syntax',
  'src/model',
  'src/values',
  'src/stdlib',
  'src/typecheck',
  'src/plan',
  'src/memory',
  'src/sql',
  'src/enforce',
  'src/rules',
  ROOT_ENTRY,
  'src/sql.ts',
  'src/input',
  'src/orm',
  'src/report',
  'src/cli',
];

const project = process.argv[2] ?? fileURLToPath(new URL('../..', import.meta.url));

const layerOf = (file) => LAYERS.findIndex((layer) => file === layer || file.startsWith(`${layer}/`));

const sourcesIn = (folder) =>
  existsSync(join(project, folder))
    ? readdirSync(join(project, folder), { recursive: true })
        .filter((name) => name.endsWith('.ts'))
        .map((name) => `${folder}/${name.replaceAll('\\', '/')}`)
    : [];

/** Static, dynamic and type-only imports, and re-exports. `target` is set for a file of the project. */
function importsOf(file) {
  const { importedFiles } = ts.preProcessFile(readFileSync(join(project, file), 'utf8'), true, true);
  return importedFiles.map(({ fileName: specifier }) => ({
    specifier,
    target: specifier.startsWith('.') ? posix.join(posix.dirname(file), specifier).replace(/\.js$/, '.ts') : undefined,
  }));
}

function* orderProblems(importsByFile) {
  for (const [file, imports] of importsByFile) {
    const layer = layerOf(file);
    if (layer < 0) {
      yield `${file} is in no layer: add its folder to LAYERS`;
      continue;
    }
    for (const { target } of imports) {
      if (target === undefined || target === 'package.json') continue;
      const targetLayer = layerOf(target);
      if (targetLayer < 0) yield `${file} imports ${target}, which is in no layer`;
      else if (targetLayer > layer)
        yield `${file} imports ${target}, but ${LAYERS[targetLayer]} is below ${LAYERS[layer]}`;
    }
  }
}

function* browserProblems(importsByFile) {
  if (!importsByFile.has(ROOT_ENTRY)) yield `${ROOT_ENTRY} is missing`;
  const routes = new Map([[ROOT_ENTRY, ROOT_ENTRY]]);
  for (const [file, route] of routes) {
    for (const { specifier, target } of importsByFile.get(file) ?? []) {
      if (specifier.startsWith('node:') || isBuiltin(specifier)) yield `the root entry needs ${specifier}: ${route}`;
      else if (target?.startsWith('src/sql/drivers/')) yield `the root entry needs a driver: ${route} -> ${target}`;
      else if (target !== undefined && !routes.has(target)) routes.set(target, `${route} -> ${target}`);
    }
  }
}

const files = [...sourcesIn('grammar'), ...sourcesIn('src')].sort();
const importsByFile = new Map(files.map((file) => [file, importsOf(file)]));
const problems = [...orderProblems(importsByFile), ...browserProblems(importsByFile)];

for (const problem of problems) console.error(problem);
if (problems.length > 0) process.exitCode = 1;
else console.log(`The imports of ${files.length} files keep to the layers.`);
