import { execFileSync } from 'node:child_process';
import { linkSync, mkdirSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { makeCollections, makeMoof, typicalDisk, zipOf } from './data.js';
import { at, type Command, compareMemory, compareTimes, mfsutil, peakMemory, report, SLOW_ROUNDS } from './measure.js';

const SLOW_READER = '{ sleep 5; cat; }';
const MOOF_COUNT = 4000;
const DISTINCT_MOOFS = 10;

function measureCatalog(): void {
  const images = readdirSync(at('2000')).map((name) => join(at('2000'), name));
  const [small, large] = [mfsutil('catalog', at('2000')), mfsutil('catalog', at('20000'))];
  const headLoop = ['sh', '-c', 'for image; do head -c 8192 "$image"; done', 'sh', ...images];
  report('catalog of 2,000 / a loop of head -c 8192', compareTimes(small, headLoop, SLOW_ROUNDS), 0.2);
  report(
    'catalog --hash of 2,000 / sha256sum',
    compareTimes([...small, '--hash'], ['sha256sum', ...images], SLOW_ROUNDS),
    0.6,
  );
  report('catalog of 20,000 / catalog of 2,000', compareTimes(large, small, SLOW_ROUNDS), 11);
  report('catalog of 20,000 into a slow pipe / 200 MiB', [peakMemory(large, SLOW_READER), 200], 1, 'MiB');
}

function measureJobs(): void {
  mkdirSync(at('moofs'));
  for (let index = 0; index < MOOF_COUNT; index++) {
    if (index < DISTINCT_MOOFS) makeMoof(at(`${index}.moof`), index);
    linkSync(at(`${index % DISTINCT_MOOFS}.moof`), at(`moofs/${index}.moof`));
  }
  const hash = (jobs: string): Command => mfsutil('catalog', '--hash', '--jobs', jobs, at('moofs'));
  report('catalog --hash of 4,000 MOOFs, two jobs / one', compareTimes(hash('2'), hash('1'), SLOW_ROUNDS), 0.65);
  const floptool = ['floptool', 'flopconvert', 'moof', 'apple_gcr', at('0.moof'), at('theirs.img')];
  const [all, theirs] = compareTimes(hash('2'), floptool, SLOW_ROUNDS);
  report('the same with two jobs / floptool, for each image', [all, MOOF_COUNT * theirs], 0.03);
}

function measureZip(): void {
  const disks = Array.from({ length: DISTINCT_MOOFS }, (_, seed) =>
    typicalDisk(seed).map((byte, offset) => (offset < 65_536 ? byte : 0)),
  );
  writeFileSync(at('5000.zip'), zipOf(disks, 5000));
  const listsAll = 'test "$(wc -l)" = 75000';
  report(
    'catalog of a zip of 5,000 floppies / 300 MiB',
    [peakMemory(mfsutil('catalog', at('5000.zip')), listsAll), 300],
    1,
    'MiB',
  );
}

/** Otherwise a run would find its work done, or wait for the last one's to be written out. */
function removeOutput(): void {
  execFileSync('sh', ['-c', 'rm -rf "$0"; sync', at('extracted')]);
}

function measureEach(): void {
  const names = readdirSync(at('2000'));
  const extract = (count: number): Command => {
    mkdirSync(at(`each-${count}`));
    for (const name of names.slice(0, count)) linkSync(join(at('2000'), name), at(`each-${count}/${name}`));
    return mfsutil('extract', '--each', at(`each-${count}`), '-o', at('extracted'));
  };
  const [few, many] = [extract(100), extract(1000)];
  report('extract --each of 1,000 / of 100, time', compareTimes(many, few, 3, removeOutput), 11);
  // By default the hundred would have one thread's heap and the thousand two.
  const memory = compareMemory([...many, '--jobs', '2'], [...few, '--jobs', '2'], 1, removeOutput);
  report('extract --each of 1,000 / of 100, two jobs, memory', memory, 1.5, 'MiB');
}

function measureQuestions(): void {
  const [small, large] = [at('2000'), at('20000')];
  const dupes = (folder: string): Command => mfsutil('dupes', folder);
  report('dupes of 2,000 / catalog --hash', compareTimes(dupes(small), mfsutil('catalog', '--hash', small), 3), 1.5);
  report('dupes of 20,000 / of 2,000', compareTimes(dupes(large), dupes(small), 1), 11);
  report('dupes of 20,000 / 200 MiB', [peakMemory(dupes(large)), 200], 1, 'MiB');
  // The files are noise, in which a few lines of each disk have this.
  const grep = (folder: string): Command => mfsutil('grep', 'Ma[a-z]', folder);
  const [few, many] = [at('each-100'), at('each-1000')];
  const exportEach = mfsutil('export', '--each', few, '-o', at('extracted'));
  report('grep of 100 / export --each', compareTimes(grep(few), exportEach, 3, removeOutput), 0.5);
  report('grep of 1,000 / of 100', compareTimes(grep(many), grep(few), 1), 11);
  report('grep of 1,000 / 200 MiB', [peakMemory(grep(many)), 200], 1, 'MiB');
}

export function measureCollections(): void {
  makeCollections(at('2000'), at('20000'));
  measureCatalog();
  measureJobs();
  measureZip();
  measureEach();
  measureQuestions();
}
