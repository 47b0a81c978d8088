import { copyFileSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { run } from './project.js';

const TSC = createRequire(import.meta.url).resolve('typescript/bin/tsc');

/** Under node16, the extension decides which declarations a file gets. */
const SETTINGS = {
  node16: { module: 'node16', extensions: ['mts', 'cts'] },
  bundler: { module: 'esnext', extensions: ['ts'] },
};

export const RESOLUTIONS = Object.keys(SETTINGS);

/** What `tsc` says about some of the files in the project's types/. */
export function typeErrors(project: string, names: readonly string[], moduleResolution: string, options: object) {
  const { module, extensions } = SETTINGS[moduleResolution];
  const files = names.flatMap((name) =>
    extensions.map((extension) => {
      copyFileSync(join(project, 'types', `${name}.ts`), join(project, `${name}.${extension}`));
      return `${name}.${extension}`;
    }),
  );
  const strictly = { strict: true, noUncheckedSideEffectImports: true, noEmit: true };
  const compilerOptions = { ...strictly, target: 'es2022', lib: ['es2022'], module, moduleResolution, ...options };
  writeFileSync(join(project, 'tsconfig.json'), JSON.stringify({ compilerOptions, files }));
  const { status, stdout, stderr } = run(project, process.execPath, TSC);
  return status === 0 ? '' : `tsc exited with ${status}:\n${stdout}${stderr}`;
}
