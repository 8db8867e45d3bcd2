import { at, type Command, compareTimes, inCorpus, mfsutil, QUICK_ROUNDS, report } from './measure.js';

function unar(archive: string): Command {
  return ['unar', '-quiet', '-force-overwrite', '-output-directory', at('unar'), archive];
}

export function measureArchives(): void {
  const [arsenic, lzss] = [inCorpus('archives/sit5-ndif-adc.sit'), inCorpus('archives/sit5-two-mfs.sit')];
  const convert = mfsutil('convert', '--force', arsenic, at('converted.dsk'));
  const extract = mfsutil('extract', '--force', '--volume', '2', '--output', at('extracted'), lzss);
  report('convert of NDIF in StuffIt method 15 / unar', compareTimes(convert, unar(arsenic), QUICK_ROUNDS), 2);
  report('extract of a disk in StuffIt method 13 / unar', compareTimes(extract, unar(lzss), QUICK_ROUNDS), 2);
}
