// Where programs keep the rest of a Mac file, on a host that has room only for its data fork.

import { NO_BYTES } from '../../base/bytes.js';
import { about } from '../../base/errors.js';
import { type ByteSource, bytesSource } from '../../base/source.js';
import { FINDER_INFO_SIZE } from '../finder-info.js';
import { isAppleDouble, splitFinderInfo } from './applesingle.js';
import type { Unwrapped } from './names.js';
import { decodeSidecar, hasMacParts } from './unwrap.js';

/** Opens a file by its path from the data fork's folder, with `/` between names. */
export type Neighbour = (path: string) => ByteSource | undefined;

export interface Sidecar extends Unwrapped {
  /** As a `Neighbour` takes it. */
  path: string;
}

export const SIDECAR_PREFIX = '._';
/** The top of a tree of sidecars, as macOS puts in a zip. */
export const ZIP_FOLDER = '__MACOSX';
const NETATALK_FOLDER = '.AppleDouble';
/** Basilisk II and SheepShaver keep the fork and the Finder info bare, in a folder each. */
const FORK_FOLDER = '.rsrc';
export const FINDER_INFO_FOLDER = '.finf';

export const SIDECAR_FOLDERS: readonly string[] = [ZIP_FOLDER, NETATALK_FOLDER, FORK_FOLDER, FINDER_INFO_FOLDER];

/**
 * Infinite Mac saves a folder's own Finder info in it, as `DInfo`. It is that if the files beside it have theirs in
 * `.finf`, and it has none.
 */
export function mayBeFolderInfo(name: string | undefined, sizeOf: () => number | undefined): boolean {
  return name === 'DInfo' && sizeOf() === 2 * FINDER_INFO_SIZE;
}

function appleDoublePaths(name: string, folders: readonly string[]): string[] {
  const hidden = SIDECAR_PREFIX + name;
  const paths = [hidden, `${name}.rsrc`, `%${name}`, `${NETATALK_FOLDER}/${name}`, `${ZIP_FOLDER}/${hidden}`];
  for (let up = 1; up <= folders.length; up++) {
    paths.push(`${'../'.repeat(up)}${ZIP_FOLDER}/${folders.slice(-up).join('/')}/${hidden}`);
  }
  return paths;
}

const LOWER_CASE_FOLDERS = SIDECAR_FOLDERS.map((folder) => folder.toLowerCase());

/** Whether a name in a folder's listing could be a sidecar or hold some, also on a host that ignores case. */
export function mayNameSidecar(name: string): boolean {
  const lower = name.toLowerCase();
  return /^(\._|%)|\.rsrc$/.test(lower) || LOWER_CASE_FOLDERS.includes(lower);
}

/** A file with a whole sidecar of its own is a data fork, whatever it is called and whatever it holds. */
export function isDataFork(path: string, neighbour: Neighbour): boolean {
  const own = neighbour(path.replace(/[^/]*$/, `${SIDECAR_PREFIX}$&`));
  return own !== undefined && isAppleDouble(own) && about(path, () => decodeSidecar(own))?.nameBytes !== undefined;
}

/**
 * Every sidecar that says something of the file called `name`, which is in `folders`, outermost first. Throws EIO for
 * a broken one, and with `strict` EINVAL for a `._NAME` that is no sidecar at all.
 */
export function* sidecarsOf(
  name: string,
  neighbour: Neighbour,
  { folders = [], strict = false }: { folders?: readonly string[]; strict?: boolean } = {},
): Generator<Sidecar, void> {
  for (const path of appleDoublePaths(name, folders)) {
    const source = neighbour(path);
    const isRequired = strict && path === SIDECAR_PREFIX + name;
    if (!source || !(isRequired || isAppleDouble(source)) || isDataFork(path, neighbour)) continue;
    const sidecar = about(path, () => decodeSidecar(source));
    if (sidecar) yield { ...sidecar, path };
  }
  const [path, empty] = [`${FORK_FOLDER}/${name}`, bytesSource(NO_BYTES)];
  const finderInfo = neighbour(`${FINDER_INFO_FOLDER}/${name}`)?.read(0, 2 * FINDER_INFO_SIZE) ?? NO_BYTES;
  const bare = { ...splitFinderInfo(finderInfo), data: empty, rsrc: neighbour(path) ?? empty, path };
  if (hasMacParts(bare) && !isDataFork(path, neighbour)) yield bare;
}

/** Every path at which the file called `name` could have a sidecar. */
export function sidecarPaths(name: string, folders: readonly string[]): string[] {
  return [...appleDoublePaths(name, folders), `${FORK_FOLDER}/${name}`, `${FINDER_INFO_FOLDER}/${name}`];
}

export interface SidecarRole {
  /** The path of the file that it would belong to. */
  owner: string[];
  /** All the rest of the file as AppleDouble, or only the bare resource fork or Finder info. */
  holds: 'all' | 'rsrc' | 'finderInfo';
  /** True for a name that ordinary files have too, so that only the content tells. */
  isCommonName?: boolean;
}

/** What a file at `path` would be if it is a sidecar, by its name alone. */
export function ownerOfSidecar(path: readonly string[]): SidecarRole | undefined {
  const [folders, name = ''] = [path.slice(0, -1), path.at(-1)];
  const inParent = [...folders.slice(0, -1), name];
  if (name.startsWith(SIDECAR_PREFIX) && name !== SIDECAR_PREFIX) {
    const top = folders.lastIndexOf(ZIP_FOLDER);
    return { owner: [...folders.filter((_, index) => index !== top), name.slice(SIDECAR_PREFIX.length)], holds: 'all' };
  }
  if (folders.at(-1) === FORK_FOLDER) return { owner: inParent, holds: 'rsrc' };
  if (folders.at(-1) === FINDER_INFO_FOLDER) return { owner: inParent, holds: 'finderInfo' };
  if (folders.at(-1) === NETATALK_FOLDER)
    return { owner: name === '.Parent' ? folders.slice(0, -1) : inParent, holds: 'all' };
  const stem = name.replace(/(?<=.)\.rsrc$|^%(?=.*(?<!\.rsrc)$)/, '');
  return stem === name || stem === '' ? undefined : { owner: [...folders, stem], holds: 'all', isCommonName: true };
}

/** Whether a plain file's content fits the role that its name suggests. */
export function fitsRole({ holds }: SidecarRole, open: () => ByteSource | undefined): boolean {
  return holds !== 'all' || isAppleDouble(open() ?? bytesSource(NO_BYTES));
}

/** The resource fork that a sidecar keeps for the file called `name`. Throws EIO if the sidecar is broken. */
export function resourceForkBeside(
  name: string,
  neighbour: Neighbour,
  folders?: readonly string[],
): ByteSource | undefined {
  for (const { rsrc } of sidecarsOf(name, neighbour, { folders })) if (rsrc.size > 0) return rsrc;
  return undefined;
}
