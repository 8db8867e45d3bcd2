import type { RecoveredFork, RecoveredKind } from '../../api/mfs/making.js';
import type { MfsError } from '../../base/errors.js';
import { HostNames } from '../../path/host-names.js';
import type { WriteOptions } from '../files/safe-write.js';
import { OutputFolder, type OutputOptions } from './output-folder.js';

const EXTENSIONS: Record<RecoveredKind, string> = {
  text: '.txt',
  macpaint: '.macpaint',
  macwrite: '.macwrite',
  application: '.application.rsrc',
  resources: '.rsrc',
  unknown: '.data',
};

function stemOf({ fileNumber, name, source, sectors, complete }: RecoveredFork): string {
  const origin = fileNumber === null ? `${source}-at-sector-${sectors[0]}` : `file-${fileNumber}`;
  return `${origin}${name ? `-${name}` : ''}${complete || source === 'fragment' ? '' : '-partial'}`;
}

/** Writes each fork as a plain file. `outputs` has its name in the folder, or undefined where `errors` says why not. */
export function saveRecovered(
  forks: readonly RecoveredFork[],
  options: OutputOptions & { output: string },
  source?: WriteOptions['source'],
): { outputs: (string | undefined)[]; errors: MfsError[] } {
  const folder = new OutputFolder(options, '', source);
  const names = new HostNames();
  const outputs = forks.map((fork) => {
    const extension = EXTENSIONS[fork.kind];
    const name = names.claim(stemOf(fork), [extension]) + extension;
    let output: string | undefined;
    folder.attempt(() => {
      [output] = folder.write([{ path: [name], bytes: fork.read() }]);
    });
    return output;
  });
  return { outputs, errors: folder.errors };
}
