// From the bytes of an image to an open volume.

import { attempt, ifPossible, MfsError } from '../base/errors.js';
import { costOf, type Finding } from '../base/findings.js';
import { MAX_NESTING } from '../base/limits.js';
import { type ByteSource, bytesSource } from '../base/source.js';
import { isThorough, type Work } from '../base/verdict.js';
import { type ImageFile, imageFileOf } from '../disk/disk-format.js';
import type { TrackLayout } from '../disk/images/track-layouts.js';
import { choose } from '../open/choose.js';
import { Contents, type FilesystemChoice } from '../open/contents.js';
import { isArchive } from '../open/finds.js';
import type { Choice, Opened } from '../open/opened.js';
import type { VolumeNode } from '../path/volume-tree.js';
import { imageOf, type MfsImage, requireMfs } from './mfs/mfs-image.js';
import { type Holder, OpenVolume, type VolumeSettings } from './open-volume.js';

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
  /** One file in MacBinary, AppleSingle or BinHex does not count as a volume. @internal */
  skipsWrappedFile?: boolean;
}

/** What the caller knows of where an image came from. */
export type Origin = Pick<VolumeSettings, 'label' | 'holder' | 'onClose'>;

export function contentsOf(input: ImageInput, { layout }: OpenOptions = {}): Contents {
  return new Contents(input instanceof Uint8Array ? bytesSource(input) : input, layout);
}

/** The options of a function that was released as MFS only. */
export function mfsOnly({ encoding, volume, folders, layout }: OpenOptions): VolumeOptions {
  return { encoding, volume, folders, layout };
}

/** A doubt about the volume that holds an image, or about the image's own files there, is one about all its bytes. */
function inheritedDoubts(image: OpenVolume, parts: ReadonlySet<VolumeNode>, work: Work): Finding[] {
  const files = new Set(Array.from(parts, (node) => image.labelOf(node)));
  const outer = image.label ?? `"${image.name}"`;
  return image.doubts({ kind: isThorough(work) ? 'sectors' : 'lookup', files }).flatMap((found) => {
    const { file, cost, source = outer, ...rest } = found;
    if (cost === 'anywhere' || cost === 'choice') return { cost, source, ...rest };
    return costOf(found) === 'fork' && files.has(file ?? '')
      ? { cost: 'anywhere', source: `${outer}: ${file}`, ...rest }
      : [];
  });
}

const FILES_BY_FOLDER = new WeakMap<VolumeNode, Map<string, VolumeNode>>();

/** The files of a node's folder, by exact name. Of two with one name, the first. */
export function filesBeside(node: VolumeNode): ReadonlyMap<string, VolumeNode> {
  const folder = node.parent ?? node;
  const known = FILES_BY_FOLDER.get(folder);
  if (known) return known;
  const files = folder.children.filter(({ kind }) => kind === 'file');
  const byName = new Map(files.reverse().map((file) => [file.name, file]));
  FILES_BY_FOLDER.set(folder, byName);
  return byName;
}

/** A file of a volume as an image, read by range. Throws EFBIG past the limit on nesting. */
export function imageFileIn({ image, node }: Holder): ImageFile {
  let depth = 1;
  for (let outer = image.holder; outer; outer = outer.image.holder) depth++;
  if (depth > MAX_NESTING) throw new MfsError('EFBIG', `over the limit of ${MAX_NESTING} volumes inside volumes`);
  const parts = new Set([node]);
  const neighbour = (name: string): ByteSource | undefined => {
    const other = filesBeside(node).get(name);
    if (other) parts.add(other);
    return other && image.forkOf(other);
  };
  const rsrc = (): ByteSource => image.forkOf(node, 'rsrc');
  return imageFileOf(image.forkOf(node), {
    name: node.name,
    finderInfo: (): Uint8Array => image.fileInfo(node).finderInfo,
    rsrc,
    neighbour,
    doubts: (work): Finding[] => inheritedDoubts(image, parts, work),
    inputs: image.inputs,
  });
}

/** Throws if the volume cannot be listed. */
export function openChosen(opened: Opened, options: VolumeOptions, origin: Origin = {}): OpenVolume {
  const { found } = opened;
  if (!isArchive(found) && found.sighting.unlistable) throw found.sighting.unlistable;
  const enter = (holder: Holder, next?: string): OpenVolume | undefined => {
    // `volume` picks in the outermost image only.
    const inner = { ...options, volume: undefined, skipsWrappedFile: false };
    return unlessOrdinaryFile(() =>
      openTowards(contentsOf(imageFileIn(holder), inner), inner, { holder, label: holder.node.name }, next),
    );
  };
  // An archive is its own volume's format, so it is not also a container.
  const place = isArchive(found) ? { containers: found.containers.slice(0, -1), members: found.members } : found;
  const { folders, filesystem } = options;
  return imageOf(opened.volume(), {
    enter: filesystem && enter,
    opened,
    place,
    inputs: opened.inputs,
    folders,
    ...origin,
  });
}

/** How far a path gets on a volume: 2 if all the way, 1 if its first name is there, and otherwise 0. */
function reachOf(image: OpenVolume | MfsError, path: string): number {
  const leads = (part: string): boolean =>
    !(image instanceof MfsError) && ifPossible(() => image.glob(part)) !== undefined;
  return leads(path) ? 2 : Number(leads(path.replace(/(?<=.)[/\\].*/s, '')));
}

/** The file's usual volume, or its archive's own files if the path `next` gets further there. Throws like `openVolume`. */
export function openTowards(contents: Contents, options: VolumeOptions, origin: Origin, next?: string): OpenVolume {
  const open = (choice: Choice): OpenVolume | MfsError =>
    attempt(() => openChosen(choose(contents, choice), options, origin));
  const usual = open(options);
  // Inside a volume, no `--volume` can pick among an archive's disks.
  const isOnlyWayIn = origin.holder && usual instanceof MfsError && usual.code === 'EUSAGE';
  const mayBeMember =
    (next !== undefined || isOnlyWayIn) && options.filesystem === 'any' && options.volume === undefined;
  const reach = mayBeMember && contents.hasArchive ? reachOf(usual, next ?? '') : 2;
  const members = reach < 2 ? open({ ...options, archive: true }) : undefined;
  if (members instanceof OpenVolume && (isOnlyWayIn || reachOf(members, next ?? '') > reach)) return members;
  if (!(usual instanceof MfsError)) return usual;
  if (usual.code === 'EFTYPE' && contents.isOrdinaryFile()) ORDINARY_FILES.add(usual);
  throw isOnlyWayIn
    ? new MfsError(usual.code, usual.reason, { hint: 'extract it, and pick one with --volume N' })
    : usual;
}

/** The refusals of files in no known format. */
const ORDINARY_FILES = new WeakSet<MfsError>();

/** For a path that goes on past a file. A file in no known format gives undefined: it is simply not a directory. */
export function unlessOrdinaryFile(open: () => OpenVolume): OpenVolume | undefined {
  const image = attempt(open);
  if (image instanceof MfsError && !ORDINARY_FILES.has(image)) throw image;
  return image instanceof MfsError ? undefined : image;
}

/** Every format counts as a volume, unless `filesystem` says otherwise. */
export function anyVolume<Options extends VolumeOptions>(options: Options): Options & { filesystem: FilesystemChoice } {
  // This runs for each image, and a leading spread would make a new hidden class each time.
  return Object.assign({}, options, { filesystem: options.filesystem ?? 'any' });
}

/**
 * Opens the volume in an image: MFS, HFS or an archive. Throws EFTYPE if there is none, saying what there is instead;
 * EIO if a wrapper or the volume's header is broken; EFBIG past a limit; and EUSAGE if there are several and `volume`
 * does not pick one.
 */
export function openVolume(input: ImageInput, options: VolumeOptions = {}): OpenVolume {
  return openTowards(contentsOf(input, options), anyVolume(options), {});
}

/** Like `openVolume`, for MFS alone. */
export function openImage(input: ImageInput, options: OpenOptions = {}): MfsImage {
  return requireMfs(openTowards(contentsOf(input, options), mfsOnly(options), {}));
}
