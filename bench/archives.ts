import { rmSync } from 'node:fs';
import { at, type Command, compareTimes, inCorpus, mfsutil, QUICK_ROUNDS, report } from './measure.js';

function measureAgainstUnar(label: string, name: string, work: (archive: string, output: string) => Command): void {
  const [archive, output] = [inCorpus(`archives/${name}`), at('unpacked')];
  const unar = ['unar', '-quiet', '-output-directory', output, archive];
  const reset = (): void => rmSync(output, { recursive: true, force: true });
  report(`${label} / unar`, compareTimes(work(archive, output), unar, QUICK_ROUNDS, reset), 2);
}

export function measureArchives(): void {
  measureAgainstUnar('convert of NDIF in StuffIt method 15', 'sit5-ndif-adc.sit', (archive, output) =>
    mfsutil('convert', archive, output),
  );
  measureAgainstUnar('extract of a disk in StuffIt method 13', 'sit5-two-mfs.sit', (archive, output) =>
    mfsutil('extract', '--volume', '2', '--output', output, archive),
  );
}
