// From a command's operands to the nodes that they name.

import { notMfs } from '../api/mfs/mfs-image.js';
import type { VolumeOptions } from '../api/open.js';
import { type OpenVolume, ownerOf } from '../api/open-volume.js';
import { lossesOf } from '../api/select.js';
import { attempt, ifPossible, MfsError } from '../base/errors.js';
import { STANDARD_INPUT } from '../host/files/host-file.js';
import { Namespace, type WholeImage } from '../host/namespace/namespace.js';
import { withSlashes } from '../host/namespace/windows-fs.js';
import { type FilesystemChoice, isAllowed } from '../open/contents.js';
import { isGlob } from '../path/glob.js';
import type { ResolveOptions } from '../path/resolve.js';
import { resourceForkOf, type VolumeNode } from '../path/volume-tree.js';
import { fail, forEachReporting, warn } from './output.js';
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

/** For the command, every format counts as a volume unless `--filesystem` says otherwise. */
export function anyVolume<Options extends VolumeOptions>(options: Options): Options & { filesystem: FilesystemChoice } {
  return { ...options, filesystem: options.filesystem ?? 'any' };
}

export function namespaceFor(options: VolumeOptions): Namespace<FilesystemChoice> {
  return new Namespace(anyVolume(options));
}

/** The file that IMAGE names, for work on it as a whole. `--volume` is for that file, not for those on the way. */
export function openWhole(path: string, { encoding, folders, filesystem }: VolumeOptions): WholeImage {
  return namespaceFor({ encoding, folders, filesystem }).openFile(path);
}

export function warnOfHeader(path: string, place: Location): Location {
  for (const { message } of place.image.headerFindings) warn(`${path}: ${message}`);
  for (const { message } of place.image.hiddenDamage()) fail(new MfsError('EIO', message, { subject: path }));
  return place;
}

/** Opens IMAGE, which may be a path that goes on into the volume, and leads into any volume that it ends at. */
export function enter(path: string, options: VolumeOptions & ResolveOptions): Location {
  return warnOfHeader(path, namespaceFor(options).enterInnermost(path, options));
}

/** For commands that cover whole directories: a listing with files missing is damage. */
export function reportLostEntries(image: OpenVolume, nodes: readonly VolumeNode[] = []): void {
  for (const volume of new Set([image, ...nodes.map(ownerOf)])) for (const loss of lossesOf(volume)) fail(loss);
}

/** Scripts ask "is this MFS?" with `info` and `check`, so those refuse any other volume even as they report on it. */
export function refusalOfOtherFormat(filesystem: string, options: VolumeOptions): MfsError | undefined {
  if (options.filesystem || options.archive || isAllowed(filesystem, 'mfs')) return undefined;
  return notMfs(filesystem, 'add --filesystem any to accept it');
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

/** `disk.sit Member` names what `disk.sit/Member` does, so the first PATH helps to choose the volume. */
function enterFor(imagePath: string, path: string, options: VolumeOptions & ResolveOptions): Location {
  const usual = attempt(() => namespaceFor(options).enterInnermost(imagePath, options));
  const leadsOn = (place: Location): boolean =>
    !(inEitherSpelling(path, (spelled) => place.image.glob(spelled, place.node)) instanceof MfsError);
  const mayBeArchive =
    usual instanceof MfsError ? usual.code === 'EUSAGE' : usual.image.info().members.length > 0 && !leadsOn(usual);
  const members =
    mayBeArchive && imagePath !== STANDARD_INPUT && options.volume === undefined
      ? ifPossible(() => namespaceFor({ ...options, archive: true }).enterInnermost(imagePath, options))
      : undefined;
  if (members && leadsOn(members)) return members;
  if (usual instanceof MfsError) throw usual;
  return warnOfHeader(imagePath, usual);
}

/** Resolves `IMAGE [PATH…]`. With no PATH, the target is whatever IMAGE names, even a file that holds a volume. */
export function findTargets(
  [imagePath = '', ...paths]: readonly string[],
  options: VolumeOptions & Invocation,
  withGlobs = false,
): Targets {
  if (paths[0] !== undefined) {
    const { image, node } = enterFor(imagePath, paths[0], options);
    const find = (path: string): VolumeNode[] => (withGlobs ? image.glob(path, node) : [image.resolve(path, node)]);
    const nodes = forEachReporting(paths, (path) => {
      const found = inEitherSpelling(path, find);
      if (found instanceof MfsError) throw explainStrayOperand(found, path, path === paths.at(-1), options);
      return found;
    });
    return { image, nodes: nodes.flat() };
  }
  const place = attempt(() =>
    warnOfHeader(imagePath, namespaceFor(options).enter(imagePath, options as ResolveOptions)),
  );
  if (!(place instanceof MfsError)) return { image: place.image, nodes: [place.node] };
  const split = withGlobs && place.code === 'ENOENT' ? splitAtGlob(imagePath, options) : undefined;
  if (!split) throw place;
  return findTargets(split, options, true);
}

/** Like `findTargets`, for a command that cannot work on the volume as a whole. */
export function findFiles(operands: readonly string[], options: VolumeOptions): Targets {
  const targets = findTargets(operands, options);
  if (operands.length === 1 && targets.nodes[0] === targets.image.root) {
    throw new MfsError('EUSAGE', 'name a file on the volume', {
      subject: operands[0],
      hint: '"mfsutil ls" lists them',
    });
  }
  return targets;
}

/** The targets, or with `--rsrc` their resource forks. */
export function withFork({ nodes }: Targets, rsrc = false): VolumeNode[] {
  return rsrc ? forEachReporting(nodes, resourceForkOf) : nodes;
}
