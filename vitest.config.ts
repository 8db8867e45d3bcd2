import { availableParallelism } from 'node:os';
import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['test/**/*.test.ts'],
    setupFiles: ['test/support/setup.ts'],
    // The default leaves a core idle, which on two cores is half of them.
    maxWorkers: availableParallelism(),
    // Only a guard against hangs. Speed is measured by `npm run bench`.
    testTimeout: 180_000,
    hookTimeout: 300_000,
  },
});
