// `recover`, into a folder of the host.

import { FIRST_FILE_ID, madeUpVolume } from '../../api/made-up-volume.js';
import type { VolumeSettings } from '../../api/open-volume.js';
import { type Saved, saveForks } from '../../api/recover/plain-forks.js';
import type { Recovery } from '../../api/recover/recover.js';
import { wholeFilesOf } from '../../api/recover/whole-files.js';
import { descendantsOf } from '../../path/volume-tree.js';
import { OutputFolder, type OutputOptions } from './output-folder.js';
import { type ExtractFormat, extractFiles } from './write-files.js';

export interface SaveOptions extends OutputOptions {
  /** Without one, each fork is a plain file. */
  format?: ExtractFormat;
  encoding?: string;
}

/** Saves nothing if `output` is unset. */
export function saveRecovered(
  recoveries: readonly Recovery[],
  options: SaveOptions,
  inputs: NonNullable<VolumeSettings['inputs']>,
): Saved {
  const { output, force, format, encoding } = options;
  if (output === undefined || recoveries.length === 0) return { outputs: [], warnings: [], errors: [] };
  if (!format) return saveForks(new OutputFolder({ output, force }, '', inputs), recoveries);
  const files = wholeFilesOf(recoveries);
  const volume = madeUpVolume('', files, encoding, inputs);
  const { files: written, warnings, errors } = extractFiles(volume, { output, force, format });
  const byPath = new Map(written.map(({ path, outputs }) => [path, outputs[0]]));
  const outputs = new Map(
    descendantsOf(volume.root).flatMap((node) =>
      (files[node.inode - FIRST_FILE_ID]?.parts ?? []).map((part) => [part, byPath.get(volume.pathOf(node))] as const),
    ),
  );
  return { outputs: recoveries.map((recovery) => outputs.get(recovery)), warnings, errors };
}
