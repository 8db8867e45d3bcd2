// Host files that are no disks, as a volume to export.

import { isExportable, type LooseFile, mayBeLoose, NO_NAME, readLoose, volumeOfFiles } from '../../api/export-loose.js';
import type { OpenVolume } from '../../api/open-volume.js';
import { type PlainFile, splitMail } from '../../api/plain-file.js';
import { about, attempt, ifPossible, MfsError } from '../../base/errors.js';
import { lazy } from '../../base/lazy.js';
import { isHostFile } from '../collections/walk.js';
import { inputsAt, STANDARD_INPUT } from '../files/host-file.js';
import { readPlainFile } from './import-file.js';
import type { ImportOptions } from './import-files.js';
import { findHostFiles } from './import-walk.js';

/** A named pipe that has been read once would wait for ever. */
function isRereadable(path: string): boolean {
  return path === STANDARD_INPUT || isHostFile(path);
}

/**
 * For paths whose first would not open as a volume, for the reason `refusal`. Throws that again unless they are
 * files that `export` knows. A later file that cannot be read goes into `errors`.
 */
export function openLooseFiles(
  [first = '', ...others]: readonly string[],
  refusal: MfsError,
  { encoding, warn, resources }: Pick<ImportOptions, 'encoding' | 'warn'> & { resources?: boolean },
): { image: OpenVolume; errors: MfsError[] } {
  const plainAt = (path: string): PlainFile =>
    about(path, () => ({ ...readPlainFile(path), ...(path === STANDARD_INPUT && { name: NO_NAME }) }));
  const read = (plain: PlainFile): LooseFile => about(plain.label, () => readLoose(plain, encoding, warn));
  if (!isRereadable(first) || !mayBeLoose(refusal, () => read(plainAt(first)))) throw refusal;
  const named = [first, ...others];
  // This puts each sidecar with its file. If it fails, reading the files one by one tells which is at fault.
  const paths = ifPossible(() => findHostFiles(named).files.map(({ path }) => path)) ?? named;
  const results = paths.flatMap((path) => {
    const parts = attempt(() => splitMail(plainAt(path)));
    return parts instanceof MfsError ? parts : parts.map((plain) => attempt(() => read(plain)));
  });
  const files = results.filter((result): result is LooseFile => !(result instanceof MfsError));
  if (!files.some((file) => isExportable(file, resources))) throw refusal;
  // The output folder is named after the volume, and must not take the name of the file itself.
  const name = files.length === 1 ? `${files[0]?.name} exported` : 'Exported files';
  const inputs = lazy(() => inputsAt([...named, ...paths]));
  return {
    image: volumeOfFiles(name, files, encoding, inputs),
    errors: results.filter((one) => one instanceof MfsError),
  };
}
