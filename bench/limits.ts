import { writeFileSync } from 'node:fs';
import { gzipBomb } from './data.js';
import { at, compareTimes, mfsutil, peakMemory, report } from './measure.js';

function measureRefusal(label: string, bomb: Uint8Array): void {
  writeFileSync(at('bomb'), bomb);
  const refusal = ['sh', '-c', '"$@" 2>&1 | grep -q "256 MiB"', 'sh', ...mfsutil('ls', at('bomb'))];
  report(`refusing ${label} / sleep 3`, compareTimes(refusal, ['sleep', '3'], 3), 1);
  report(`refusing ${label} / 512 MiB`, [peakMemory(refusal), 512], 1, 'MiB');
}

export function measureLimits(): void {
  measureRefusal('a 10 GiB gzip bomb', gzipBomb());
}
