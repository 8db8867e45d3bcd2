// What is on a disk: a file system, in some track layout, or partitions.

import { abridged } from '../base/phrases.js';
import type { Doubts } from '../base/verdict.js';
import type { Disk } from '../disk/disk.js';
import { type DiskContent, forCheck } from '../disk/disk-format.js';
import { identifyForeignDisk, TWIGGY, TWIGGY_SECTORS } from '../disk/foreign-disks.js';
import { SECTORS_PER_SIDE } from '../disk/gcr/geometry.js';
import { isTwiggyKind } from '../disk/images/diskcopy.js';
import { PARTITION_MAP_NAME, readPartitions } from '../disk/images/partition-map.js';
import { rearranged, type TrackLayout } from '../disk/images/track-layouts.js';
import { MAC_ROMAN } from '../mac/encodings.js';
import { BACKUP_SECTORS, type Volume } from '../volume/volume.js';
import type { Sighting } from '../volume/volume-format.js';
import { chooseLayout } from './choose-layout.js';
import { EVIDENCE, type FoundDisk, inside, type Place } from './finds.js';
import { FILE_SYSTEMS } from './formats.js';
import { hasBackupHeaderAt } from './layout-evidence.js';

/** Remains that can be listed, through a backup header, say more than remains that cannot. */
function weightOf({ recognition, unlistable }: Sighting): number {
  return EVIDENCE[recognition] - (unlistable ? 0.5 : 0);
}

export function sight(disk: Disk): Sighting | undefined {
  let best: Sighting | undefined;
  for (const format of FILE_SYSTEMS) {
    const seen = format.sight(disk);
    if (seen?.recognition === 'sound') return seen;
    if (seen && (!best || weightOf(seen) > weightOf(best))) best = seen;
  }
  return best;
}

export function showsFileSystem(disk: Disk): boolean {
  return Boolean(sight(disk) ?? identifyForeignDisk(disk) ?? readPartitions(disk)[0]);
}

function identify(content: DiskContent, place: Place): FoundDisk {
  const sighting = sight(content.disk);
  const foreign = sighting && sighting.recognition !== 'remains' ? undefined : identifyForeignDisk(content.disk);
  // Another file system may have been written over an old volume, leaving its remains.
  return { sighting: foreign ? undefined : sighting, foreign: foreign ?? sighting?.foreign, ...content, ...place };
}

function inTrackLayout(found: FoundDisk, sighting: Sighting, forced?: TrackLayout): FoundDisk {
  const open = (disk: Disk): Volume | undefined => {
    const seen = sight(disk);
    return seen?.recognition === 'sound' ? seen.open(MAC_ROMAN) : undefined;
  };
  const { arrangement, finding, refusal } = chooseLayout(found, sighting, open, forced);
  if (!arrangement) return refusal ? { ...found, undecided: refusal } : found;
  const note = forCheck(() => (finding ? [finding] : []));
  const doubts: Doubts = (work) => [...(found.doubts?.(work) ?? []), ...note(work)];
  return identify({ ...rearranged(found, arrangement), doubts }, inside(found, `${arrangement.layout} layout`));
}

/** A Twiggy disk has an order of sectors of its own. A volume that ends in its backup header is just of that size. */
function isTwiggy({ disk, diskCopyHeader }: DiskContent, whole: FoundDisk): boolean {
  if (diskCopyHeader && isTwiggyKind(diskCopyHeader)) return true;
  return (
    disk.sectorCount === TWIGGY_SECTORS &&
    (whole.sighting?.blocksEnd ?? Infinity) > 2 * SECTORS_PER_SIDE &&
    !(whole.sighting && hasBackupHeaderAt(disk, TWIGGY_SECTORS - BACKUP_SECTORS))
  );
}

export function searchDisk(content: DiskContent, place: Place, layout?: TrackLayout): FoundDisk[] {
  const whole = identify(content, place);
  if (isTwiggy(content, whole)) return [{ ...content, ...place, foreign: TWIGGY }];
  if (whole.sighting?.recognition === 'sound') return [inTrackLayout(whole, whole.sighting, layout)];
  const partitions = readPartitions(content.disk);
  if (partitions.length === 0) return [whole];
  const { containers } = inside(place, PARTITION_MAP_NAME);
  const parts = partitions.map(({ name, disk }) =>
    identify({ disk, doubts: content.doubts }, { containers, members: [...place.members, name] }),
  );
  const volumes = parts.filter(({ sighting }) => sighting).map((part) => ({ ...part, isPartition: true }));
  if (volumes.length === 0 && whole.sighting?.recognition === 'signed') return [whole];
  const known = parts.flatMap(({ foreign }) => foreign ?? []);
  const what = `a partitioned disk with ${abridged(known.map((format) => format.what)) || 'no known file system'}`;
  return [
    { ...content, ...place, containers, foreign: { what, hint: known[0]?.hint }, hasVolumes: volumes.length > 0 },
    ...volumes,
  ];
}
