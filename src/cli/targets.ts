// From a command's operands to the nodes that they name.

import type { OpenOptions } from '../api/open.js';
import { entryOf, type MfsImage } from '../api/open-volume.js';
import { attempt, ifPossible, MfsError } from '../base/errors.js';
import { Namespace } from '../host/namespace/namespace.js';
import { isGlob } from '../path/glob.js';
import type { ResolveOptions } from '../path/resolve.js';
import type { VolumeNode } from '../path/volume-tree.js';
import { fail, forEachReporting, warn } from './output.js';

export interface Place {
  image: MfsImage;
  node: VolumeNode;
}

export interface Targets {
  image: MfsImage;
  /** Those that were found. The others have been reported. */
  nodes: VolumeNode[];
}

/** Opens IMAGE, which may be a path that goes on into the volume. */
export function enter(path: string, options: OpenOptions & ResolveOptions): Place {
  const place = new Namespace(options).enter(path, options);
  for (const { message } of place.image.volume.header.findings) warn(`${path}: ${message}`);
  return place;
}

/** For commands that cover a whole directory: a listing with files missing is damage. */
export function reportLostEntries(image: MfsImage): void {
  for (const { severity, message } of image.volume.directoryFindings) {
    if (severity === 'error') fail(new MfsError('EIO', `files are missing. ${message}`, { subject: image.name }));
  }
}

/** Splits "disk.dsk/*.c" where the part that exists ends. */
function splitAtGlob(path: string, options: OpenOptions): [string, string] | undefined {
  const namespace = new Namespace(options);
  for (let slash = path.lastIndexOf('/'); slash > 0; slash = path.lastIndexOf('/', slash - 1)) {
    const [head, pattern] = [path.slice(0, slash), path.slice(slash + 1)];
    if (isGlob(pattern) && ifPossible(() => namespace.enter(head))) return [head, pattern];
  }
  return undefined;
}

/** Resolves `IMAGE [PATH…]`. With no PATH, the target is whatever IMAGE names. */
export function findTargets(
  [imagePath = '', ...paths]: readonly string[],
  options: OpenOptions,
  withGlobs = false,
): Targets {
  const place = attempt(() => enter(imagePath, options));
  if (place instanceof MfsError) {
    const split =
      withGlobs && paths.length === 0 && place.code === 'ENOENT' ? splitAtGlob(imagePath, options) : undefined;
    if (!split) throw place;
    return findTargets(split, options, true);
  }
  const { image, node } = place;
  if (paths.length === 0) return { image, nodes: [node] };
  const find = (path: string): VolumeNode[] => (withGlobs ? image.glob(path, node) : [image.resolve(path, node)]);
  return { image, nodes: forEachReporting(paths, find).flat() };
}

/** Like `findTargets`, for a command that cannot work on the volume as a whole. */
export function findFiles(operands: readonly string[], options: OpenOptions): Targets {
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
export function withFork({ image, nodes }: Targets, rsrc = false): VolumeNode[] {
  return rsrc ? forEachReporting(nodes, (node) => entryOf(node) && image.resourceForkOf(node)) : nodes;
}
