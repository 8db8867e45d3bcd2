// Where programs keep the rest of a Mac file, on a host that has room only for its data fork.

import { NO_BYTES } from '../base/bytes.js';
import { about } from '../base/errors.js';
import { type ByteSource, bytesSource } from '../base/source.js';
import { FINDER_INFO_SIZE } from '../mac/finder-info.js';
import { isAppleDouble, splitFinderInfo } from '../mac/wrappers/applesingle.js';
import type { Unwrapped } from '../mac/wrappers/names.js';
import { decodeSidecar, hasMacParts } from '../mac/wrappers/unwrap.js';
import { SIDECAR_PREFIX } from '../path/host-names.js';

/** Opens a file by its path from the data fork's folder, with `/` between names. */
export type Neighbour = (path: string) => ByteSource | undefined;

export interface Sidecar extends Unwrapped {
  /** As a `Neighbour` takes it. */
  path: string;
}

/** The top of a tree of sidecars, as macOS puts in a zip. */
export const ZIP_FOLDER = '__MACOSX';
const NETATALK_FOLDER = '.AppleDouble';
/** Basilisk II and SheepShaver keep the fork and the Finder info bare, in a folder each. */
const FORK_FOLDER = '.rsrc';
const FINDER_INFO_FOLDER = '.finf';

export const SIDECAR_FOLDERS: readonly string[] = [ZIP_FOLDER, NETATALK_FOLDER, FORK_FOLDER, FINDER_INFO_FOLDER];

function appleDoublePaths(name: string, folders: readonly string[]): string[] {
  const hidden = SIDECAR_PREFIX + name;
  const paths = [hidden, `${name}.rsrc`, `%${name}`, `${NETATALK_FOLDER}/${name}`, `${ZIP_FOLDER}/${hidden}`];
  for (let up = 1; up <= folders.length; up++) {
    paths.push(`${'../'.repeat(up)}${ZIP_FOLDER}/${folders.slice(-up).join('/')}/${hidden}`);
  }
  return paths;
}

/** Whether a name in a folder's listing could be a sidecar or hold some, also on a host that ignores case. */
export function mayNameSidecar(name: string): boolean {
  const lower = name.toLowerCase();
  return /^(\._|%)|\.rsrc$/.test(lower) || SIDECAR_FOLDERS.some((folder) => folder.toLowerCase() === lower);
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

/** The path of the file that a sidecar at `path` would be for. `open` is called only if the name fits a layout. */
export function ownerOfSidecar(path: readonly string[], open: () => ByteSource | undefined): string[] | undefined {
  const [folders, name = ''] = [path.slice(0, -1), path.at(-1)];
  const inParent = [...folders.slice(0, -1), name];
  const isHidden = name.startsWith(SIDECAR_PREFIX) && name !== SIDECAR_PREFIX;
  if (!isHidden && (folders.at(-1) === FORK_FOLDER || folders.at(-1) === FINDER_INFO_FOLDER)) return inParent;
  const stem = isHidden ? name.slice(SIDECAR_PREFIX.length) : name.replace(/(?<=.)\.rsrc$|^%(?=.*(?<!\.rsrc)$)/, '');
  const isNetatalk = !isHidden && folders.at(-1) === NETATALK_FOLDER;
  const source = isNetatalk || (stem !== name && stem !== '') ? open() : undefined;
  if (!source || !isAppleDouble(source)) return undefined;
  if (isNetatalk) return name === '.Parent' ? folders.slice(0, -1) : inParent;
  const top = isHidden ? folders.lastIndexOf(ZIP_FOLDER) : -1;
  return [...folders.filter((_, index) => index !== top), stem];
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
