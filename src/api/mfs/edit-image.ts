import { resized } from '../../base/bytes.js';
import { errno, ifPossible, MfsError } from '../../base/errors.js';
import { counted } from '../../base/phrases.js';
import { DISK_COPY, editDiskCopy } from '../../disk/images/diskcopy.js';
import { checkVolume } from '../../formats/mfs/check/check.js';
import { MAX_NAME_LENGTH } from '../../formats/mfs/directory.js';
import { VolumeEditor } from '../../formats/mfs/write/editor.js';
import { encodeName } from '../../formats/mfs/write/names.js';
import { macFromDate } from '../../mac/dates.js';
import { ROOT_FOLDER } from '../../mac/desktop.js';
import { encodingNamed } from '../../mac/encodings.js';
import type { MacFile } from '../../mac/mac-file.js';
import { mfsDisks } from '../../open/choose.js';
import { type FoundDisk, RAW_NAME } from '../../open/search.js';
import type { VolumeNode } from '../../path/volume-tree.js';
import { findDisksIn, type ImageInput, type OpenOptions, pickDisk, volumeOn } from '../open.js';
import { entryOf, MfsImage } from '../open-volume.js';

export type Edit = { add: MacFile } | { remove: string } | { rename: string; to: string };

export interface EditOptions extends OpenOptions {
  /** Replace files, and override locks. */
  force?: boolean;
  /** The time to put in sector tags. Default: now. */
  date?: Date;
  warn?(message: string): void;
}

/** Judged before any choice of volume, since no choice would help. */
export function requireWritableContainer(input: ImageInput): void {
  const [found] = mfsDisks(findDisksIn(input));
  if (!found) return;
  const [container, ...inner] = found.containers;
  if (inner.length > 0 || (container !== RAW_NAME && container !== DISK_COPY.name)) {
    throw new MfsError(
      'EROFS',
      `only raw and Disk Copy 4.2 images can be changed, and this is ${found.containers.join(' → ')}`,
      {
        hint: 'make one with "mfsutil convert IMAGE OUT --to dc42"',
      },
    );
  }
}

function requireUndamaged(found: FoundDisk, options: EditOptions): void {
  const { findings } = checkVolume(volumeOn(found, options), found.inspect?.());
  const errors = findings.filter(({ severity, code }) => severity === 'error' || code === 'container-truncated');
  if (errors[0]) {
    const first = `${errors[0].file === undefined ? '' : `${errors[0].file}: `}${errors[0].message}`;
    throw new MfsError(
      'EIO',
      `not changing a damaged volume: check finds ${counted(errors.length, 'error')} (${first})`,
      {
        hint: 'extract its files and create a new image',
      },
    );
  }
  if (findings.some(({ code }) => code === 'container-checksum')) {
    options.warn?.('the Disk Copy checksum was wrong before this change, and is now recomputed');
  }
}

function wholeFile(node: VolumeNode): VolumeNode {
  if (node.fork) throw new MfsError('EINVAL', 'a fork cannot be removed or renamed alone', { subject: node.name });
  return node;
}

/** Where `mv` puts a file. Text that is not a path to a directory is a name as typed, slashes and all. */
function destinationOf(image: MfsImage, file: VolumeNode, to: string): { directory?: VolumeNode; name: string } {
  const whole = image.folders ? ifPossible(() => image.resolve(to)) : undefined;
  if (whole?.kind === 'directory') return { directory: whole, name: file.name };
  const slash = to.lastIndexOf('/');
  const directory = slash < 0 ? undefined : ifPossible(() => image.resolve(to.slice(0, slash + 1)));
  if (directory?.kind !== 'directory') {
    if (to.endsWith('/') || to.startsWith('/')) throw errno('ENOENT', { subject: to });
    return { name: to };
  }
  return { directory: image.folders ? directory : undefined, name: to.slice(slash + 1).replaceAll(':', '/') };
}

function apply(editor: VolumeEditor, edit: Edit, found: FoundDisk, options: EditOptions): void {
  if ('add' in edit) {
    editor.add(edit.add);
    return;
  }
  const image = new MfsImage(found, editor.volume(), options);
  const file = wholeFile(image.resolve('remove' in edit ? edit.remove : edit.rename));
  const entry = entryOf(file);
  if ('remove' in edit) {
    editor.remove(entry);
    return;
  }
  const { directory, name } = destinationOf(image, file, edit.to);
  const nameBytes = name === file.name ? entry.nameBytes : encodeName(name, image.volume.encoding, MAX_NAME_LENGTH);
  editor.rename(entry, nameBytes, directory && (directory.folder?.number ?? ROOT_FOLDER));
}

/**
 * A changed copy of a raw or Disk Copy image: every edit in order, or an error and no result. Throws EROFS for other
 * containers, EIO if `check` finds an error, and ENOSPC, EEXIST, EPERM, ENOENT, EINVAL or EILSEQ for an edit.
 */
export function editImage(original: Uint8Array, edits: readonly Edit[], options: EditOptions = {}): Uint8Array {
  requireWritableContainer(original);
  const { found } = pickDisk(original, 'volume', options);
  requireUndamaged(found, options);
  const { force, warn, date = new Date() } = options;
  const settings = { encoding: encodingNamed(options.encoding), now: macFromDate(date), force, warn };
  const editSectors = (sectors: Uint8Array, tags?: Uint8Array): void => {
    const editor = new VolumeEditor(sectors, tags, settings);
    for (const edit of edits) apply(editor, edit, found, options);
  };
  const copy = resized(original, original.length);
  if (found.diskCopyHeader) editDiskCopy(copy, editSectors);
  else editSectors(copy);
  return copy;
}
