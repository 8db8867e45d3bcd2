import { execFileSync } from 'node:child_process';
import { appendFileSync, rmSync } from 'node:fs';
import { mixedBytes } from './data.js';
import { at, type Command, formatHfs, mfsutil, peakMemory, report, SCRATCH } from './measure.js';

const MIB = 2 ** 20;
const FILE_MIB = 600;
const TARGET_MIB = 150;
/** The index of a zipped image and its latest spans are held. */
const ZIPPED_TARGET_MIB = 250;
const FORMATS = ['appledouble', 'macbinary', 'applesingle', 'binhex', 'data'];

function measure(label: string, command: Command, reader?: string, target = TARGET_MIB): void {
  report(`${label} / ${target} MiB`, [peakMemory(command, reader), target], 1, 'MiB');
  rmSync(at('streamed'), { recursive: true, force: true });
}

export function measureStreaming(): void {
  const [file, image] = [at('Large'), at('large.hfs')];
  for (let index = 0; index < FILE_MIB; index++) appendFileSync(file, mixedBytes(MIB, index));
  formatHfs(image, 650 * MIB, ['hcopy', '-r', file, ':Large']);
  const isExact = `cmp - '${file}'`;
  measure('cat of 600 MiB', mfsutil('cat', image, 'Large'), isExact);
  measure('cat --text of it', mfsutil('cat', '--text', image, 'Large'), 'wc -c');
  for (const format of FORMATS)
    measure(`extract --format ${format} of it`, mfsutil('extract', '--format', format, '-o', at('streamed'), image));
  measure('catalog --hash of it', mfsutil('catalog', '--hash', image));
  execFileSync('zip', ['-1qm', 'large.zip', 'large.hfs'], { cwd: SCRATCH });
  measure('cat of it, with the image in a zip', mfsutil('cat', at('large.zip'), 'Large'), isExact, ZIPPED_TARGET_MIB);
  for (const path of [file, at('large.zip')]) rmSync(path);
}
