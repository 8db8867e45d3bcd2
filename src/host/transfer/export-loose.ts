// Host files that are no disks, as a volume to export.

import { statSync } from 'node:fs';
import { basename } from 'node:path';
import { isExportable, type LooseFile, volumeOfFiles } from '../../api/export-loose.js';
import type { OpenVolume } from '../../api/open-volume.js';
import { attempt, MfsError } from '../../base/errors.js';
import { encodingNamed } from '../../mac/encodings.js';
import { SIDECAR_PREFIX } from '../../path/host-names.js';
import { ifHostAllows } from '../files/host-errors.js';
import { STANDARD_INPUT } from '../files/host-file.js';
import { importFiles } from './import-files.js';

const NO_NAME = 'Untitled';

function readLoose(path: string, encoding?: string): LooseFile[] {
  const named = attempt(() => importFiles([path], { encoding }));
  if (!(named instanceof MfsError)) {
    return named.map((file) => ({ ...file, name: encodingNamed(encoding).decode(file.nameBytes) }));
  }
  // A file needs no name that a Mac could hold, since it is not going onto a disk.
  if (named.code !== 'EILSEQ' && named.code !== 'EUSAGE') throw named;
  const name = path === STANDARD_INPUT ? NO_NAME : basename(path);
  return importFiles([path], { encoding, name: NO_NAME }).map((file) => ({ ...file, name }));
}

/** Undefined if none of the files is anything that `export` knows. Sidecars among `paths` are read with their files. */
export function openLooseFiles(
  paths: readonly string[],
  { encoding, resources }: { encoding?: string; resources?: boolean },
): OpenVolume | undefined {
  const [first = ''] = paths;
  // The first has been read once already, as an image, and a named pipe would now wait for ever.
  if (first !== STANDARD_INPUT && !ifHostAllows(() => statSync(first))?.isFile()) return undefined;
  const files = paths
    .filter((path) => paths.length === 1 || !basename(path).startsWith(SIDECAR_PREFIX))
    .flatMap((path) => readLoose(path, encoding));
  if (!files.some((file) => isExportable(file, resources))) return undefined;
  // The output folder is named after the volume, and must not take the name of the file itself.
  return volumeOfFiles(files.length === 1 ? `${files[0]?.name} exported` : 'Exported files', files, encoding);
}
