import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['test/**/*.test.ts'],
    globalSetup: 'test/databases/global-setup.ts',
    // Otherwise a style sheet that is imported as text comes out empty.
    css: { include: [/\?raw$/] },
    testTimeout: 120_000,
    hookTimeout: 120_000,
  },
});
