import { closeSync, existsSync, fstatSync, openSync, readdirSync, statSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { NO_BYTES, roundUp } from '../../base/bytes.js';
import { groupBy } from '../../base/collections.js';
import { errno, ifPossible, MfsError } from '../../base/errors.js';
import { lazy } from '../../base/lazy.js';
import { type ByteSource, loadWhole } from '../../base/source.js';
import { SECTOR_SIZE } from '../../disk/disk.js';
import type { HostInput, ImageFile } from '../../disk/disk-format.js';
import { KRYOFLUX } from '../../disk/flux/kryoflux.js';
import { streamSetOf } from '../../disk/flux/kryoflux-names.js';
import { sidecarPaths } from '../../mac/wrappers/sidecars.js';
import { errnoOf, ifHostAllows, onHost } from './host-errors.js';
import { finderInfoBeside, foldersAbove, resourceForkBeside } from './sidecars.js';
import { readInto, readPipe } from './streams.js';

export const STANDARD_INPUT = '-';

/** The part of Node's `Stats` in use. The library's declarations must not need Node's types. */
export interface FileFacts extends HostInput {
  mode: number;
  nlink: number;
  uid: number;
  gid: number;
}

/** A file, device or pipe of the host, open for reading only. */
export interface HostFile extends ImageFile {
  readonly stats: FileFacts;
  inputs(): readonly HostInput[];
  close(): void;
}

/** Enough for every probe, and for the header, map and directory of a 400K disk. */
const HEAD_SIZE: number = 17 * SECTOR_SIZE;
/** Both a trailer and a backup header are looked for here. */
const TAIL_SIZE = 2 * SECTOR_SIZE;
const MAX_LOADED_COMPANION = 16 * 1024 * 1024;
const MAX_DEVICE_SECTORS = 2 ** 32;

function freshBytes(size: number): Uint8Array {
  return new Uint8Array(size);
}

/** Hands out each part of `scratch` once, and fresh memory for what does not fit. */
function allocatorIn(scratch: Uint8Array): (size: number) => Uint8Array {
  let used = 0;
  return (size): Uint8Array => {
    if (used + size > scratch.length) return freshBytes(size);
    used += size;
    return scratch.subarray(used - size, used);
  };
}

/** Reads whole sectors, as raw devices insist. A read error of the medium is damage, not a failure of the host. */
function readRange(fd: number, offset: number, length: number, allocate = freshBytes): Uint8Array {
  const start = offset - (offset % SECTOR_SIZE);
  const size = roundUp(offset + length, SECTOR_SIZE) - start;
  return onHost(undefined, () => {
    try {
      return readInto(fd, allocate(size), start).subarray(offset - start, offset - start + length);
    } catch (error) {
      throw errnoOf(error) === 'EIO' ? new MfsError('EIO', 'input/output error') : error;
    }
  });
}

/** `stat` gives a device no size, so this searches for the first sector that is not there. */
function measureDevice(fd: number): number {
  const exists = (sector: number): boolean => {
    try {
      return readRange(fd, sector * SECTOR_SIZE, SECTOR_SIZE).length > 0;
    } catch (error) {
      return error instanceof MfsError && error.code === 'EIO' && process.platform === 'linux';
    }
  };
  let [present, absent] = [-1, MAX_DEVICE_SECTORS];
  while (absent - present > 1) {
    const middle = Math.floor((present + absent) / 2);
    if (exists(middle)) present = middle;
    else absent = middle;
  }
  return absent * SECTOR_SIZE;
}

function rangeSource(fd: number, size: number, scratch?: Uint8Array): ImageFile {
  const fitsScratch = scratch !== undefined && roundUp(size, SECTOR_SIZE) <= scratch.length;
  const allocate = scratch && allocatorIn(scratch);
  let head: Uint8Array = NO_BYTES;
  try {
    head = readRange(fd, 0, fitsScratch ? size : Math.min(size, HEAD_SIZE), allocate);
  } catch (error) {
    // One bad sector near the start must not take its neighbours with it.
    if (!(error instanceof MfsError && error.code === 'EIO')) throw error;
  }
  const tailStart = Math.max(0, size - TAIL_SIZE);
  const tail = lazy(() => ifPossible(() => readRange(fd, tailStart, size - tailStart, allocate)));
  return {
    size,
    read(offset, length): Uint8Array {
      const end = Math.min(size, offset + length);
      if (end <= offset) return NO_BYTES;
      if (end <= head.length) return head.subarray(offset, end);
      const ofTail = offset >= tailStart ? tail()?.subarray(offset - tailStart, end - tailStart) : undefined;
      return ofTail ?? readRange(fd, offset, end - offset, allocate);
    },
  };
}

/** A pipe can be read only once, and a command may open `-` twice. */
const pipedInput = lazy(() => readPipe(0));

/** Opens the file anew for each read. */
function reopenedSource(path: string, { size, dev, ino, mtimeMs }: HostInput): ByteSource {
  const read = (offset: number, length: number): Uint8Array =>
    withHostFile(path, (file) => {
      const { stats } = file;
      if (stats.dev === dev && stats.ino === ino && stats.mtimeMs === mtimeMs) return file.read(offset, length);
      throw new MfsError('EHOST', 'has changed since it was opened', { subject: path });
    });
  return { size, read };
}

/** A regular file, or undefined if there is none. A small one is read at once. Nothing is left to close. */
export function readCompanion(path: string, parts?: Map<string, HostInput>): ByteSource | undefined {
  if (!existsSync(path) || !ifHostAllows(() => statSync(path))?.isFile()) return undefined;
  return withHostFile(path, (file) => {
    parts?.set(path, file.stats);
    return file.size > MAX_LOADED_COMPANION ? reopenedSource(resolve(path), file.stats) : loadWhole(file);
  });
}

/** Adds what the host knows of a regular file: its name, its neighbours, and the rest of the Mac file that it may be. */
function withSurroundings(file: HostFile, pathOrBytes: string | Uint8Array, hasNoSidecar = false): HostFile {
  const path = typeof pathOrBytes === 'string' ? pathOrBytes : Buffer.from(pathOrBytes).toString();
  const parts = new Map<string, HostInput>();
  const neighbour = (name: string): ByteSource | undefined => readCompanion(join(dirname(path), name), parts);
  const sidecar = hasNoSidecar ? undefined : neighbour;
  return {
    name: basename(path),
    neighbour,
    rsrc: lazy(() => resourceForkBeside(path, sidecar)),
    finderInfo: lazy(() => finderInfoBeside(path, sidecar)),
    size: file.size,
    stats: file.stats,
    read: file.read,
    close: file.close,
    inputs: (): HostInput[] => [file.stats, ...parts.values()],
  };
}

/** The files at `paths` and their sidecars, as inputs. */
export function inputsAt(paths: readonly string[]): HostInput[] {
  const withSidecars = (path: string): string[] => [
    path,
    ...sidecarPaths(basename(path), foldersAbove(path)).map((sidecar) => join(dirname(path), sidecar)),
  ];
  return paths.flatMap((path) => {
    if (path === STANDARD_INPUT) return ifHostAllows(() => fstatSync(0)) ?? [];
    return withSidecars(path).flatMap((one) => (existsSync(one) && ifHostAllows(() => statSync(one))) || []);
  });
}

/** What the paths of a KryoFlux set have in common, if this is one of them by its content as well as its name. */
export function streamSetAt(path: string): string | undefined {
  const set = streamSetOf(path);
  return set !== undefined && ifPossible(() => withHostFile(path, KRYOFLUX.matches)) ? set : undefined;
}

/** A folder is an image if it holds one KryoFlux set. Gives a file of that set, or throws EISDIR. */
function onlyCaptureIn(folder: string): string {
  const streams = readdirSync(folder)
    .sort()
    .map((name) => join(folder, name));
  const sets = groupBy(
    streams.filter((path) => streamSetOf(path) !== undefined && statSync(path).isFile()),
    streamSetAt,
  );
  sets.delete(undefined);
  const [first, second] = sets.values();
  if (first && !second) return first[0];
  throw errno('EISDIR', { hint: 'name a disk image, or list a folder of them with "mfsutil catalog"' });
}

/** What saves work when many files are opened. */
interface OpenHints {
  /** Takes the whole file if it can, and otherwise the first reads. The file is valid only until this is used again. */
  scratch?: Uint8Array;
  /** Known from the listing of its folder. */
  hasNoSidecar?: boolean;
}

/** Opens a path, or standard input for `-`. Files and devices are read by range. */
export function openHostFile(path: string | Uint8Array, { scratch, hasNoSidecar }: OpenHints = {}): HostFile {
  return onHost(undefined, () => {
    const isInput = path === STANDARD_INPUT;
    const fd = isInput ? 0 : openSync(typeof path === 'string' ? path : Buffer.from(path), 'r');
    let isOpen = true;
    const close = (): void => {
      if (isOpen && !isInput) closeSync(fd);
      isOpen = false;
    };
    try {
      const stats = fstatSync(fd);
      if (stats.isDirectory()) {
        close();
        return openHostFile(onlyCaptureIn(Buffer.from(path).toString()), { scratch });
      }
      const isDevice = stats.isBlockDevice() || (stats.isCharacterDevice() && !isInput);
      const piped = (): ImageFile => (isInput ? pipedInput() : readPipe(fd));
      const source =
        stats.isFile() || isDevice ? rangeSource(fd, isDevice ? measureDevice(fd) : stats.size, scratch) : piped();
      const read = (offset: number, length: number): Uint8Array => {
        // The descriptor's number may belong to another file by now.
        if (!isOpen) throw new MfsError('EBADF', 'the image is closed');
        return source.read(offset, length);
      };
      const file = {
        size: source.size,
        isPiped: source.isPiped,
        read,
        stats,
        close,
        inputs: (): HostInput[] => [stats],
      };
      return stats.isFile() && !isInput ? withSurroundings(file, path, hasNoSidecar) : file;
    } catch (error) {
      close();
      throw error;
    }
  });
}

/** Opens a file for the length of `work`. */
export function withHostFile<T>(path: string | Uint8Array, work: (file: HostFile) => T): T {
  const file = openHostFile(path);
  try {
    return work(file);
  } finally {
    file.close();
  }
}
