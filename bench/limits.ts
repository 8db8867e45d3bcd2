import { writeFileSync } from 'node:fs';
import { gzipBomb, zipOf } from './data.js';
import { at, compareTimes, mfsutil, peakMemory, report } from './measure.js';

function measureRefusal(label: string, bomb: Uint8Array): void {
  writeFileSync(at('bomb'), bomb);
  const refusal = ['sh', '-c', '"$@" 2>&1 | grep -q "256 MiB"', 'sh', ...mfsutil('ls', at('bomb'))];
  report(`refusing ${label} / sleep 3`, compareTimes(refusal, ['sleep', '3'], 3), 1);
  report(`refusing ${label} / 512 MiB`, [peakMemory(refusal), 512], 1, 'MiB');
}

export function measureLimits(): void {
  measureRefusal('a 10 GiB gzip bomb', gzipBomb());
  measureRefusal('a zip of 10,000 members of 1 MiB of zeros', zipOf([new Uint8Array(2 ** 20)], 10_000));
  measureRefusal('a zip of 60,000 members of 64 KiB of zeros', zipOf([new Uint8Array(2 ** 16)], 60_000));
}
