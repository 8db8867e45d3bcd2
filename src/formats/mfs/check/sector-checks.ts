import { isZero } from '../../../base/bytes.js';
import { groupBy } from '../../../base/collections.js';
import type { Finding } from '../../../base/findings.js';
import { type BadSector, FLOPPY_SECTOR_COUNTS, MISSING_REASON, scanSectors } from '../../../disk/disk.js';
import { unreadableElsewhere, unreadableFork } from '../../../volume/findings.js';
import { BACKUP_SECTORS } from '../../../volume/volume.js';
import { type BlockUsage, ownerFor } from '../block-usage.js';
import type { MfsCore } from '../core.js';
import { SECTOR_FINDINGS } from '../findings.js';
import { endOfBlocks } from '../mdb.js';
import type { ForkSurvey, TagSurvey } from '../tag-survey.js';

/** Every unreadable sector of the volume. What follows it on a large device is left unread. */
export function findUnreadableSectors({ disk, store }: MfsCore): BadSector[] {
  const volumeEnd = store ? endOfBlocks(store.geometry) + BACKUP_SECTORS : 0;
  return scanSectors(disk, Math.max(volumeEnd, ...FLOPPY_SECTOR_COUNTS));
}

export function checkSectors(volume: MfsCore, { forks }: BlockUsage): Finding[] {
  const findings: Finding[] = [];
  const elsewhere = new Map(findUnreadableSectors(volume).map((bad) => [bad.sector, bad]));
  const directory = volume.directoryRange;
  for (let index = 0; index < directory.count; index++) elsewhere.delete(directory.first + index);
  for (const live of forks) {
    const { holes } = live.fork.salvage(0, live.fork.locatedSize);
    if (holes.length === 0) continue;
    for (const { sector } of live.fork.sectors()) elsewhere.delete(sector);
    findings.push(unreadableFork(ownerFor(live), holes));
  }
  for (const [reason, group] of groupBy(elsewhere.values(), (bad) => bad.reason)) {
    // A truncated image has a finding of its own.
    if (reason !== MISSING_REASON) findings.push(unreadableElsewhere(group));
  }
  return findings;
}

function checkStrayTags({ disk }: MfsCore, { file, fork, strays }: ForkSurvey): Finding[] {
  const findings: Finding[] = [];
  const foreign = strays.filter(({ tag }) => tag.fileNumber !== 0);
  if (foreign[0]) findings.push(SECTOR_FINDINGS.foreignTags(file.name, fork, foreign, foreign[0].tag));
  const untagged = strays.filter(({ isBlank }) => isBlank);
  // Data under a blank tag shows a writer that keeps no tags, and then its blank sectors prove nothing.
  if (untagged.length > 0 && untagged.every(({ sector }) => isZero(disk.read(sector, 1).bytes))) {
    findings.push(SECTOR_FINDINGS.blankTags(file.name, fork, untagged));
  }
  return findings;
}

export function checkTags(volume: MfsCore, survey: TagSurvey): Finding[] {
  if (survey.verdict === 'trusted') return survey.forks.flatMap((fork) => checkStrayTags(volume, fork));
  // With no file sector to compare, there is nothing to be out of date about.
  if (survey.verdict === 'stale')
    return survey.tested > 0 ? [SECTOR_FINDINGS.staleTags(survey.failed, survey.tested)] : [];
  // A Mac stamps this date whenever it writes to a volume. If none ever has, there were no tags to lose.
  const { created, lastBackup } = volume.header.mdb;
  return lastBackup === created ? [] : [SECTOR_FINDINGS.noTags()];
}
