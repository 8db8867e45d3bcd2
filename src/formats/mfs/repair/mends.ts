// Every change that a repair can make, worded from its facts.

import type { FindingCode } from '../../../base/findings.js';
import { counted, grouped, numbered } from '../../../base/phrases.js';
import { type BadSector, listSectors } from '../../../disk/disk.js';
import { FORK_LABELS, type ForkName } from '../../../mac/mac-file.js';
import type { LiveFork } from '../block-usage.js';

export interface Mend {
  /** The code under which `check` reports the fault, or `undelete` or `desktop`. */
  code: FindingCode | 'undelete' | 'desktop';
  message: string;
  file?: string;
}

function forkMend({ file, fork }: LiveFork, message: (label: string) => string): Mend {
  const { fault } = fork.chain;
  const isShort = fork.locatedSize < fork.size;
  const code = fault || isShort ? (`chain-${fault?.kind ?? 'short'}` as const) : 'physical-length';
  return { code, message: message(FORK_LABELS[fork.name]), file: file.name };
}

export const MENDS = {
  header: (name: string): Mend => ({
    code: 'mdb-signature',
    message: `The volume header is restored from its backup, with the name that the disk was formatted with, "${name}".`,
  }),
  geometry: (code: FindingCode): Mend => ({
    code,
    message: 'The places of the directory and the blocks are restored from the backup header.',
  }),
  clumpSize: (size: number): Mend => ({ code: 'mdb-clump-size', message: `The clump size becomes ${grouped(size)}.` }),
  volumeName: (name: string): Mend => ({ code: 'mdb-name', message: `The volume is named "${name}".` }),
  fileCount: (from: number, to: number): Mend => ({
    code: 'file-count',
    message: `The count of files goes from ${from} to ${to}.`,
  }),
  freeCount: (from: number, to: number): Mend => ({
    code: 'free-count',
    message: `The count of free blocks goes from ${from} to ${to}.`,
  }),
  nextFileNumber: (from: number, to: number): Mend => ({
    code: 'mdb-next-file-number',
    message: `The next file number goes from ${from} to ${to}.`,
  }),
  twin: (sector: number): Mend => ({
    code: 'directory-twin',
    message: `Directory sector ${sector}, a copy of another, is cleared.`,
  }),
  unreadableMap: (sectors: readonly BadSector[]): Mend => ({
    code: 'sector-unreadable',
    message: `The map is written anew at unreadable ${listSectors(sectors)}.`,
  }),
  garbage: (blocks: number): Mend => ({
    code: 'chain-outside',
    message: `Garbage is cleared from the map, for ${counted(blocks, 'block')}.`,
  }),
  fromTags: (live: LiveFork, blocks: readonly number[]): Mend =>
    forkMend(
      live,
      (label) => `The chain of its ${label} is rebuilt from the sector tags: ${numbered('block', blocks)}.`,
    ),
  fromContent: (live: LiveFork, blocks: readonly number[]): Mend =>
    forkMend(live, (label) => `Its ${label} gets back ${numbered('block', blocks)}, where the content verifies.`),
  fromGap: (live: LiveFork, blocks: readonly number[]): Mend =>
    forkMend(
      live,
      (label) =>
        `Its ${label} gets back ${numbered('block', blocks)}, a gap between other forks that it exactly fills.`,
    ),
  ended: (live: LiveFork, blocks: number): Mend =>
    forkMend(
      live,
      (label) => `The chain and the entry of its ${label} are made to agree on ${counted(blocks, 'block')}.`,
    ),
  orphans: (blocks: readonly number[]): Mend => ({
    code: 'orphan-blocks',
    message: `What no file owns is marked free: ${numbered('block', blocks)}.`,
  }),
  undeleted: (file: string, forks: readonly { fork: ForkName; size: number }[]): Mend => ({
    code: 'undelete',
    message: `It is back in the directory, with ${forks.map(({ fork, size }) => `a ${FORK_LABELS[fork]} of ${counted(size, 'byte')}`).join(' and ')}.`,
    file,
  }),
};
