import { isZero } from '../../../base/bytes.js';
import { groupBy } from '../../../base/collections.js';
import { type Finding, finding } from '../../../base/findings.js';
import { capitalised } from '../../../base/phrases.js';
import { type BadSector, FLOPPY_SECTOR_COUNTS, listSectors, MISSING_REASON, scanSectors } from '../../../disk/disk.js';
import { FORK_LABELS } from '../../../mac/mac-file.js';
import { describeHoles } from '../../../volume/fork.js';
import { BACKUP_SECTORS } from '../../../volume/header-facts.js';
import type { BlockUsage } from '../block-usage.js';
import type { MfsCore } from '../core.js';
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
  for (const { file, fork } of forks) {
    const { holes } = fork.salvage(0, fork.locatedSize);
    if (holes.length === 0) continue;
    for (const { sector } of fork.sectors()) elsewhere.delete(sector);
    const message = `Its ${FORK_LABELS[fork.name]} is unreadable at ${describeHoles(holes)}.`;
    findings.push(finding('error', 'sector-unreadable', message, file.name));
  }
  for (const [reason, group] of groupBy(elsewhere.values(), (bad) => bad.reason)) {
    // A truncated image has a finding of its own.
    if (reason === MISSING_REASON) continue;
    const where = capitalised(listSectors(group));
    const message = `${where}, outside every file: ${group.length === 1 ? 'it' : 'each'} ${reason}.`;
    findings.push(finding('warning', 'sector-unreadable', message));
  }
  return findings;
}

function checkStrayTags({ disk }: MfsCore, { file, fork, strays }: ForkSurvey): Finding[] {
  const findings: Finding[] = [];
  const where = (sectors: typeof strays): string => `${listSectors(sectors)} of its ${FORK_LABELS[fork]}`;
  const foreign = strays.filter(({ tag }) => tag.fileNumber !== 0);
  if (foreign[0]) {
    const { fileNumber, fork: taggedFork, index } = foreign[0].tag;
    const claim = `sector ${index} of the ${FORK_LABELS[taggedFork]} of file number ${fileNumber}`;
    const message = `The tag at ${where(foreign)} belongs elsewhere (${claim}). The space may simply never have been written.`;
    findings.push(finding('warning', 'tag-mismatch', message, file.name));
  }
  const untagged = strays.filter(({ isBlank }) => isBlank);
  // Data under a blank tag shows a writer that keeps no tags, and then its blank sectors prove nothing.
  if (untagged.length > 0 && untagged.every(({ sector }) => isZero(disk.read(sector, 1).bytes))) {
    const message = `At ${where(untagged)} both the data and the tag are blank. Imaging tools leave that where they could not read, so these bytes may be lost.`;
    findings.push(finding('warning', 'tag-blank', message, file.name));
  }
  return findings;
}

export function checkTags(volume: MfsCore, survey: TagSurvey): Finding[] {
  if (survey.verdict === 'trusted') return survey.forks.flatMap((fork) => checkStrayTags(volume, fork));
  if (survey.verdict === 'stale') {
    const message = `The sector tags are out of date (${survey.failed} of ${survey.tested} file sectors disagree), so they are not used.`;
    // With no file sector to compare, there is nothing to be out of date about.
    return survey.tested > 0 ? [finding('note', 'tags-stale', message)] : [];
  }
  // A Mac stamps this date whenever it writes to a volume. If none ever has, there were no tags to lose.
  const { created, lastBackup } = volume.header.mdb;
  if (lastBackup === created) return [];
  return [
    finding('note', 'tags-absent', 'The image has no sector tags, so deleted files can be found only as fragments.'),
  ];
}
