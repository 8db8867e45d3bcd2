// The tags of an HFS floppy. Its File Manager now and then gives a sector the id of the file that it wrote before.

import { isZero } from '../../../base/bytes.js';
import { commonest, groupBy } from '../../../base/collections.js';
import { type Disk, TAG_SIZE } from '../../../disk/disk.js';
import { isTagFor, readTag, tagsFormRuns } from '../../../disk/tags.js';
import { isConvincing, isTolerable, type TaggedSector, testResourceHeaders } from '../../recovery/from-tags.js';
import type { UnclaimedSpace } from '../../recovery/space.js';
import { FIRST_USER_ID } from '../catalog.js';
import type { RunsFork } from '../runs-fork.js';

/** A stray at the start or end of a fork is told from another file by being written within these seconds of it. */
const SAME_WRITE = 2;

/** The disk's tags, unless it has none, or an emulator has left them out of date. */
export function trustedTags(disk: Disk, live: readonly { id: number; fork: RunsFork }[]): Uint8Array | undefined {
  const tags = disk.tags();
  if (!tags || isZero(tags)) return undefined;
  const results = live.flatMap(({ id, fork }) =>
    [...fork.sectors()].map(
      ({ sector, index }) =>
        isTagFor(readTag(tags, sector), id, fork.name, index) || disk.read(sector, 1).unreadable.length > 0,
    ),
  );
  const tally = { tested: results.length, failed: results.filter((isRight) => !isRight).length };
  const isTrusted =
    tally.tested > 0
      ? isConvincing(tally)
      : tagsFormRuns(tags) && isTolerable(testResourceHeaders(disk, tags, 0, disk.sectorCount));
  return isTrusted ? tags : undefined;
}

/** Gives each stray in a stretch of one fork's sectors the id of the rest. */
function withoutStrays(stretch: readonly TaggedSector[]): TaggedSector[] {
  const fileNumber = commonest(stretch.map((tag) => tag.fileNumber).filter((id) => id !== 0)) ?? 0;
  const isOwn = (tag: TaggedSector): boolean => tag.fileNumber === fileNumber;
  const [first, last] = [stretch.findIndex(isOwn), stretch.findLastIndex(isOwn)];
  return stretch.map((tag, at) => {
    const isInside = at > first && at < last;
    const neighbour =
      (at === 0 && first === 1) || (at === last + 1 && at === stretch.length - 1)
        ? stretch[at === 0 ? 1 : last]
        : undefined;
    const isAtEdge = neighbour !== undefined && Math.abs(neighbour.written - tag.written) <= SAME_WRITE;
    return isInside || isAtEdge ? { ...tag, fileNumber } : tag;
  });
}

/** The unclaimed sectors that tags give to files. */
export function taggedSectors(tags: Uint8Array, space: UnclaimedSpace): TaggedSector[] {
  const all = [...space.sectors()].map((sector) => ({ sector, ...readTag(tags, sector) }));
  // Within one piece of a fork, the index rises as the sector does.
  let piece = 0;
  const stretches = groupBy(all.entries(), ([at, { sector, index }]) => {
    const before = all[at - 1];
    return before?.sector === sector - 1 && before.index === index - 1 ? piece : ++piece;
  });
  return [...stretches.values()]
    .flatMap((stretch) => withoutStrays(stretch.map(([, tag]) => tag)))
    .filter(({ fileNumber, index }) => fileNumber >= FIRST_USER_ID && index < tags.length / TAG_SIZE);
}
