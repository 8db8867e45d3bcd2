// What `dupes` keeps of a volume: enough to tell its copies, and little enough to keep for many thousands.

import { createHash, type Hash } from 'node:crypto';
import { openChosen, type VolumeOptions } from '../../api/open.js';
import type { OpenVolume } from '../../api/open-volume.js';
import { verdictOnNodes } from '../../api/select.js';
import { attempt, MfsError, type PlainError, plainError } from '../../base/errors.js';
import { abridged } from '../../base/phrases.js';
import { type Disk, SECTOR_SIZE } from '../../disk/disk.js';
import { typeOf } from '../../mac/finder-info.js';
import { FORK_NAMES } from '../../mac/mac-file.js';
import { isDisk } from '../../open/finds.js';
import type { Opened } from '../../open/opened.js';
import { descendantsOf, fileOf, type VolumeNode } from '../../path/volume-tree.js';
import { ExtentFork } from '../../volume/extent-fork.js';
import type { Fork } from '../../volume/fork.js';
import { type VolumePath, volumePathOf } from './volume-path.js';

export interface Fingerprint extends VolumePath {
  /** The volume's name. */
  volume: string;
  /** A digest of all its sectors. An archive has none. */
  sectors?: string;
  /** What two reads of one disk have in common: the file system, size, name and creation date. */
  origin?: string;
  /** A digest of its files' names, sizes and dates. Two reads differ in it if the disk was used between them. */
  listing: string;
  /** A number for each file's name and forks, in rising order, no two alike. */
  files: number[];
  /** False if some of its files are missing or unreadable. */
  isWhole: boolean;
  warnings: string[];
  errors: PlainError[];
}

/** The Mac copies bits of the directory and of memory here, so they differ between copies of one file. */
const SYSTEM_BYTES = { start: 16, end: 256 };
const DESKTOP_TYPES = ['FNDR', 'BTFL', 'DTFL'];
const CHUNK_SECTORS = 2048;
const CHUNK_SIZE = CHUNK_SECTORS * SECTOR_SIZE;
/** As many bytes of a digest as a number holds exactly. */
const KEY_SIZE = 6;

function isDesktopFile(node: VolumeNode): boolean {
  return /^desktop( d[bf])?$/i.test(node.name) && DESKTOP_TYPES.includes(typeOf(fileOf(node).finderInfo));
}

/** Hashes the files of a volume, and then only the sectors that those have not covered, so no byte is hashed twice. */
class Hasher {
  readonly #disk: Disk | undefined;
  readonly #ofSectors = createHash('sha256');
  readonly #isCovered: Uint8Array;

  constructor(disk?: Disk) {
    this.#disk = disk;
    this.#isCovered = new Uint8Array(disk?.sectorCount ?? 0);
  }

  addFile(image: OpenVolume, node: VolumeNode): { key: number; isWhole: boolean } {
    const forks = FORK_NAMES.map((name) => image.forkOf(node, name));
    const hash = createHash('sha256').update(JSON.stringify([node.name, ...forks.map(({ size }) => size)]));
    const isWhole = forks.map((fork) => this.#addFork(fork, hash)).every(Boolean);
    const digest = hash.digest();
    this.#ofSectors.update(digest);
    return { key: digest.readUIntBE(0, KEY_SIZE), isWhole };
  }

  /** The directory is among the rest, so equal digests mean that the files lie in the same places too. */
  digestOfSectors(): string | undefined {
    const [disk, isCovered] = [this.#disk, this.#isCovered];
    if (!disk) return undefined;
    for (let first = isCovered.indexOf(0), end = 0; first >= 0; first = isCovered.indexOf(0, end)) {
      const stretch = isCovered.subarray(first, first + CHUNK_SECTORS);
      end = first + (stretch.includes(1) ? stretch.indexOf(1) : stretch.length);
      const { bytes, unreadable } = disk.read(first, end - first);
      this.#ofSectors.update(bytes);
      if (unreadable.length > 0) this.#ofSectors.update(unreadable.map(({ sector }) => sector).join());
    }
    return this.#ofSectors.digest('base64');
  }

  /** False if some of it is unreadable. Its sectors then count among the rest. */
  #addFork(fork: Fork, hash: Hash): boolean {
    if (fork.size === 0) return true;
    const start = fork.name === 'rsrc' ? SYSTEM_BYTES.end : 0;
    // A member of an archive is unpacked for each read.
    const step = fork instanceof ExtentFork ? CHUNK_SIZE : fork.size;
    const addRange = (offset: number, length: number): boolean => {
      const { parts, holes } = fork.salvageParts(offset, length);
      for (const part of parts) hash.update(part);
      if (holes.length > 0) hash.update(`unreadable at ${holes[0]?.offset}`);
      return holes.length === 0;
    };
    if (start > 0 && !addRange(0, SYSTEM_BYTES.start)) return false;
    for (let offset = start; offset < fork.size; offset += step) if (!addRange(offset, step)) return false;
    if (fork instanceof ExtentFork) this.#cover(fork, start);
    return true;
  }

  /** Marks the sectors that lie wholly between `start` and the fork's end. */
  #cover(fork: ExtentFork, start: number): void {
    for (const { offset, length, firstSector } of fork.extents()) {
      const from = Math.ceil(Math.max(0, start - offset) / SECTOR_SIZE);
      const to = Math.floor(Math.min(length, fork.size - offset) / SECTOR_SIZE);
      if (from < to) this.#isCovered.fill(1, firstSector + from, firstSector + to);
    }
  }
}

/** Throws if the volume cannot be listed. */
export function fingerprintOf(label: string, opened: Opened, options: VolumeOptions): Fingerprint {
  const [image, { found }] = [openChosen(opened, options), opened];
  const disk = isDisk(found) ? found.disk : undefined;
  const [hasher, keys] = [new Hasher(disk), new Set<number>()];
  const { warnings, errors } = verdictOnNodes([image.root], { lists: true });
  const damaged: string[] = [];
  let listing = '';
  for (const node of descendantsOf(image.root)) {
    if (node.kind !== 'file' || isDesktopFile(node)) continue;
    const { name, data, rsrc, modified } = fileOf(node);
    listing += `${name} ${data.length} ${rsrc.length} ${modified}\n`;
    const hashed = attempt(() => hasher.addFile(image, node));
    if (hashed instanceof MfsError) throw hashed.within(image.labelOf(node));
    if (!hashed.isWhole) damaged.push(`"${image.labelOf(node)}"`);
    // Equal files in two folders count twice.
    let { key } = hashed;
    while (keys.has(key)) key++;
    keys.add(key);
  }
  if (damaged.length > 0) errors.push(new MfsError('EIO', `${abridged(damaged)} could not be read in full`));
  return {
    ...volumePathOf(label, opened),
    volume: image.name,
    sectors: hasher.digestOfSectors(),
    origin: disk && JSON.stringify([image.filesystem, disk.sectorCount, image.name, opened.volume().facts().created]),
    listing: createHash('sha256').update(listing).digest('base64'),
    files: [...keys].sort((one, other) => one - other),
    isWhole: errors.length === 0,
    warnings,
    errors: errors.map(plainError),
  };
}
