// The files that `create` and `add` are given: those of the host, and those inside images and archives.

import { dirname } from 'node:path';
import { type OpenVolume, ownerOf } from '../api/open-volume.js';
import { selectNodes, verdictOnNodes } from '../api/select.js';
import { MfsError } from '../base/errors.js';
import type { HostInput } from '../disk/disk-format.js';
import { hostPathExists, isHostDirectory } from '../host/collections/walk.js';
import { ImportAdvice } from '../host/transfer/import-advice.js';
import {
  type ImportedTree,
  type ImportOptions,
  importSources,
  type VolumeSource,
} from '../host/transfer/import-files.js';
import { inputsOfImport } from '../host/transfer/import-walk.js';
import { isGlob } from '../path/glob.js';
import { report, warn } from './output.js';
import { findTargets } from './targets.js';
import { reproducibleDate } from './write-options.js';

interface Options extends ImportOptions {
  folders?: boolean;
  volume?: number;
  /** With this image, `volume` picks only in it. */
  boot?: string;
  /** A folder that is the only operand stands for what is in it. */
  opensLoneFolder?: boolean;
  /** Leave out a DeskTop on another volume, unless it is named. */
  leavesDesktops?: boolean;
}

export interface Imported {
  tree: ImportedTree;
  inputs(): HostInput[];
  /** What the user may have meant instead. */
  advice: string[];
}

/** Whether the path goes on past a file of the host, as `disk.dsk/` does. */
function leadsIntoFile(path: string): boolean {
  let head = path.replace(/[/\\]+\.?$/, '');
  if (head === path && hostPathExists(path)) return false;
  while (!hostPathExists(head) && dirname(head) !== head) head = dirname(head);
  return hostPathExists(head) && !isHostDirectory(head);
}

/** Throws EIO if a file may be wrong or missing: on the new disk, nothing would show that. */
function findInVolume(path: string, { encoding, folders, boot, volume: picked }: Options): VolumeSource[] {
  const volume = boot === undefined || path.startsWith(`${boot}/`) ? picked : undefined;
  const { nodes } = findTargets([path], { encoding, folders, volume }, { globs: true });
  if (nodes.length === 0) throw new MfsError('ENOENT', 'nothing was written', { subject: path });
  if (nodes.some(({ fork }) => fork)) throw new MfsError('EINVAL', 'a fork cannot be copied alone', { subject: path });
  const isNamed = nodes.length === 1 && !isGlob(path.split('/').at(-1) ?? '');
  const lists = !isNamed || nodes.some(({ kind }) => kind === 'directory');
  const verdict = verdictOnNodes([...nodes, ...selectNodes(nodes)], { lists, reads: true });
  report(verdict);
  if (verdict.errors.length > 0) {
    const hint = '"mfsutil extract --salvage" gives what can be read';
    throw new MfsError('EIO', 'it may not be whole, so nothing was written', { subject: path, hint });
  }
  return nodes.map((node) => ({ node, isNamed, isOpened: /\/\.$/.test(path) }));
}

function closeOutwards(image: OpenVolume): void {
  image.close();
  if (image.holder) closeOutwards(image.holder.image);
}

export function importOperands(paths: readonly string[], options: Options): Imported {
  const opensFolder = options.opensLoneFolder && paths.length === 1;
  const sources = paths.flatMap((path): (string | VolumeSource)[] => {
    if (!leadsIntoFile(path)) return [opensFolder && isHostDirectory(path) ? `${path}/.` : path];
    const found = findInVolume(path, options);
    return opensFolder && found[0]?.isNamed ? [{ ...found[0], isOpened: true }] : found;
  });
  const advice = options.raw ? undefined : new ImportAdvice();
  const tree = importSources(sources, { ...options, date: reproducibleDate(), warn, advice });
  const images = new Set(sources.flatMap((source) => (typeof source === 'string' ? [] : ownerOf(source.node))));
  // Windows cannot replace an image that is open, and a file may come from the one that it is added to.
  images.forEach(closeOutwards);
  const inputs = (): HostInput[] => [
    ...inputsOfImport(
      sources.filter((source) => typeof source === 'string'),
      options.raw,
    ),
    ...[...images].flatMap((image) => image.inputs()),
  ];
  return { tree, inputs, advice: advice?.lines() ?? [] };
}
