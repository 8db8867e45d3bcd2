import { accessSync, closeSync, constants, fchmodSync, fchownSync, fsyncSync, renameSync, statSync } from 'node:fs';
import { type Edit, type EditOptions, editImage, requireWritableContainer } from '../../api/mfs/edit-image.js';
import { about, errno, MfsError } from '../../base/errors.js';
import { readAll } from '../../base/source.js';
import { errnoOf, ifHostAllows, onHost } from '../files/host-errors.js';
import { type FileFacts, STANDARD_INPUT, withHostFile } from '../files/host-file.js';
import { flushDirectoryOf, removeQuietly } from '../files/safe-write.js';
import { writeAll } from '../files/streams.js';
import { Namespace } from '../namespace/namespace.js';
import { type Ticket, takeTicket } from './image-lock.js';

const MAX_EDITABLE_SIZE = 2 ** 30;

function requireRegularFile(path: string): void {
  const stats = path === STANDARD_INPUT ? undefined : statSync(path);
  if (stats?.isDirectory()) throw errno('EISDIR');
  if (!stats?.isFile()) {
    throw new MfsError('EROFS', 'a device or pipe cannot be changed safely', {
      hint: 'copy it to a file with "mfsutil convert"',
    });
  }
  // Renaming over a read-only file would succeed, so its mode has to be asked.
  accessSync(path, constants.W_OK);
}

function fill({ fd }: Ticket, bytes: Uint8Array, original: FileFacts): void {
  writeAll(fd, bytes);
  // Only root can give a file away.
  ifHostAllows(() => fchownSync(fd, original.uid, original.gid));
  fchmodSync(fd, original.mode & 0o7777);
  fsyncSync(fd);
}

function commit(ticket: Ticket, path: string, original: FileFacts): void {
  const overtaken = new MfsError('EBUSY', 'another program changed the image meanwhile, so this change was not made');
  const now = statSync(path);
  if (now.ino !== original.ino || now.size !== original.size || now.mtimeMs !== original.mtimeMs) throw overtaken;
  try {
    renameSync(ticket.path, path);
  } catch (error) {
    throw errnoOf(error) === 'ENOENT' ? overtaken : error;
  }
  flushDirectoryOf(path);
}

function replaceImage(path: string, edits: readonly Edit[], options: EditOptions): void {
  requireRegularFile(path);
  withHostFile(path, requireWritableContainer);
  const ticket = takeTicket(path);
  try {
    let original: FileFacts;
    try {
      original = withHostFile(path, (file) => {
        if (file.size > MAX_EDITABLE_SIZE)
          throw new MfsError('EFBIG', 'over the limit of 1 GiB for an image to change');
        fill(ticket, editImage(readAll(file), edits, options), file.stats);
        return file.stats;
      });
    } finally {
      closeSync(ticket.fd);
    }
    commit(ticket, path, original);
    if (original.nlink > 1) options.warn?.('the image had other hard links, and they keep its old content');
  } finally {
    removeQuietly(ticket.path);
  }
}

/**
 * Changes an image file, all or nothing: the new image is built beside the old, flushed, and renamed into place.
 * Follows a symbolic link, keeps the mode, and waits for other writers. Throws like `editImage`, and EBUSY.
 */
export function editImageFile(path: string, edits: readonly Edit[], options: EditOptions = {}): void {
  about(path, () => onHost(undefined, () => replaceImage(new Namespace().hostPath(path), edits, options)));
}
