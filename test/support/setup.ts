import fc from 'fast-check';

fc.configureGlobal({
  seed: Number(process.env.MFSUTIL_SEED ?? 1984),
  numRuns: Number(process.env.MFSUTIL_RUNS ?? (process.env.CI === 'true' ? 100 : 20)),
});
