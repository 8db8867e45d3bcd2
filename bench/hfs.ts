import { execFileSync } from 'node:child_process';
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { gunzipSync } from 'node:zlib';
import {
  at,
  type Command,
  compareMemory,
  compareTimes,
  IDLE_NODE,
  inCorpus,
  mfsutil,
  peakMemory,
  QUICK_ROUNDS,
  report,
  SCRATCH,
  SLOW_ROUNDS,
} from './measure.js';

const FILES_PER_FOLDER = 100;

/** A hybrid CD, since genisoimage writes a large catalog in a moment. */
function makeCd(fileCount: number): string {
  const folder = at(`files-${fileCount}`);
  for (let index = 0; index < fileCount; index++) {
    const inner = `${folder}/Folder ${Math.floor(index / FILES_PER_FOLDER)}`;
    mkdirSync(inner, { recursive: true });
    // genisoimage sizes the catalog by the files' bytes, and fails if all are empty.
    writeFileSync(`${inner}/File ${index}`, 'x');
  }
  execFileSync('genisoimage', ['-quiet', '-hfs', '-o', `${folder}.iso`, folder], { stdio: 'ignore' });
  return `${folder}.iso`;
}

export function measureHfs(): void {
  writeFileSync(at('complex.img'), gunzipSync(readFileSync(inCorpus('hfs/complex.img.gz'))));
  execFileSync('sync');
  const large = mfsutil('cat', at('complex.img'), 'Applications (Mac OS 9)/Apple Extras/AppleScript/About AppleScript');
  const floppy = mfsutil('cat', inCorpus('hfs/cw-plus.dc42'), 'ChipWit Big Folder/Boomtown');
  report('cat in 300 MiB of HFS / on an HFS floppy, time', compareTimes(large, floppy, QUICK_ROUNDS), 1.3);
  report('cat in 300 MiB of HFS / on an HFS floppy, memory', compareMemory(large, floppy, SLOW_ROUNDS), 1.3, 'MiB');
  const recover = (name: string): Command => mfsutil('recover', name, '-o', at('recovered'), '--force');
  // With its first tracks gone, all of the disk is carved.
  writeFileSync(at('wrecked.dsk'), readFileSync(inCorpus('hfs/afterdark.dsk')).fill(0, 0, 24 * 512));
  report(
    'recover on a wrecked floppy / node -e 0',
    compareTimes(recover(at('wrecked.dsk')), IDLE_NODE, QUICK_ROUNDS),
    10,
  );
  execFileSync('hformat', [at('complex.img')], { env: { ...process.env, HOME: SCRATCH }, stdio: 'ignore' });
  report('recover on 300 MiB of HFS, erased / 200 MiB', [peakMemory(recover(at('complex.img'))), 200], 1, 'MiB');
  const list = (fileCount: number): readonly string[] => mfsutil('ls', '-lR', makeCd(fileCount));
  report('ls -lR of 30,000 files / of 3,000', compareTimes(list(30_000), list(3000), SLOW_ROUNDS), 11);
}
