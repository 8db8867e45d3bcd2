// From the bytes of an image to an open volume.

import { attempt, ifPossible, MfsError } from '../base/errors.js';
import type { Finding } from '../base/findings.js';
import { MAX_NESTING } from '../base/limits.js';
import { type ByteSource, bytesSource } from '../base/source.js';
import { type ImageFile, imageFileOf } from '../disk/disk-format.js';
import type { TrackLayout } from '../disk/images/track-layouts.js';
import { encodingNamed } from '../mac/encodings.js';
import { type Choice, chooseVolume, type FoundVolume, volumeOf } from '../open/choose.js';
import { Contents, type FilesystemChoice } from '../open/contents.js';
import { isArchive, type Place } from '../open/finds.js';
import { imageOf, type MfsImage, requireMfs } from './mfs/mfs-image.js';
import type { Holder, OpenVolume, VolumeSettings } from './open-volume.js';

/** A larger disk is read by range, and only `check` and `convert` pay for the checksum of all of it. */
const MAX_VERIFIED_SECTORS = 65_536;

/** An image in any container that mfsutil reads. */
export type ImageInput = Uint8Array | ByteSource;

export interface OpenOptions {
  /** How names and text are decoded. Default: `macroman`. */
  encoding?: string;
  /** Which volume, from 1, where the image holds several. MFS volumes come first. */
  volume?: number;
  /** Show the Finder's folders as directories, where the volume has no real ones. */
  folders?: boolean;
  /** Where a floppy's sectors are in the image, in place of what the evidence says. */
  layout?: TrackLayout;
}

export interface VolumeOptions extends OpenOptions {
  /** What counts as a volume. */
  filesystem?: FilesystemChoice;
  /** Take an archive's own files as the volume, even if it holds disks. */
  archive?: boolean;
}

/** What the caller knows of where an image came from. */
export type Origin = Pick<VolumeSettings, 'label' | 'holder' | 'onClose' | 'hiddenDamage'>;

export function contentsOf(input: ImageInput, { layout }: OpenOptions = {}): Contents {
  return new Contents(input instanceof Uint8Array ? bytesSource(input) : input, layout);
}

/** Only MFS counts, unless the options say otherwise. */
export function choiceOf({ filesystem = 'mfs', volume, archive, encoding }: VolumeOptions): Choice {
  return { filesystem, volume, archive, encoding: encodingNamed(encoding) };
}

/** The options of a function that was released as MFS only. */
export function mfsOnly({ encoding, volume, folders, layout }: OpenOptions): VolumeOptions {
  return { encoding, volume, folders, layout };
}

/** A file of a volume as an image, read by range. Throws EFBIG past the limit on nesting. */
export function imageFileIn({ image, node }: Holder): ImageFile {
  let depth = 1;
  for (let outer = image.holder; outer; outer = outer.image.holder) depth++;
  if (depth > MAX_NESTING) throw new MfsError('EFBIG', `over the limit of ${MAX_NESTING} volumes inside volumes`);
  const neighbour = (name: string): ByteSource | undefined => {
    const other = node.parent?.children.find((child) => child.name === name && child.kind === 'file');
    return other && image.forkOf(other);
  };
  const rsrc = (): ByteSource => image.forkOf(node, 'rsrc');
  return imageFileOf(image.forkOf(node), {
    name: node.name,
    finderInfo: (): Uint8Array => image.fileInfo(node).finderInfo,
    rsrc,
    neighbour,
  });
}

/** Throws if the volume cannot be listed. */
export function openFound(
  found: FoundVolume,
  options: VolumeOptions,
  origin: Origin = {},
  findings?: Finding[],
): OpenVolume {
  if (!isArchive(found) && found.sighting.unlistable) throw found.sighting.unlistable;
  // `volume` picks in the outermost image only.
  const enter = (holder: Holder, next?: string): OpenVolume | undefined =>
    openOnPath(
      contentsOf(imageFileIn(holder), options),
      { ...options, volume: undefined },
      { holder, label: holder.node.name },
      next,
    );
  const settings = {
    hiddenDamage: verifierOf(found),
    ...origin,
    place: placeOf(found),
    folders: options.folders,
    findings,
    enter: options.filesystem && enter,
  };
  return imageOf(volumeOf(found, encodingNamed(options.encoding)), settings);
}

function verifierOf(found: FoundVolume): (() => Finding[]) | undefined {
  return isArchive(found) || found.disk.sectorCount > MAX_VERIFIED_SECTORS ? undefined : found.hiddenDamage;
}

/** An archive is its own volume's format, so it is not also a container. */
function placeOf(found: FoundVolume): Place {
  return isArchive(found) ? { containers: found.containers.slice(0, -1), members: found.members } : found;
}

/** Throws like `openVolume`. */
export function openChosen(contents: Contents, options: VolumeOptions, origin?: Origin): OpenVolume {
  const found = chooseVolume(contents, choiceOf(options));
  // The member that would not open may be the very disk that was hoped for.
  if (isArchive(found))
    return openFound(found, options, origin, options.archive ? [] : contents.memberFindings('error'));
  const broken = contents.brokenSoFar(contents.memberSeverity);
  if (contents.memberSeverity !== 'error') return openFound(found, options, origin, broken);
  const hiddenDamage = (): Finding[] => [...broken, ...(verifierOf(found)?.() ?? [])];
  return openFound(found, options, { ...origin, hiddenDamage });
}

/**
 * The volume that a path enters when it goes on past a file, to the name `next`. That is the file's usual volume,
 * unless only its archive has the name. Undefined for a file in no known format, which is simply not a directory.
 */
export function openOnPath(
  contents: Contents,
  options: VolumeOptions,
  origin: Origin,
  next?: string,
): OpenVolume | undefined {
  const has = (image: OpenVolume): boolean => image.findWhole(image.root, next ?? '') !== undefined;
  const usual = attempt(() => openChosen(contents, options, origin));
  if (!(usual instanceof MfsError) && (next === undefined || has(usual))) return usual;
  const archive = options.filesystem === 'any' && options.volume === undefined ? contents.archive() : undefined;
  const members = archive && ifPossible(() => openFound(archive, options, origin));
  // Inside a volume, no `--volume` can pick among an archive's disks.
  const isOnlyWayIn = origin.holder && usual instanceof MfsError && usual.code === 'EUSAGE';
  if (members && (isOnlyWayIn || has(members))) return members;
  if (!(usual instanceof MfsError)) return usual;
  if (usual.code === 'EFTYPE' && contents.isOrdinaryFile()) return undefined;
  throw isOnlyWayIn
    ? new MfsError(usual.code, usual.reason, { hint: 'extract it, and pick one with --volume N' })
    : usual;
}

/**
 * Opens the volume in an image: MFS, HFS or an archive. Throws EFTYPE if there is none, saying what there is instead;
 * EIO if a wrapper or the volume's header is broken; EFBIG past a limit; and EUSAGE if there are several and `volume`
 * does not pick one.
 */
export function openVolume(input: ImageInput, options: VolumeOptions = {}): OpenVolume {
  return openChosen(contentsOf(input, options), { ...options, filesystem: options.filesystem ?? 'any' });
}

/** Like `openVolume`, for MFS alone. */
export function openImage(input: ImageInput, options: OpenOptions = {}): MfsImage {
  return requireMfs(openChosen(contentsOf(input, options), mfsOnly(options)));
}
