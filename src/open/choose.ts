// From the bytes of a file to the MFS volumes in it.

import { MfsError } from '../base/errors.js';
import { type Finding, finding } from '../base/findings.js';
import { UnpackBudget } from '../base/limits.js';
import { abridged, counted } from '../base/phrases.js';
import type { ByteSource } from '../base/source.js';
import { describeUnknownDisk } from '../disk/foreign-disks.js';
import { canAssumeGeometry, readHeader, recogniseMfs } from '../formats/mfs/header.js';
import { MDB_SECTOR } from '../formats/mfs/mdb.js';
import type { Encoding } from '../mac/encodings.js';
import { refusalOf } from './foreign-files.js';
import { type DeadEnd, type Find, type FoundDisk, isDisk, RAW_NAME, unpack } from './search.js';

/** What a command can work with: a volume, one whose header may be lost, any floppy that might be one, or any disk. */
export type Need = 'volume' | 'remains' | 'floppy' | 'disk';

export function findDisks(source: ByteSource, budget = new UnpackBudget()): Find[] {
  return unpack(source, recogniseMfs, budget);
}

/** The volumes that `--volume` counts. */
export function mfsDisks(finds: readonly Find[]): FoundDisk[] {
  return finds.filter(isDisk).filter(({ recognition }) => recognition !== undefined);
}

/** Archive members that might have been volumes, had they opened. */
export function brokenMembers(finds: readonly Find[]): DeadEnd[] {
  return finds.flatMap((find) => (!isDisk(find) && find.error.code === 'EIO' ? [find] : []));
}

export function inMember(error: MfsError, { members }: Find): MfsError {
  return members.length > 0 ? error.within(members.join('/')) : error;
}

export function containerFindings(found: FoundDisk, finds: readonly Find[]): Finding[] {
  const others = brokenMembers(finds).map((broken) =>
    finding(
      'warning',
      'container-member',
      `Another file in the archive is damaged: ${inMember(broken.error, broken).message}.`,
    ),
  );
  return [...(found.inspect?.() ?? []), ...others];
}

function refusalFor(find: Find): MfsError {
  if (!isDisk(find)) return inMember(find.error, find);
  const layers = find.containers.filter((name) => name !== RAW_NAME).join(' → ');
  const [unreadable] = find.foreign ? [] : find.disk.read(MDB_SECTOR, 1).unreadable;
  const refusal = unreadable
    ? new MfsError('EIO', `the file system cannot be told: sector ${MDB_SECTOR} ${unreadable.reason}`)
    : refusalOf(find.foreign ?? describeUnknownDisk(find.disk));
  return inMember(layers ? refusal.within(layers) : refusal, find);
}

/** Why there is no volume: the most telling of everything that was found. */
export function explainNoVolume(finds: readonly Find[]): MfsError {
  const telling =
    brokenMembers(finds)[0] ?? finds.find(({ isGuess }) => !isGuess) ?? (finds.length === 1 ? finds[0] : undefined);
  if (telling) return refusalFor(telling);
  const names = abridged(finds.map(({ members }) => `"${members.join('/')}"`));
  return refusalOf({ what: `an archive of ${counted(finds.length, 'file')}, none a disk image: ${names}` });
}

function label(found: FoundDisk, encoding: Encoding): string {
  const name = found.recognition
    ? `"${encoding.decode(readHeader(found.disk).mdb.nameBytes)}"`
    : (found.foreign?.what ?? 'a disk');
  return found.members.length > 0 ? `${name} in ${found.members.join('/')}` : name;
}

/** Throws unless the volume can be listed. */
export function requireDirectory(found: FoundDisk): void {
  if (found.recognition === 'sound') return;
  const { lost, findings, geometry, mdb } = readHeader(found.disk);
  const hint = '"mfsutil recover" may still find its files';
  if (lost) {
    const isOverwritten = found.disk.read(MDB_SECTOR, 1).unreadable.length === 0;
    throw isOverwritten
      ? new MfsError('EFTYPE', `not an MFS volume, but the remains of one whose header is overwritten: ${lost}`, {
          hint,
        })
      : new MfsError('EIO', `the volume header is lost: ${lost}`, { hint });
  }
  const fault =
    geometry === mdb && findings.find(({ code, severity }) => code === 'mdb-directory' && severity === 'error');
  if (fault) throw new MfsError('EIO', fault.message.replace(/^The/, 'the').replace(/\.$/, ''), { hint });
}

/** The one disk to work on. `number` counts from 1. Throws EFTYPE, EIO, or EUSAGE if there is a choice to make. */
export function selectDisk(finds: readonly Find[], need: Need, encoding: Encoding, number?: number): FoundDisk {
  let candidates = mfsDisks(finds);
  const kind = candidates.length > 0 ? 'MFS volume' : 'disk';
  if (candidates.length === 0 && (need === 'disk' || need === 'floppy')) {
    const isUsable = ({ disk, foreign, isGuess }: FoundDisk): boolean =>
      need === 'disk' || (canAssumeGeometry(disk) && (!foreign || isGuess === true));
    candidates = finds.filter(isDisk).filter(isUsable);
  }
  if (candidates.length === 0) throw explainNoVolume(finds);
  const chosen = number === undefined && candidates.length > 1 ? undefined : candidates[(number ?? 1) - 1];
  if (!chosen) {
    const list = abridged(
      candidates.map((found, index) => `${index + 1} ${label(found, encoding)}`),
      100,
    );
    const holds = `holds ${counted(candidates.length, kind)}: ${list}`;
    const reason = number === undefined ? holds : `has no volume ${number}; it ${holds}`;
    throw new MfsError(number === undefined ? 'EUSAGE' : 'ENOENT', reason, { hint: 'pick one with --volume N' });
  }
  if (need === 'volume') requireDirectory(chosen);
  return chosen;
}
