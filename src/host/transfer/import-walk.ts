// Which Mac files the named host files and folders stand for. A sidecar stands for the file that it belongs to.

import { existsSync, readdirSync, type Stats, statSync } from 'node:fs';
import { basename, dirname, isAbsolute, join, relative, resolve, sep } from 'node:path';
import { groupBy } from '../../base/collections.js';
import { about, ifPossible } from '../../base/errors.js';
import { abridged } from '../../base/phrases.js';
import type { ByteSource } from '../../base/source.js';
import type { HostInput } from '../../disk/disk-format.js';
import {
  FINDER_INFO_FOLDER,
  fitsRole,
  isDataFork,
  mayBeFolderInfo,
  type Neighbour,
  ownerOfSidecar,
  SIDECAR_FOLDERS,
  sidecarsOf,
} from '../../mac/wrappers/sidecars.js';
import { ifHostAllows, onHost } from '../files/host-errors.js';
import { inputsAt, readCompanion, STANDARD_INPUT } from '../files/host-file.js';
import { foldersAbove } from '../files/sidecars.js';

export interface HostItem {
  /** Where the data fork is, or would be: a file that has none may be only a sidecar. */
  path: string;
  /** Host names, from the operand down. */
  folders: string[];
  /** False for what was found in a folder. */
  isNamed: boolean;
  /** The path that it was named by, or found under. */
  operand?: string;
}

export interface HostTree {
  files: HostItem[];
  folders: { names: string[]; modified: Date }[];
}

/** What macOS and netatalk keep about a folder. */
const HOUSEKEEPING = ['.DS_Store', '.AppleDB', '.AppleDesktop'];

function statOf(path: string): Stats | undefined {
  return existsSync(path) ? ifHostAllows(() => statSync(path)) : undefined;
}

export function neighboursOf(path: string): Neighbour {
  return (name): ByteSource | undefined => about(name, () => readCompanion(join(dirname(path), name)));
}

function hasSidecar(path: string, isWanted = (_: ByteSource): boolean => true): boolean {
  const sidecars = about(path, () => [
    ...sidecarsOf(basename(path), neighboursOf(path), { folders: foldersAbove(path) }),
  ]);
  return sidecars.some(({ rsrc }) => isWanted(rsrc));
}

/** The file that `path` is a sidecar of, if it is one. */
function ownerOf(path: string): string | undefined {
  if (path === STANDARD_INPUT) return undefined;
  const [name, neighbour] = [basename(path), neighboursOf(path)];
  const role = ownerOfSidecar(resolve(path).split(sep));
  if (!role || !fitsRole(role, () => neighbour(name)) || isDataFork(name, neighbour)) return undefined;
  const owner = isAbsolute(path) ? role.owner.join(sep) : relative('', role.owner.join(sep)) || '.';
  return owner === STANDARD_INPUT ? `.${sep}${owner}` : owner;
}

function walk(tree: HostTree, path: string, folders: string[], ancestors: readonly string[]): void {
  for (const name of onHost(path, () => readdirSync(path)).sort()) {
    if (HOUSEKEEPING.includes(name)) continue;
    const child = join(path, name);
    const stats = onHost(child, () => statSync(child));
    if (stats.isFile()) tree.files.push({ path: child, folders, isNamed: false });
    else if (stats.isDirectory()) enter(tree, child, stats, [...folders, name], ancestors);
  }
}

function enter(tree: HostTree, path: string, stats: Stats, names: string[], ancestors: readonly string[] = []): void {
  const identity = `${stats.dev}:${stats.ino}`;
  if (ancestors.includes(identity)) return;
  if (names.length > 0) tree.folders.push({ names, modified: stats.mtime });
  walk(tree, path, names, [...ancestors, identity]);
}

/** As for `cp -r`, a folder is itself and `folder/.` is what it holds. So is a whole extracted disk, if it is alone. */
function levelsFor(folder: string, isAlone: boolean): string[] {
  const name = basename(folder);
  const isDisk =
    isAlone &&
    onHost(folder, () => readdirSync(folder)).some(
      (child) => /^desktop(\.(bin|as|hqx))?$/i.test(child) && statOf(join(folder, child))?.isFile(),
    );
  return isDisk || ['', '.', '..'].includes(name) ? [] : [name];
}

function isRealFolder(name: string): boolean {
  return !SIDECAR_FOLDERS.includes(name);
}

function isFolderInfo(path: string): boolean {
  const hasBareInfo = (): boolean => existsSync(join(dirname(path), FINDER_INFO_FOLDER));
  return mayBeFolderInfo(basename(path), () => statOf(path)?.size) && hasBareInfo() && !hasSidecar(path);
}

/** Drops the sidecars whose files are listed too, and those of folders. Any other is replaced by its file. */
function withoutSidecars({ files, folders }: HostTree): HostTree {
  const owners = files.map(({ path }) => ownerOf(path));
  const listed = new Set(files.flatMap(({ path }, index) => (owners[index] === undefined ? resolve(path) : [])));
  const kept = files.flatMap((item, index): HostItem[] => {
    const owner = owners[index];
    if (owner === undefined) return !item.isNamed && isFolderInfo(item.path) ? [] : [item];
    if (listed.has(resolve(owner)) || HOUSEKEEPING.includes(basename(owner))) return [];
    listed.add(resolve(owner));
    const stats = statOf(owner);
    // A folder of files with no data forks may exist only among the sidecars.
    const isFolder = stats?.isDirectory() ?? statOf(join(dirname(item.path), basename(owner)))?.isDirectory();
    // No folder has a fork, so one that claims to is a file by its own name.
    if (isFolder) return hasSidecar(owner, ({ size }) => size > 0) ? [item] : [];
    // An empty sidecar is an error when the user named it. One that we found in a folder is ignored.
    if (!stats && !hasSidecar(owner)) return item.isNamed ? [item] : [];
    return [{ ...item, path: owner, folders: item.folders.filter(isRealFolder) }];
  });
  return { files: kept, folders: folders.filter(({ names }) => names.every(isRealFolder)) };
}

/** With `raw`, a sidecar is a file like any other. */
export function findHostFiles(paths: readonly string[], raw = false, isAlone = paths.length === 1): HostTree {
  const tree: HostTree = { files: [], folders: [] };
  for (const path of paths) {
    const isElsewhere = path === STANDARD_INPUT || (!raw && !existsSync(path) && hasSidecar(path));
    const stats = isElsewhere ? undefined : onHost(path, () => statSync(path));
    const start = tree.files.length;
    if (stats?.isDirectory()) enter(tree, path, stats, levelsFor(path, isAlone));
    else tree.files.push({ path, folders: [], isNamed: true });
    for (const item of tree.files.slice(start)) item.operand = path;
  }
  return raw ? tree : withoutSidecars(tree);
}

/** A shell's `*` passes over hidden files, and `unar` leaves nothing else of an application. */
export function hiddenFileWarnings(paths: readonly string[]): string[] {
  const warnings: string[] = [];
  for (const [folder, operands] of groupBy(paths.length > 1 ? paths : [], (path) => dirname(path))) {
    const named = new Set(operands.map((path) => basename(path)));
    const others = (ifHostAllows(() => readdirSync(folder)) ?? []).filter((name) => !named.has(name));
    if (!others.every((name) => name.startsWith('.'))) continue;
    const missed = others.flatMap((name) => {
      const owner = ifPossible(() => ownerOf(join(folder, name)));
      const isMissed = owner && !named.has(basename(owner)) && ifPossible(() => hasSidecar(owner));
      return isMissed && !HOUSEKEEPING.includes(basename(owner)) ? `"${basename(owner)}"` : [];
    });
    if (missed.length > 0)
      warnings.push(`${folder}: left out ${abridged(missed)}, which "*" does not match; name ${folder}${sep}. instead`);
  }
  return warnings;
}

/** Every host file that importing `paths` reads. */
export function inputsOfImport(paths: readonly string[], raw?: boolean): HostInput[] {
  return inputsAt(findHostFiles(paths, raw).files.map(({ path }) => path));
}
