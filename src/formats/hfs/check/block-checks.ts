// Sets the forks' extents against each other, the bitmap and the disk.

import { groupBy, range, runsOf } from '../../../base/collections.js';
import type { Finding } from '../../../base/findings.js';
import { MISSING_REASON, SECTOR_SIZE, scanSectors } from '../../../disk/disk.js';
import type { Extent } from '../../../volume/extent-fork.js';
import {
  type Owner,
  orphanBlocks,
  subjectOf,
  unlocated,
  unreadableElsewhere,
  unreadableFork,
  wrongCount,
  wrongPhysicalLength,
} from '../../../volume/findings.js';
import { BACKUP_SECTORS, type BlockState } from '../../../volume/volume.js';
import { readBitmap } from '../bitmap.js';
import { type HfsCore, SPECIAL_IDS } from '../core.js';
import { HFS_FINDINGS } from '../findings.js';
import { blocksEndOf, type HfsHeader } from '../header.js';
import type { Survey } from './survey.js';

function blockOf({ firstBlockSector, blockSize }: HfsHeader, sector: number): number {
  return Math.floor(((sector - firstBlockSector) * SECTOR_SIZE) / blockSize);
}

export function checkExtents({ forks }: Survey): Finding[] {
  return forks.flatMap((owner) => {
    const { fork } = owner;
    if (fork.runOutside || fork.locatedSize < fork.size) {
      const code = fork.runOutside ? 'extent-outside' : 'extent-short';
      return unlocated(code, `${subjectOf(owner)} is broken: ${fork.whyUnlocated()}`, fork, owner.file);
    }
    return fork.physicalSize === fork.allocatedSize
      ? []
      : wrongPhysicalLength(owner, fork.physicalSize, fork.allocatedSize);
  });
}

/** `check` has these among the lengths of all forks. */
export function checkTreeLengths(volume: HfsCore): Finding[] {
  const { physicalSize, allocatedSize } = volume.treeFile('catalog');
  return physicalSize < allocatedSize ? [wrongPhysicalLength({ part: 'catalog' }, physicalSize, allocatedSize)] : [];
}

function checkSharedBlocks({ shared }: Survey): Finding[] {
  return [...shared].map(([owner, { other, blocks }]) => HFS_FINDINGS.crossLink(owner, other, [...blocks]));
}

/** An extent in free space, while just as many blocks in a row have no owner, has had its start changed. */
function findMovedExtents(bitmap: readonly (boolean | undefined)[], { forks, owners }: Survey): Finding[] {
  const isAdrift = ({ firstBlock, blockCount }: Extent): boolean =>
    bitmap[firstBlock] === false || bitmap[firstBlock + blockCount - 1] === false;
  const adrift = forks.filter(({ file, fork }) => file !== undefined && fork.extents().some(isAdrift));
  if (adrift.length !== 1) return [];
  const blocks = range(0, bitmap.length);
  const free = blocks.filter((block) => owners[block] && bitmap[block] === false);
  const orphans = runsOf(blocks.filter((block) => bitmap[block] && !owners[block]));
  const left = orphans.find(({ count }) => count === free.length);
  return left ? adrift.map((owner) => HFS_FINDINGS.moved(owner, free, range(left.first, left.count))) : [];
}

/** The findings about bytes that read without error and may still be wrong. */
export function findSuspectBlocks(volume: HfsCore, survey: Survey): Finding[] {
  return [...checkSharedBlocks(survey), ...findMovedExtents(readBitmap(volume), survey)];
}

export function checkBitmap(volume: HfsCore, { owners }: Survey): Finding[] {
  const bitmap = readBitmap(volume);
  const blocks = range(0, bitmap.length);
  const spared = volume.overflow().runsById.get(SPECIAL_IDS.badBlocks) ?? [];
  const isSpared = new Uint8Array(bitmap.length);
  for (const { first, count } of spared) isSpared.fill(1, first, first + count);
  const markedFree = groupBy(
    blocks.filter((block) => owners[block] && bitmap[block] === false),
    (block) => owners[block] as Owner,
  );
  const findings = [...markedFree].map(([owner, list]) => HFS_FINDINGS.markedFree(owner, list));
  const orphans = blocks.filter((block) => bitmap[block] && !owners[block] && !isSpared[block]);
  if (orphans.length > 0) findings.push(orphanBlocks(orphans));
  const free = bitmap.filter((isUsed) => !isUsed).length;
  const stated = volume.header.freeBlocks;
  if (free !== stated && !bitmap.includes(undefined))
    findings.push(wrongCount('free-count', 'free block', stated, 'bitmap has', free));
  return findings;
}

export function checkHfsSectors({ disk, header }: HfsCore, { forks, owners }: Survey): Finding[] {
  const unreadable = scanSectors(disk, blocksEndOf(header) + BACKUP_SECTORS);
  const badBlocks = new Set(unreadable.map(({ sector }) => blockOf(header, sector)));
  const firstMissing = blockOf(header, disk.sectorCount);
  const isTouched = ({ firstBlock, blockCount }: Extent): boolean =>
    firstBlock + blockCount > firstMissing ||
    (badBlocks.size > 0 && range(firstBlock, blockCount).some((block) => badBlocks.has(block)));
  // The trees report the nodes that they miss.
  const findings = forks.flatMap((owner) => {
    const { fork, file } = owner;
    const holes =
      file !== undefined && fork.extents().some(isTouched) ? fork.salvageParts(0, fork.locatedSize).holes : [];
    return holes.length > 0 ? unreadableFork(owner, holes) : [];
  });
  const elsewhere = unreadable.filter(
    ({ sector, reason }) => reason !== MISSING_REASON && owners[blockOf(header, sector)]?.file === undefined,
  );
  return [...findings, ...Array.from(groupBy(elsewhere, ({ reason }) => reason).values(), unreadableElsewhere)];
}

export function hfsBlockStates(volume: HfsCore): BlockState[] {
  const { disk, header } = volume;
  const bad = new Set(scanSectors(disk, blocksEndOf(header)).map(({ sector }) => blockOf(header, sector)));
  const firstMissing = blockOf(header, disk.sectorCount);
  return readBitmap(volume).map((isUsed, block) => {
    if (block >= firstMissing || bad.has(block)) return 'unreadable';
    return isUsed === false ? 'free' : 'used';
  });
}
