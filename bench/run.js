// Prints each speed and memory target as a ratio measured in this run. Needs floptool, GNU time and 1 GB of space.

import { mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { cpus, tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { gzipBomb, makeCollections, makeMoof, makeSparsePartitioned, typicalDisk } from './data.js';
import { compareMemory, compareTimes, peakMemory } from './measure.js';

const [QUICK_ROUNDS, SLOW_ROUNDS] = [31, 7];
const SLOW_READER = '{ sleep 5; cat; }';

const folder = mkdtempSync(join(tmpdir(), 'mfsutil-bench-'));
const at = (name) => join(folder, name);
const mfsutil = (...args) => [process.execPath, fileURLToPath(new URL('../bin/mfsutil.js', import.meta.url)), ...args];

function report(label, [work, baseline], target, unit = 'ms') {
  const ratio = work / baseline;
  const figures = `${work.toFixed(0)} / ${baseline.toFixed(0)} ${unit}`;
  console.log(
    `${label.padEnd(52)}${ratio.toFixed(2).padStart(6)}×  at most ${`${target}×`.padEnd(6)}${figures.padStart(18)}${ratio > target ? '  MISSED' : ''}`,
  );
  if (ratio > target) process.exitCode = 1;
}

function measureSingleImages() {
  writeFileSync(at('disk.img'), typicalDisk(1));
  makeSparsePartitioned(at('sparse.img'), typicalDisk(1));
  makeMoof(at('disk.moof'));
  const idle = [process.execPath, '-e', '0'];
  const [ls, lsSparse] = [mfsutil('ls', at('disk.img')), mfsutil('ls', at('sparse.img'))];
  report('ls / node -e 0', compareTimes(ls, idle, QUICK_ROUNDS), 1.5);
  report('cat / node -e 0', compareTimes(mfsutil('cat', at('disk.img'), 'File 0'), idle, QUICK_ROUNDS), 1.5);
  const convert = mfsutil('convert', at('disk.moof'), at('ours.img'), '--to', 'raw', '--force');
  const floptool = ['floptool', 'flopconvert', 'moof', 'apple_gcr', at('disk.moof'), at('theirs.img')];
  report('convert of a MOOF / floptool', compareTimes(convert, floptool, QUICK_ROUNDS), 0.75);
  report('ls in a 2 GiB image / ls, time', compareTimes(lsSparse, ls, QUICK_ROUNDS), 1.2);
  report('ls in a 2 GiB image / ls, memory', compareMemory(lsSparse, ls, SLOW_ROUNDS, at('time')), 1.2, 'MiB');
}

function measureRefusal() {
  writeFileSync(at('bomb.gz'), gzipBomb());
  const refusal = ['sh', '-c', '"$@" 2>&1 | grep -q "256 MiB"', 'sh', ...mfsutil('ls', at('bomb.gz'))];
  report('refusing a 10 GiB gzip bomb / sleep 3', compareTimes(refusal, ['sleep', '3'], 3), 1);
  report('refusing a 10 GiB gzip bomb / 512 MiB', [peakMemory(refusal, at('time')), 512], 1, 'MiB');
}

function measureCollections() {
  makeCollections(at('2000'), at('20000'));
  const images = readdirSync(at('2000')).map((name) => join(at('2000'), name));
  const [small, large] = [mfsutil('catalog', at('2000')), mfsutil('catalog', at('20000'))];
  const headLoop = ['sh', '-c', 'for image; do head -c 8192 "$image"; done', 'sh', ...images];
  report('catalog of 2,000 / a loop of head -c 8192', compareTimes(small, headLoop, SLOW_ROUNDS), 0.2);
  report(
    'catalog --hash of 2,000 / sha256sum',
    compareTimes([...small, '--hash'], ['sha256sum', ...images], SLOW_ROUNDS),
    0.5,
  );
  report('catalog of 20,000 / catalog of 2,000', compareTimes(large, small, SLOW_ROUNDS), 11);
  report('catalog of 20,000 into a slow pipe / 200 MiB', [peakMemory(large, at('time'), SLOW_READER), 200], 1, 'MiB');
}

try {
  console.log(`Node ${process.version}, ${cpus().length} × ${cpus()[0].model}; medians\n`);
  measureSingleImages();
  measureCollections();
  measureRefusal();
} finally {
  rmSync(folder, { recursive: true });
}
