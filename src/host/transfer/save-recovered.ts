import type { RecoveredFork } from '../../api/mfs/making.js';
import { recoveredNames } from '../../api/mfs/recovered-names.js';
import type { MfsError } from '../../base/errors.js';
import type { WriteOptions } from '../files/safe-write.js';
import { OutputFolder, type OutputOptions } from './output-folder.js';

/** Writes each fork as a plain file. `outputs` has its name in the folder, or undefined where `errors` says why not. */
export function saveRecovered(
  forks: readonly RecoveredFork[],
  options: OutputOptions & { output: string },
  source?: WriteOptions['source'],
): { outputs: (string | undefined)[]; errors: MfsError[] } {
  const folder = new OutputFolder(options, '', source);
  const names = recoveredNames(forks);
  const outputs = forks.map((fork, index) => {
    let output: string | undefined;
    folder.attempt(() => {
      [output] = folder.write([{ path: [names[index] ?? ''], bytes: fork.read() }]);
    });
    return output;
  });
  return { outputs, errors: folder.errors };
}
