import { availableParallelism } from 'node:os';
import { defineConfig } from 'vitest/config';

/** Files that replace a module, and so need modules of their own. */
const MOCKING = ['test/host/transfer/native.test.ts'];

export default defineConfig({
  test: {
    projects: [
      // Loading the source anew for each file would take a fifth of the run.
      { extends: true, test: { name: 'shared', include: ['test/**/*.test.ts'], exclude: MOCKING, isolate: false } },
      { extends: true, test: { name: 'mocking', include: MOCKING } },
    ],
    setupFiles: ['test/support/setup.ts'],
    // The default leaves a core idle, which on two cores is half of them.
    maxWorkers: availableParallelism(),
    // Only a guard against hangs. Speed is measured by `npm run bench`.
    testTimeout: 180_000,
    hookTimeout: 300_000,
  },
});
