// From a command's operands to what they name. Commands have no other way in, so none can forget to tell of damage.

import { existsSync } from 'node:fs';
import { notMfs } from '../api/mfs/mfs-image.js';
import { anyVolume, contentsOf, type VolumeOptions } from '../api/open.js';
import { OpenVolume } from '../api/open-volume.js';
import { type Use, verdictOnNodes } from '../api/select.js';
import { about, attempt, ifPossible, MfsError } from '../base/errors.js';
import { SECTORS, type Verdict, verdictOn } from '../base/verdict.js';
import type { ImageFile } from '../disk/disk-format.js';
import { hostPathExists } from '../host/collections/walk.js';
import { STANDARD_INPUT } from '../host/files/host-file.js';
import { Namespace } from '../host/namespace/namespace.js';
import { withSlashes } from '../host/namespace/windows-fs.js';
import { openLooseFiles } from '../host/transfer/export-loose.js';
import { choose } from '../open/choose.js';
import { type FilesystemChoice, isAllowed } from '../open/contents.js';
import type { FoundDisk } from '../open/finds.js';
import type { Choice, Opened } from '../open/opened.js';
import { isGlob } from '../path/glob.js';
import type { ProcessContext } from '../path/mount-table.js';
import { withNearestName } from '../path/nearest-name.js';
import type { ResolveOptions } from '../path/resolve.js';
import type { VolumeNode } from '../path/volume-tree.js';
import { fail, forEachReporting, report, warn } from './output.js';
import { explainStrayOperand, type Invocation } from './stray-operands.js';

export interface Location {
  image: OpenVolume;
  node: VolumeNode;
}

export interface Targets {
  image: OpenVolume;
  /** Those that were found. The others have been reported. */
  nodes: VolumeNode[];
}

export function namespaceFor(options: VolumeOptions): Namespace<FilesystemChoice> {
  return new Namespace(anyVolume(options));
}

/** Reports the doubts about every volume that paths have entered. A name may be missing or wrong because of them. */
export function reportEntered({ root, mounts }: ProcessContext): void {
  const volumes = [root.fs, ...mounts.list().map(({ fs }) => fs)].filter((fs) => fs instanceof OpenVolume);
  for (const volume of volumes) report(verdictOnNodes([volume.root], {}));
}

/** Runs a lookup. If it fails, the volumes on its way are reported, since no node is left to carry their doubts. */
function lookUp<Context extends ProcessContext, T>(context: Context, work: (context: Context) => T): T {
  try {
    return work(context);
  } catch (error) {
    reportEntered(context);
    throw error;
  }
}

/** The file that IMAGE names, for work on it as a whole. `--volume` is for that file, not for those on the way. */
export function openWhole(path: string, { encoding, folders, filesystem }: VolumeOptions): ImageFile {
  return lookUp(namespaceFor({ encoding, folders, filesystem }), (namespace) => namespace.openFile(path));
}

/** Chooses the disk that IMAGE names, and gives the verdict on all its sectors to `tell`. */
export function openSectors(path: string, options: VolumeOptions, choice: Choice, tell = report): Opened<FoundDisk> {
  const file = openWhole(path, options);
  return about(path, () => {
    const opened = choose(contentsOf(file, options), { ...options, ...choice }) as Opened<FoundDisk>;
    const { warnings, errors } = verdictOn(opened.doubts(SECTORS), SECTORS, path);
    tell({ warnings: [...warnings, ...opened.passedOver().map((text) => `${path}: ${text}`)], errors });
    return opened;
  });
}

/** Opens IMAGE, which may be a path that goes on into the volume, and leads into any volume that it ends at. */
export function enter(
  path: string,
  options: VolumeOptions & ResolveOptions,
  use: Use = {},
  tell: (verdict: Verdict, image: OpenVolume) => void = report,
): Location & { mountPoint(): string } {
  const namespace = namespaceFor(options);
  const { image, node } = lookUp(namespace, () => namespace.enterInnermost(path, options));
  tell(verdictOnNodes([node], use), image);
  return { image, node, mountPoint: (): string => namespace.mountPointOf(image) ?? path };
}

/** For a command whose exit code says something else. */
export function asWarnings({ warnings, errors }: Verdict): string[] {
  return [...errors.map(({ message }) => message), ...warnings];
}

/** Scripts ask "is this MFS?" with `info` and `check`, so those refuse any other volume even as they report on it. */
export function refusalOfOtherFormat(filesystem: string, options: VolumeOptions): MfsError | undefined {
  if (options.filesystem || options.archive || isAllowed(filesystem, 'mfs')) return undefined;
  return notMfs(filesystem, 'add --any to accept it');
}

/** Splits "disk.dsk/*.c" where the part that exists ends. */
function splitAtGlob(path: string, options: VolumeOptions): [string, string] | undefined {
  const namespace = namespaceFor(options);
  const slashed = withSlashes(path);
  for (let slash = slashed.lastIndexOf('/'); slash > 0; slash = slashed.lastIndexOf('/', slash - 1)) {
    const [head, pattern] = [path.slice(0, slash), slashed.slice(slash + 1)];
    if (isGlob(pattern) && ifPossible(() => namespace.enter(head))) return [head, pattern];
  }
  return undefined;
}

/** A backslash may be part of a Mac name. On Windows, where that finds nothing, it is a separator. */
function inEitherSpelling(path: string, find: (path: string) => VolumeNode[]): VolumeNode[] | MfsError {
  const found = attempt(() => find(path));
  if (!(found instanceof MfsError) || withSlashes(path) === path) return found;
  return ifPossible(() => find(withSlashes(path))) ?? found;
}

type TargetOptions = VolumeOptions & ResolveOptions & Invocation;

function resolveOperands(
  [imagePath = '', ...paths]: readonly string[],
  options: TargetOptions,
  withGlobs: boolean,
): Targets {
  if (paths.length > 0) {
    const { image, node } = lookUp(namespaceFor(options), (namespace) =>
      namespace.enterInnermost(imagePath, options, paths[0]),
    );
    const find = (path: string): VolumeNode[] => (withGlobs ? image.glob(path, node) : [image.resolve(path, node)]);
    const nodes = forEachReporting(paths, (path) =>
      lookUp(image.context(), () => {
        const found = inEitherSpelling(path, find);
        if (!(found instanceof MfsError)) return found;
        const error = hostPathExists(path)
          ? found
          : withNearestName(found, path, (start) => image.resolve(start || '.', node));
        throw explainStrayOperand(error, path, path === paths.at(-1), options);
      }),
    );
    return { image, nodes: nodes.flat() };
  }
  const namespace = namespaceFor(options);
  const place = attempt(() => namespace.enter(imagePath, options));
  if (!(place instanceof MfsError)) return { image: place.image, nodes: [place.node] };
  const split = withGlobs && place.code === 'ENOENT' ? splitAtGlob(imagePath, options) : undefined;
  if (split) return resolveOperands(split, options, true);
  reportEntered(namespace);
  throw namespace.mounts.list().length > 0
    ? withNearestName(place, imagePath, (start) => namespace.enter(start).node)
    : place;
}

/**
 * Resolves `IMAGE [PATH…]`, and reports the verdict for that use of what they name. With no PATH, the target is whatever
 * IMAGE names, even a file that holds a volume.
 */
export function findTargets(
  operands: readonly string[],
  options: TargetOptions,
  use: Use & { globs?: boolean } = {},
): Targets {
  const targets = resolveOperands(operands, options, use.globs ?? false);
  report(verdictOnNodes(targets.nodes, use));
  return targets;
}

/** Like `findTargets`, for a command that reads files and cannot work on the volume as a whole. */
export function findFiles(operands: readonly string[], options: VolumeOptions): Targets {
  const targets = findTargets(operands, options, { reads: true });
  if (operands.length === 1 && targets.nodes[0] === targets.image.root) {
    const { image } = targets;
    if (image.isOneWrappedFile) return { image, nodes: [...image.root.children] };
    throw new MfsError('EUSAGE', 'name a file on the volume', {
      subject: operands[0],
      hint: '"mfsutil ls" lists them',
    });
  }
  return targets;
}

/** What `find` gives. If the first operand holds no volume, all may be loose files, and the target is a volume of those. */
export function orLooseFiles(
  operands: readonly string[],
  options: VolumeOptions & { resources?: boolean },
  find: (options: VolumeOptions) => Targets,
): Targets {
  // A wrapped file that is named by itself is a loose file, and so are the operands after it.
  const skipsWrappedFile = operands[0] === STANDARD_INPUT || existsSync(operands[0] ?? '');
  const found = attempt(() => find({ ...options, skipsWrappedFile }));
  if (!(found instanceof MfsError)) return found;
  if ((options.filesystem ?? 'any') !== 'any') throw found;
  const { image, errors } = openLooseFiles(operands, found, { ...options, warn });
  for (const error of errors) fail(error);
  return { image, nodes: [image.root] };
}
