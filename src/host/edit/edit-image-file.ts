import { spawnSync } from 'node:child_process';
import {
  accessSync,
  closeSync,
  constants,
  fchmodSync,
  fchownSync,
  fstatSync,
  fsyncSync,
  renameSync,
  statSync,
} from 'node:fs';
import { type Edit, type EditOptions, editImage, requireWritableContainer } from '../../api/mfs/edit-image.js';
import { about, errno, MfsError } from '../../base/errors.js';
import { readAll } from '../../base/source.js';
import { errnoOf, ifHostAllows, onHost } from '../files/host-errors.js';
import { type FileFacts, STANDARD_INPUT, withHostFile } from '../files/host-file.js';
import { flushDirectoryOf, removeQuietly } from '../files/safe-write.js';
import { writeAll } from '../files/streams.js';
import { Namespace } from '../namespace/namespace.js';
import { type Ticket, takeTicket } from './image-lock.js';
import { runSteps, type Steps } from './steps.js';

const MAX_EDITABLE_SIZE = 2 ** 30;

const PERMISSIONS = 0o7777;
const SAME_OWNER = -1;

/** Node has no call for extended attributes, but `cp` copies them. That of macOS always does, with the data. */
const CP_OPTIONS: Partial<Record<NodeJS.Platform, readonly string[]>> = {
  linux: ['--attributes-only', '--preserve=mode,xattr'],
  darwin: [],
};

/** Does what the host allows. It may write to `copy`, so the content comes after. */
function copyExtendedAttributes(original: string, copy: string): void {
  const options = CP_OPTIONS[process.platform];
  if (options) spawnSync('cp', [...options, '--', original, copy], { stdio: 'ignore' });
}

/** Only root can give a file away, and FAT has neither owners nor modes. Returns what could not be kept. */
function copyOwnerAndMode(fd: number, { uid, gid, mode }: FileFacts): string[] {
  ifHostAllows(() => fchownSync(fd, SAME_OWNER, gid));
  ifHostAllows(() => fchownSync(fd, uid, gid));
  ifHostAllows(() => fchmodSync(fd, mode & PERMISSIONS));
  const now = fstatSync(fd);
  const kept = {
    owner: now.uid === uid,
    group: now.gid === gid,
    mode: (now.mode & PERMISSIONS) === (mode & PERMISSIONS),
  };
  return Object.entries(kept).flatMap(([what, isKept]) => (isKept ? [] : [what]));
}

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

/** Returns what could not be kept of the original's attributes. */
function fill(ticket: Ticket, bytes: Uint8Array, path: string, original: FileFacts): string[] {
  copyExtendedAttributes(path, ticket.path);
  writeAll(ticket.fd, bytes);
  const lost = copyOwnerAndMode(ticket.fd, original);
  fsyncSync(ticket.fd);
  return lost;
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

function editedCopy(
  path: string,
  edits: readonly Edit[],
  options: EditOptions,
): { bytes: Uint8Array; original: FileFacts } {
  return withHostFile(path, (file) => {
    if (file.size > MAX_EDITABLE_SIZE) throw new MfsError('EFBIG', 'over the limit of 1 GiB for an image to change');
    return { bytes: editImage(readAll(file), edits, options), original: file.stats };
  });
}

function* replaceImage(given: string, edits: readonly Edit[], options: EditOptions): Steps {
  const path = new Namespace().hostPath(given);
  requireRegularFile(path);
  withHostFile(path, requireWritableContainer);
  const ticket = yield* takeTicket(path);
  try {
    let original: FileFacts;
    let lost: string[];
    try {
      const copy = editedCopy(path, edits, options);
      original = copy.original;
      lost = fill(ticket, copy.bytes, path, original);
    } finally {
      closeSync(ticket.fd);
    }
    // The last moment at which to stop with the image unchanged.
    yield 0;
    commit(ticket, path, original);
    if (lost.length > 0) options.warn?.(`the host did not let the image keep its ${lost.join(' and ')}`);
    if (original.nlink > 1) options.warn?.('the image had other hard links, and they keep its old content');
  } finally {
    removeQuietly(ticket.path);
  }
}

/** `editImageFile`, in steps. */
export function* imageFileEdit(path: string, edits: readonly Edit[], options: EditOptions): Steps {
  const steps = replaceImage(path, edits, options);
  const next = (): IteratorResult<number> => about(path, () => onHost(undefined, () => steps.next()));
  try {
    for (let step = next(); !step.done; step = next()) yield step.value;
  } finally {
    steps.return();
  }
}

/**
 * Changes an image file, all or nothing: the new image is built beside the old, flushed, and renamed into place.
 * Follows a symbolic link, keeps the mode, owner and extended attributes where it can, and waits for other writers.
 * Throws like `editImage`, and EBUSY.
 */
export function editImageFile(path: string, edits: readonly Edit[], options: EditOptions = {}): void {
  runSteps(imageFileEdit(path, edits, options));
}
