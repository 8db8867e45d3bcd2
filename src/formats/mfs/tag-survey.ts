// How far a disk's tags can be believed. Emulators write sectors and leave the old tags behind.

import { isZero } from '../../base/bytes.js';
import { TAG_SIZE, tagIn } from '../../disk/disk.js';
import { isTagFor, readTag, type Tag, tagsFormRuns } from '../../disk/tags.js';
import { FORK_NAMES, type ForkName } from '../../mac/mac-file.js';
import { isConvincing, isTolerable, type Tally, testResourceHeaders } from '../recovery/from-tags.js';
import type { MfsCore, MfsEntry } from './core.js';
import { endOfBlocks, firstSectorOf, sectorsPerBlock } from './mdb.js';

export interface StrayTag {
  sector: number;
  index: number;
  tag: Tag;
  isBlank: boolean;
}

export interface ForkSurvey {
  file: MfsEntry;
  fork: ForkName;
  strays: StrayTag[];
}

export type TagSurvey =
  | { verdict: 'absent' }
  | { verdict: 'stale' | 'trusted'; tags: Uint8Array; tested: number; failed: number; forks: ForkSurvey[] };

function surveyLiveFiles(volume: MfsCore, tags: Uint8Array): Tally & { forks: ForkSurvey[] } {
  const survey = { tested: 0, failed: 0, forks: [] as ForkSurvey[] };
  for (const file of volume.files) {
    for (const fork of FORK_NAMES) {
      const strays: StrayTag[] = [];
      for (const { sector, index } of volume.fork(file, fork).sectors()) {
        const tag = readTag(tags, sector);
        const isRight = isTagFor(tag, file.fileNumber, fork, index);
        if (!isRight && volume.disk.read(sector, 1).unreadable.length > 0) continue;
        survey.tested++;
        if (!isRight) strays.push({ sector, index, tag, isBlank: isZero(tagIn(tags, sector)) });
      }
      survey.failed += strays.length;
      if (strays.length > 0) survey.forks.push({ file, fork, strays });
    }
  }
  return survey;
}

/** Where the directory says a fork starts, which it still does with the map gone. */
function testFirstBlocks({ files, store }: MfsCore, tags: Uint8Array): Tally {
  if (!store) return { tested: 0, failed: 0 };
  const results = files.flatMap((file) =>
    FORK_NAMES.filter((fork) => file[fork].length > 0 && store.map.has(file[fork].firstBlock)).map((fork) =>
      isTagFor(readTag(tags, firstSectorOf(store.geometry, file[fork].firstBlock)), file.fileNumber, fork, 0),
    ),
  );
  return { tested: results.length, failed: results.filter((isRight) => !isRight).length };
}

/** Where the map says a chain starts, which it still does with the directory gone. */
function testChainStarts({ store }: MfsCore, tags: Uint8Array): Tally {
  if (!store) return { tested: 0, failed: 0 };
  const { map, geometry } = store;
  const used = map.blocks().filter((block) => map.isInChain(block));
  const starts = map.startsAmong(used).map((block) => readTag(tags, firstSectorOf(geometry, block)));
  const isStart = (tag: Tag): boolean => tag.fileNumber !== 0 && tag.index < sectorsPerBlock(geometry);
  return { tested: starts.length, failed: starts.filter((tag) => !isStart(tag)).length };
}

export function surveyTags(volume: MfsCore): TagSurvey {
  const tags = volume.disk.tags();
  const firstBlockSector = volume.store?.geometry.firstBlockSector;
  if (!tags || firstBlockSector === undefined || isZero(tags.subarray(firstBlockSector * TAG_SIZE))) {
    return { verdict: 'absent' };
  }
  const live = surveyLiveFiles(volume, tags);
  // With no live sector to compare, whatever else survives must speak for the tags.
  const isTrusted =
    live.tested > 0
      ? isConvincing(live)
      : tagsFormRuns(tags) &&
        [
          testFirstBlocks(volume, tags),
          testChainStarts(volume, tags),
          testResourceHeaders(volume.disk, tags, firstBlockSector, endOfBlocks(volume.header.geometry)),
        ].every(isTolerable);
  return { verdict: isTrusted ? 'trusted' : 'stale', tags, ...live };
}
