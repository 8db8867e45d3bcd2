// Gives complete recovered forks a directory entry again. Their bytes stay where they are.

import { NO_BYTES } from '../../../base/bytes.js';
import { groupBy } from '../../../base/collections.js';
import { writeTag } from '../../../disk/tags.js';
import { ROOT_FOLDER } from '../../../mac/desktop.js';
import { withCodes } from '../../../mac/finder-info.js';
import { placedIn } from '../../../mac/icon-places.js';
import { FORK_LABELS, FORK_NAMES } from '../../../mac/mac-file.js';
import { type Recovery, sectorsOf } from '../../recovery/recovered.js';
import { FREE } from '../allocation-map.js';
import { traceBlocks } from '../block-usage.js';
import type { MfsCore } from '../core.js';
import { type ForkRecord, IN_USE_FLAG, MAX_NAME_LENGTH } from '../directory.js';
import { blockAt, type Geometry, MDB, sectorsOfBlocks } from '../mdb.js';
import { recoverMfs } from '../recover/search.js';
import { DirectoryWriter } from '../write/directory-writer.js';
import { type Medium, mapOn, mdbOn } from '../write/medium.js';
import { MENDS, type Mend } from './mends.js';

const UNKNOWN_CODE = '????';
const NO_FORK: ForkRecord = { firstBlock: FREE, length: 0, physicalLength: 0 };

interface LostFork extends Recovery {
  sectors: number[];
  blocks: number[];
}

export type LostFile = [LostFork, ...LostFork[]];

/** Undefined unless the sectors fill whole blocks in order, as a chain's must. */
function blocksHolding(geometry: Geometry, sectors: readonly number[]): number[] | undefined {
  const blocks = [...new Set(sectors.map((sector) => blockAt(geometry, sector)))];
  const inOrder = sectorsOfBlocks(geometry, blocks);
  return sectors.every((sector, index) => sector === inOrder[index]) ? blocks : undefined;
}

/** The complete forks that no entry leads to, by file. */
export function findLostFiles(volume: MfsCore): LostFile[] {
  const taken = new Set(traceBlocks(volume).owners.keys());
  const live = new Set<number | null>(volume.files.map(({ fileNumber }) => fileNumber));
  const forks = recoverMfs(volume).flatMap((recovery) => {
    const [{ complete, fileNumber }, sectors] = [recovery.facts, sectorsOf(recovery)];
    const blocks = complete && !live.has(fileNumber) ? blocksHolding(volume.header.geometry, sectors) : undefined;
    if (!blocks || blocks.some((block) => taken.has(block))) return [];
    for (const block of blocks) taken.add(block);
    return [{ ...recovery, sectors, blocks }];
  });
  return [...groupBy(forks, ({ file }) => file).values()];
}

/** A file that has lost one of its forks must not pass for the whole. */
function nameFor([{ facts: found, entry, sectors }, second]: LostFile): string {
  if (!entry)
    return found.fileNumber === null ? `Recovered at sector ${sectors[0]}` : `Recovered file ${found.fileNumber}`;
  const isWhole = second !== undefined || FORK_NAMES.some((fork) => entry[fork].length === 0);
  return `${found.name}${isWhole ? '' : ` (${FORK_LABELS[found.fork]})`}`;
}

/** Returns the mends, which are fewer than the files if the directory fills up. */
export function undelete(volume: MfsCore, medium: Medium, files: readonly LostFile[]): Mend[] {
  const { encoding, header } = volume;
  const { geometry, mdb } = header;
  const [map, directory] = [mapOn(medium, geometry), new DirectoryWriter(medium, volume)];
  let nextFileNumber = files.reduce(
    (next, [{ facts: found }]) => Math.max(next, (found.fileNumber ?? 0) + 1),
    mdb.nextFileNumber,
  );
  const mends: Mend[] = [];
  for (const forks of files) {
    const [{ facts: found, entry }] = forks;
    let name = nameFor(forks);
    for (let copy = 2; directory.named(name); copy++) name = `${nameFor(forks)} ${copy}`;
    const nameBytes =
      entry && name === found.name
        ? entry.nameBytes
        : encoding.encode(name.replaceAll('\ufffd', '?')).subarray(-MAX_NAME_LENGTH);
    if (!directory.hasRoomFor(nameBytes.length)) continue;
    const fileNumber = found.fileNumber ?? nextFileNumber++;
    const records = { data: NO_FORK, rsrc: NO_FORK };
    for (const {
      facts: { fork, size },
      sectors,
      blocks,
    } of forks) {
      map.link(blocks);
      records[fork] = {
        firstBlock: blocks[0] ?? FREE,
        length: size,
        physicalLength: blocks.length * geometry.blockSize,
      };
      if (!medium.tags || found.source === 'tags') continue;
      for (const [index, sector] of sectors.entries())
        writeTag(medium.tags, sector, { fileNumber, fork, index, written: mdb.lastBackup });
    }
    const { type = UNKNOWN_CODE, creator = UNKNOWN_CODE } = forks.findLast(({ facts }) => facts.type)?.facts ?? {};
    directory.insert({
      ...records,
      flags: IN_USE_FLAG,
      version: 0,
      locked: false,
      fileNumber,
      nameBytes,
      finderInfo: placedIn(entry?.finderInfo ?? withCodes(NO_BYTES, { type, creator }), ROOT_FOLDER),
      created: entry?.created ?? mdb.created,
      modified: entry?.modified ?? mdb.created,
    });
    mends.push(
      MENDS.undeleted(
        name,
        forks.map(({ facts }) => facts),
      ),
    );
  }
  MDB.write(mdbOn(medium), { nextFileNumber });
  return mends;
}
