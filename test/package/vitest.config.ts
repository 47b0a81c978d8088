import { defineConfig } from 'vitest/config';

// These checks are not part of `npm test`: they need a build with declarations, and some need the registry.
export default defineConfig({
  test: {
    include: ['test/package/*.check.ts'],
    // npm 10 rebuilds dist/ when it packs, even with --ignore-scripts.
    fileParallelism: false,
    testTimeout: 900_000,
    hookTimeout: 900_000,
  },
});
