// Prints each speed and memory target as a ratio measured in this run. Arguments name the suites; the default is all.

import { rmSync } from 'node:fs';
import { cpus } from 'node:os';
import { measureArchives } from './archives.js';
import { measureCollections } from './collections.js';
import { measureFlux } from './flux.js';
import { measureGrowth } from './growth.js';
import { measureHfs } from './hfs.js';
import { measureLimits } from './limits.js';
import { SCRATCH } from './measure.js';
import { measureStartUp } from './start-up.js';
import { measureStreaming } from './streaming.js';

const SUITES: Record<string, () => void> = {
  'start-up': measureStartUp,
  hfs: measureHfs,
  archives: measureArchives,
  flux: measureFlux,
  collections: measureCollections,
  limits: measureLimits,
  streaming: measureStreaming,
  growth: measureGrowth,
};

try {
  console.log(`Node ${process.version}, ${cpus().length} × ${cpus()[0]?.model}; medians\n`);
  for (const name of process.argv.length > 2 ? process.argv.slice(2) : Object.keys(SUITES)) {
    const suite = SUITES[name];
    if (!suite) throw new Error(`there is no suite "${name}", only ${Object.keys(SUITES).join(', ')}`);
    suite();
  }
} finally {
  rmSync(SCRATCH, { recursive: true });
}
