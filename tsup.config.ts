import { defineConfig } from 'tsup';

// Chevrotain is a development dependency and so is bundled: it is ESM only, and slow to import file by file.
const shared = { target: 'node20', removeNodeProtocol: false } as const;

export default defineConfig([
  { ...shared, entry: { index: 'src/index.ts' }, format: ['esm', 'cjs'], dts: true },
  { ...shared, entry: { cli: 'src/cli/main.ts' }, format: 'esm' },
]);
