import { resized } from '../../base/bytes.js';
import { MfsError } from '../../base/errors.js';
import type { FindingCode } from '../../base/findings.js';
import { counted } from '../../base/phrases.js';
import { DISK_COPY, editDiskCopy } from '../../disk/images/diskcopy.js';
import { RAW } from '../../disk/images/raw.js';
import { VolumeEditor } from '../../formats/mfs/write/editor.js';
import { macFromDate } from '../../mac/dates.js';
import { encodingNamed } from '../../mac/encodings.js';
import { choose } from '../../open/choose.js';
import type { Opened } from '../../open/opened.js';
import { checkOpened } from '../check.js';
import { contentsOf, type ImageInput, mfsOnly, type OpenOptions } from '../open.js';
import { applyEdits, type Edit } from './apply-edit.js';

export type { Edit };

export interface EditOptions extends OpenOptions {
  /** Replace files, and override locks. */
  force?: boolean;
  /** The time to put in sector tags and new folders. Default: now. */
  date?: Date;
  warn?(message: string): void;
}

/** Warnings that a change would turn into losses. */
const UNSAFE_TO_EDIT: readonly FindingCode[] = ['container-truncated', 'directory-twin'];

/** Judged before any choice of volume, since no choice would help. */
export function requireWritableContainer(input: ImageInput): void {
  const [found] = contentsOf(input).volumes('mfs');
  if (!found) return;
  const [container, ...inner] = found.containers;
  if (inner.length > 0 || (container !== RAW.name && container !== DISK_COPY.name)) {
    throw new MfsError(
      'EROFS',
      `only raw and Disk Copy 4.2 images can be changed, and this is ${found.containers.join(' → ')}`,
      {
        hint: 'make one with "mfsutil convert IMAGE OUT --to dc42"',
      },
    );
  }
}

function requireUndamaged(opened: Opened, options: EditOptions): void {
  const { findings } = checkOpened(opened);
  const errors = findings.filter(({ severity, code }) => severity === 'error' || UNSAFE_TO_EDIT.includes(code));
  if (errors[0]) {
    const first = `${errors[0].file === undefined ? '' : `${errors[0].file}: `}${errors[0].message}`;
    throw new MfsError(
      'EIO',
      `not changing a damaged volume: check finds ${counted(errors.length, 'error')} (${first})`,
      {
        hint: 'try "mfsutil repair", or extract its files and create a new image',
      },
    );
  }
  if (findings.some(({ code }) => code === 'container-checksum')) {
    options.warn?.('the Disk Copy checksum was wrong before this change, and is now recomputed');
  }
}

/**
 * A changed copy of a raw or Disk Copy image: every edit in order, or an error and no result. Throws EROFS for other
 * containers, EIO if `check` finds an error, and ENOSPC, EEXIST, EPERM, ENOENT, EINVAL or EILSEQ for an edit.
 */
export function editImage(original: Uint8Array, edits: readonly Edit[], options: EditOptions = {}): Uint8Array {
  requireWritableContainer(original);
  const opened = choose(contentsOf(original), { ...mfsOnly(options), mfsOnly: 'changed' });
  const { found } = opened;
  if (found.sighting.unlistable) throw found.sighting.unlistable;
  requireUndamaged(opened, options);
  const { force, warn, date = new Date() } = options;
  const settings = { encoding: encodingNamed(options.encoding), now: macFromDate(date), force, warn };
  const editSectors = (sectors: Uint8Array, tags?: Uint8Array): void => {
    applyEdits(new VolumeEditor({ sectors, tags }, settings), edits, found, options.folders);
  };
  const copy = resized(original, original.length);
  if (found.diskCopyHeader) editDiskCopy(copy, editSectors);
  else editSectors(copy);
  return copy;
}
