// A download that goes on a disk as it is will be of no use there. This says what was probably meant.

import { contentsOf } from '../../api/open.js';
import { ifPossible } from '../../base/errors.js';
import { abridged } from '../../base/phrases.js';
import type { ImageFile } from '../../disk/disk-format.js';
import { typeOf } from '../../mac/finder-info.js';
import { isDisk } from '../../open/finds.js';

const NEXT_STEPS = {
  archive: 'an archive, stored as it is; --unpack puts its files on the disk',
  disk: 'a disk image, stored as one file; "mfsutil convert" makes it a disk for an emulator, and a "/" after its name takes its files',
};

type Kind = keyof typeof NEXT_STEPS;

function kindOf(file: ImageFile): Kind | undefined {
  const finderInfo = file.finderInfo?.();
  // A self-extracting archive runs on the Mac.
  if (finderInfo && typeOf(finderInfo) === 'APPL') return undefined;
  const contents = contentsOf(file);
  for (const find of contents.finds()) if (isDisk(find) && (find.sighting || !find.isGuess)) return 'disk';
  return contents.hasArchive ? 'archive' : undefined;
}

export class ImportAdvice {
  readonly #labels: Record<Kind, string[]> = { archive: [], disk: [] };

  /** `isUnpacked` is for a member of an archive that `--unpack` has opened already. */
  consider(label: string, file: ImageFile, isUnpacked = false): void {
    const kind = ifPossible(() => kindOf(file));
    if (kind === 'disk' || (kind && !isUnpacked)) this.#labels[kind].push(label);
  }

  /** One for each kind, however many files there are. */
  lines(): string[] {
    return Object.entries(this.#labels).flatMap(([kind, labels]) =>
      labels.length > 0
        ? `${abridged(labels, 3)}: ${labels.length > 1 ? 'each is ' : ''}${NEXT_STEPS[kind as Kind]}`
        : [],
    );
  }
}
