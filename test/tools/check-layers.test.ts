import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { type Files, folderWith, PROJECT } from '../cli/run-cli.js';

function checkLayers(files: Files) {
  const args = [join(PROJECT, 'test/tools/check-layers.mjs'), folderWith({ 'src/index.ts': '', ...files })];
  const { status, stderr } = spawnSync(process.execPath, args, { encoding: 'utf8' });
  return { status, stderr };
}

test('imports from above pass, and so does node: at the edges', () => {
  const files = {
    'src/index.ts': "export { compile } from './rules/compile.js';",
    'src/rules/compile.ts': "import { parse } from '../syntax/parse.js'; // import 'node:fs';",
    'src/cli/main.ts': "import 'node:fs'; import '../rules/compile.js';",
  };
  expect(checkLayers(files)).toEqual({ status: 0, stderr: '' });
});

test.each([
  "import { a } from '../rules/api.js';",
  "import type { A } from '../rules/api.js';",
  "export * from '../rules/api.js';",
  "const later = () => import('../rules/api.js');",
])('an import from below fails: %s', (line) => {
  expect(checkLayers({ 'src/model/types.ts': line })).toEqual({
    status: 1,
    stderr: 'src/model/types.ts imports src/rules/api.ts, but src/rules is below src/model\n',
  });
});

test('the root entry may not import from the edges', () => {
  expect(checkLayers({ 'src/index.ts': "export * from './input/text.js';" })).toEqual({
    status: 1,
    stderr: 'src/index.ts imports src/input/text.ts, but src/input is below src/index.ts\n',
  });
});

test.each(['node:fs', 'fs'])('%s within reach of the root entry fails, with the route', (module) => {
  const files = {
    'src/index.ts': "export * from './rules/compile.js';",
    'src/rules/compile.ts': "import '../model/load.js';",
    'src/model/load.ts': `import { readFileSync } from '${module}';`,
  };
  expect(checkLayers(files)).toEqual({
    status: 1,
    stderr: `the root entry needs ${module}: src/index.ts -> src/rules/compile.ts -> src/model/load.ts\n`,
  });
});

test('a folder without a place in the order fails', () => {
  expect(checkLayers({ 'src/utils/misc.ts': '' })).toEqual({
    status: 1,
    stderr: 'src/utils/misc.ts is in no layer: add its folder to LAYERS\n',
  });
});

test('the root entry may not reach a driver', () => {
  const files = { 'src/index.ts': "export * from './sql/drivers/index.js';" };
  expect(checkLayers(files).stderr).toBe('the root entry needs a driver: src/index.ts -> src/sql/drivers/index.ts\n');
});
