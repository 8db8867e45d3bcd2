import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['test/**/*.test.ts'],
    setupFiles: ['test/support/setup.ts'],
    // Only a guard against hangs. Speed is measured by `npm run bench`.
    testTimeout: 180_000,
    hookTimeout: 300_000,
  },
});
