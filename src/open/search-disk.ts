// What is on a disk: a file system, wherever the image has its sectors, or partitions.

import { abridged } from '../base/phrases.js';
import type { ByteSource } from '../base/source.js';
import type { Disk } from '../disk/disk.js';
import { type DiskContent, withDoubts } from '../disk/disk-format.js';
import { identifyForeignDisk, TWIGGY, TWIGGY_SECTORS } from '../disk/foreign-disks.js';
import { SECTORS_PER_SIDE } from '../disk/gcr/geometry.js';
import { isTwiggyKind } from '../disk/images/diskcopy.js';
import { type PartitionMap, readPartitionMap } from '../disk/images/partition-map.js';
import type { TrackLayout } from '../disk/images/track-layouts.js';
import { remapped } from '../disk/remapped.js';
import { MAC_ROMAN } from '../mac/encodings.js';
import { BACKUP_SECTORS, type Volume } from '../volume/volume.js';
import { type FoundDisk, inside, type Place } from './finds.js';
import { checkPartitionMap, neighboursOf, partitionsOf } from './partitions.js';
import { chooseLayout } from './placement/choose-layout.js';
import { floppySizeOf, hasBackupHeaderAt, isPlainFloppy } from './placement/layout-evidence.js';
import { bestReading, MISPLACED_ON_FLOPPY } from './placement/misread.js';
import { findVolumeStart } from './placement/volume-start.js';
import { sight } from './sight.js';

export function showsFileSystem(disk: Disk): boolean {
  return Boolean(sight(disk) ?? identifyForeignDisk(disk) ?? readPartitionMap(disk));
}

function identify(content: DiskContent, place: Place): FoundDisk {
  const sighting = sight(content.disk);
  const foreign = sighting && sighting.recognition !== 'remains' ? undefined : identifyForeignDisk(content.disk);
  // Another file system may have been written over an old volume, leaving its remains.
  return { sighting: foreign ? undefined : sighting, foreign: foreign ?? sighting?.foreign, ...content, ...place };
}

function openSound(disk: Disk): Volume | undefined {
  const seen = sight(disk);
  return seen?.recognition === 'sound' ? seen.open(MAC_ROMAN) : undefined;
}

/** The same volume, with its sectors taken from where the evidence has them. */
function inPlace(found: FoundDisk, forced?: TrackLayout): FoundDisk {
  const { sighting, disk } = found;
  if (sighting?.recognition !== 'sound' || (!forced && isPlainFloppy(disk, sighting))) return found;
  const layout = chooseLayout(found, sighting, openSound, forced);
  const reading = forced
    ? layout.reading
    : bestReading(disk, sighting, sighting.open(MAC_ROMAN), openSound, layout.reading);
  if (!reading) return layout.refusal ? { ...found, undecided: layout.refusal } : found;
  // Each sector of a capture has its address, so the fault is the floppy's own, and its copy must keep it.
  if (found.sectorStates && reading !== layout.reading)
    return { ...found, ...withDoubts(found, () => [MISPLACED_ON_FLOPPY]) };
  return identify(withDoubts(remapped(found, reading.stretches), reading.doubts), inside(found, reading.name));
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

function searchPartitions(
  whole: FoundDisk,
  content: DiskContent,
  map: PartitionMap,
  layout?: TrackLayout,
): FoundDisk[] {
  const { containers, members } = inside(whole, map.name);
  const ofMap = checkPartitionMap(map, content.disk);
  const parts = partitionsOf(map, content.disk).map(({ name, disk, findings }) => {
    const part = withDoubts({ disk, doubts: content.doubts }, () => [...ofMap, ...findings]);
    return inPlace(identify(part, { containers, members: [...members, name] }), layout && 'plain');
  });
  const others = parts.flatMap(({ sighting, foreign, members: path }) =>
    foreign && !sighting ? [`${foreign.what} in ${path.at(-1)}`, foreign.hint ?? []].flat().join('; ') : [],
  );
  const neighbours = (): string[] => [...others, ...neighboursOf(content.disk, map.end)];
  const volumes = parts.filter(({ sighting }) => sighting).map((part) => ({ ...part, isPartition: true, neighbours }));
  if (volumes.length === 0 && whole.sighting?.recognition === 'signed') return [whole];
  const known = parts.flatMap(({ foreign }) => foreign ?? []);
  const what = `a partitioned disk with ${abridged(known.map((format) => format.what)) || 'no known file system'}`;
  const foreign = { what, hint: known[0]?.hint };
  return [{ ...content, containers, members, foreign, hasVolumes: volumes.length > 0 }, ...volumes];
}

/** Takes the disk to start where the image does. */
export function searchDisk(content: DiskContent, place: Place, layout?: TrackLayout): FoundDisk[] {
  const whole = identify(content, place);
  const { sighting } = whole;
  if (isTwiggy(content, whole)) return [{ ...content, ...place, foreign: TWIGGY }];
  if (sighting?.recognition === 'sound') {
    const end = floppySizeOf(sighting) ?? sighting.blocksEnd + BACKUP_SECTORS;
    const found = inPlace(whole, layout);
    const fillsImage = content.disk.sectorCount === floppySizeOf(sighting);
    return [fillsImage ? found : { neighbours: (): string[] => neighboursOf(content.disk, end), ...found }];
  }
  const map = readPartitionMap(content.disk);
  return map ? searchPartitions(whole, content, map, layout) : [whole];
}

/** `finds`, unless they show nothing sound and the disk starts further on. `file` is given for bare sectors. */
export function orFurtherOn(finds: FoundDisk[], layout?: TrackLayout, file?: ByteSource): FoundDisk[] {
  const [found, second] = finds;
  const isKnown = found?.sighting ? found.sighting.recognition === 'sound' : found?.foreign && !found.isGuess;
  const moved =
    !found || second || isKnown || layout === 'plain' ? undefined : findVolumeStart(found, found.sighting, file);
  return found && moved ? searchDisk(moved, inside(found, 'offset'), layout) : finds;
}
