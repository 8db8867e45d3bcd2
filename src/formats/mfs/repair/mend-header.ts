// Mends the master directory block.

import { TAG_SIZE } from '../../../disk/disk.js';
import { readTag } from '../../../disk/tags.js';
import type { MfsCore } from '../core.js';
import { readBackupMdb } from '../header.js';
import { GEOMETRY_FIELDS, MDB, type Mdb, sectorsOfBlocks, VOLUME_NAME_OFFSET } from '../mdb.js';
import { hasValidName } from '../mdb-rules.js';
import { surveyTags } from '../tag-survey.js';
import { BLOCKS_PER_CLUMP } from '../write/format.js';
import { type Medium, mdbOn } from '../write/medium.js';
import { MENDS, type Mend } from './mends.js';

const MAX_FILE_NUMBER = 0xffff_ffff;
/** A tag with a higher one is junk. */
const MAX_BELIEVABLE_NUMBER = 0xffff;

/** Whether the header or its backup knows where everything is. */
export function canMendHeader({ header: { lost, faults }, disk }: MfsCore): boolean {
  return (!lost && faults.every(({ isOverhang }) => isOverhang)) || readBackupMdb(disk) !== undefined;
}

export function mendHeader({ header, disk, encoding }: MfsCore, medium: Medium): Mend[] {
  const { mdb, geometry, lost, faults } = header;
  const backup = readBackupMdb(disk);
  const bytes = mdbOn(medium);
  const mends = backup ? faults.map(({ code }) => MENDS.geometry(code)) : [];
  if (lost) {
    MDB.write(bytes.fill(0), mdb);
    bytes.set(mdb.nameBytes, VOLUME_NAME_OFFSET);
    mends.push(MENDS.header(encoding.decode(mdb.nameBytes)));
  }
  for (const field of GEOMETRY_FIELDS) MDB.write(bytes, { [field]: geometry[field] });
  if (mdb.clumpSize % geometry.blockSize !== 0) {
    const clumpSize = BLOCKS_PER_CLUMP * geometry.blockSize;
    MDB.write(bytes, { clumpSize });
    mends.push(MENDS.clumpSize(clumpSize));
  }
  if (!hasValidName(mdb)) {
    const name = backup && hasValidName(backup) ? backup.nameBytes : encoding.encode('Untitled');
    bytes.fill(0, VOLUME_NAME_OFFSET).set(name, VOLUME_NAME_OFFSET);
    MDB.write(bytes, { nameLength: name.length });
    mends.push(MENDS.volumeName(encoding.decode(name)));
  }
  return mends;
}

/** Deleted files' numbers must not be given out again, or their tags would pass for a new file's. */
function highestTaggedNumber(volume: MfsCore): number {
  const survey = surveyTags(volume);
  if (survey.verdict !== 'trusted' || !volume.store) return 0;
  const { geometry, map } = volume.store;
  const tags = sectorsOfBlocks(geometry, map.blocks(), survey.tags.length / TAG_SIZE).map((sector) =>
    readTag(survey.tags, sector),
  );
  const believable = tags.filter(({ fileNumber, index }) => index < tags.length && fileNumber <= MAX_BELIEVABLE_NUMBER);
  return believable.reduce((highest, { fileNumber }) => Math.max(highest, fileNumber), 0);
}

/** `isFromBackup` says that the header's numbers date from formatting. */
export function mendNextFileNumber(volume: MfsCore, medium: Medium, isFromBackup: boolean): Mend[] {
  const { files, header } = volume;
  const highest = files.reduce(
    (most, { fileNumber }) => Math.max(most, fileNumber),
    isFromBackup ? highestTaggedNumber(volume) : 0,
  );
  const nextFileNumber = Math.min(MAX_FILE_NUMBER, Math.max(highest, files.length) + 1);
  if (nextFileNumber <= header.mdb.nextFileNumber) return [];
  MDB.write(mdbOn(medium), { nextFileNumber });
  return [MENDS.nextFileNumber(header.mdb.nextFileNumber, nextFileNumber)];
}

export type Counts = Pick<Mdb, 'fileCount' | 'freeBlocks'>;

export function mendCounts({ header: { mdb } }: MfsCore, medium: Medium, { fileCount, freeBlocks }: Counts): Mend[] {
  MDB.write(mdbOn(medium), { fileCount, freeBlocks });
  return [
    ...(fileCount === mdb.fileCount ? [] : [MENDS.fileCount(mdb.fileCount, fileCount)]),
    ...(freeBlocks === mdb.freeBlocks ? [] : [MENDS.freeCount(mdb.freeBlocks, freeBlocks)]),
  ];
}
