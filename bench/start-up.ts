import { writeFileSync } from 'node:fs';
import { makeMoof, makeSparsePartitioned, typicalDisk } from './data.js';
import { at, compareMemory, compareTimes, IDLE_NODE, mfsutil, QUICK_ROUNDS, report, SLOW_ROUNDS } from './measure.js';

export function measureStartUp(): void {
  writeFileSync(at('disk.img'), typicalDisk(1));
  makeSparsePartitioned(at('sparse.img'), typicalDisk(1));
  makeMoof(at('disk.moof'));
  const [ls, lsSparse] = [mfsutil('ls', at('disk.img')), mfsutil('ls', at('sparse.img'))];
  report('ls / node -e 0', compareTimes(ls, IDLE_NODE, QUICK_ROUNDS), 1.35);
  report('stat / node -e 0', compareTimes(mfsutil('stat', at('disk.img'), 'File 0'), IDLE_NODE, QUICK_ROUNDS), 1.35);
  report('cat / node -e 0', compareTimes(mfsutil('cat', at('disk.img'), 'File 0'), IDLE_NODE, QUICK_ROUNDS), 1.5);
  const convert = mfsutil('convert', at('disk.moof'), at('ours.img'), '--to', 'raw', '--force');
  const floptool = ['floptool', 'flopconvert', 'moof', 'apple_gcr', at('disk.moof'), at('theirs.img')];
  report('convert of a MOOF / floptool', compareTimes(convert, floptool, QUICK_ROUNDS), 0.75);
  report('ls in a 2 GiB image / ls, time', compareTimes(lsSparse, ls, QUICK_ROUNDS), 1.2);
  report('ls in a 2 GiB image / ls, memory', compareMemory(lsSparse, ls, SLOW_ROUNDS), 1.2, 'MiB');
}
