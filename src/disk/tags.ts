// The 12 bytes that a 400K or 800K floppy keeps with each sector, saying whose it is.

import { layout } from '../base/layout.js';
import type { ForkName } from '../mac/mac-file.js';
import { TAG_SIZE } from './disk.js';

const TAG = layout({
  fileNumber: [0, 'u32'],
  flags: [4, 'u8'],
  attributes: [5, 'u8'],
  index: [6, 'u16'],
  written: [8, 'u32'],
});

/** Set in every file tag that the File Manager writes. */
const WRITABLE_FLAG = 0x01;
const RESOURCE_FORK_FLAG = 0x02;

export interface Tag {
  /** 0 if no file claims the sector. */
  fileNumber: number;
  fork: ForkName;
  /** The sector's place within the fork. */
  index: number;
  written: number;
}

export function readTag(tags: Uint8Array, sector: number): Tag {
  const { fileNumber, flags, index, written } = TAG.read(tags, sector * TAG_SIZE);
  return { fileNumber, fork: flags & RESOURCE_FORK_FLAG ? 'rsrc' : 'data', index, written };
}

export function writeTag(tags: Uint8Array, sector: number, { fork, ...fields }: Tag): void {
  const flags = WRITABLE_FLAG | (fork === 'rsrc' ? RESOURCE_FORK_FLAG : 0);
  TAG.write(tags, { ...fields, flags, attributes: 0 }, sector * TAG_SIZE);
}

export function isTagFor(tag: Tag, fileNumber: number, fork: ForkName, index: number): boolean {
  return tag.fileNumber === fileNumber && tag.fork === fork && tag.index === index;
}

/** Whether the tags read like those of files, where most sectors carry on from the one before, and not like junk. */
export function tagsFormRuns(tags: Uint8Array): boolean {
  let [claimed, continued] = [0, 0];
  for (let sector = 1; sector < tags.length / TAG_SIZE; sector++) {
    const [previous, tag] = [readTag(tags, sector - 1), readTag(tags, sector)];
    // The MDB and directory sectors carry a file number too, with an index of all ones.
    if (tag.fileNumber === 0 || tag.index === 0xffff) continue;
    claimed++;
    if (tag.index === 0 || isTagFor(tag, previous.fileNumber, previous.fork, previous.index + 1)) continued++;
  }
  return claimed > 0 && continued >= 0.75 * claimed;
}
