// Host files that are no disks, as a volume to export.

import { statSync } from 'node:fs';
import { basename } from 'node:path';
import { isExportable, type LooseFile, NO_NAME, salvageWrapped, volumeOfFiles } from '../../api/export-loose.js';
import type { OpenVolume } from '../../api/open-volume.js';
import { attempt, ifPossible, MfsError } from '../../base/errors.js';
import { UnpackBudget } from '../../base/limits.js';
import { readAll } from '../../base/source.js';
import { encodingNamed } from '../../mac/encodings.js';
import { ifHostAllows } from '../files/host-errors.js';
import { STANDARD_INPUT, withHostFile } from '../files/host-file.js';
import { type ImportOptions, importFiles } from './import-files.js';
import { findHostFiles } from './import-walk.js';

function salvageLoose(path: string, encoding?: string): LooseFile | undefined {
  return withHostFile(path, (file) => {
    new UnpackBudget().require(file.size);
    return salvageWrapped(readAll(file), encoding);
  });
}

function readLoose(path: string, { encoding, warn }: ImportOptions): LooseFile[] {
  const salvaged = isRereadable(path) ? salvageLoose(path, encoding) : undefined;
  if (salvaged) return [salvaged];
  const named = attempt(() => importFiles([path], { encoding, warn }));
  if (!(named instanceof MfsError)) {
    return named.map((file) => ({ ...file, name: encodingNamed(encoding).decode(file.nameBytes) }));
  }
  // A file needs no name that a Mac could hold, since it is not going onto a disk.
  if (named.code !== 'EILSEQ' && named.code !== 'EUSAGE') throw named;
  const name = path === STANDARD_INPUT ? NO_NAME : basename(path);
  return importFiles([path], { encoding, warn, name: NO_NAME }).map((file) => ({ ...file, name }));
}

/** A named pipe that has been read once would wait for ever. */
function isRereadable(path: string): boolean {
  return path === STANDARD_INPUT || (ifHostAllows(() => statSync(path))?.isFile() ?? false);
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
  const mayBeLoose = (refusal.code === 'EFTYPE' || refusal.code === 'EIO') && isRereadable(first);
  // Any other damage may be a disk's or an archive's, and must not be taken for a file that has no converter.
  if (!mayBeLoose || (refusal.code === 'EIO' && !ifPossible(() => salvageLoose(first, encoding)))) throw refusal;
  const named = [first, ...others];
  // This puts each sidecar with its file. If it fails, reading the files one by one tells which is at fault.
  const paths = ifPossible(() => findHostFiles(named).files.map(({ path }) => path)) ?? named;
  const results = paths.flatMap<LooseFile | MfsError>((path) => attempt(() => readLoose(path, { encoding, warn })));
  const files = results.filter((result): result is LooseFile => !(result instanceof MfsError));
  if (!files.some((file) => isExportable(file, resources))) throw refusal;
  // The output folder is named after the volume, and must not take the name of the file itself.
  const name = files.length === 1 ? `${files[0]?.name} exported` : 'Exported files';
  return {
    image: volumeOfFiles(name, files, encoding),
    errors: results.filter((result) => result instanceof MfsError),
  };
}
