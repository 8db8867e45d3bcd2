// The files of an archive, to go on a disk in its place.

import { contentsOf, openChosen } from '../../api/open.js';
import type { OpenVolume } from '../../api/open-volume.js';
import { lossesOf } from '../../api/select.js';
import { MfsError } from '../../base/errors.js';
import type { ImageFile } from '../../disk/disk-format.js';
import { isDeadEnd } from '../../open/finds.js';

/**
 * Undefined if the file is a disk image, or in no known format. Throws if it is an archive that lacks files or cannot
 * be opened, or is in a format that mfsutil only names: putting that on the disk would not be what was asked.
 */
export function openArchive(file: ImageFile, encoding?: string): OpenVolume | undefined {
  const contents = contentsOf(file);
  if (!contents.archive()) {
    const [first] = contents.finds();
    if (!first || !isDeadEnd(first) || first.isGuess) return undefined;
    const { code, reason, subject, hint = 'without --unpack it goes on the disk as it is' } = first.error;
    throw new MfsError(code, `not unpacked: ${reason.replace(/^not an MFS volume: /, '')}`, { subject, hint });
  }
  const archive = openChosen(contents, { filesystem: 'any', archive: true, encoding });
  const [loss] = lossesOf(archive);
  if (loss) throw new MfsError(loss.code, loss.reason);
  return archive;
}
