// What the Finder keeps in the resource fork of the file `DeskTop`: folders, and Get Info comments.

import { NO_BYTES, pascalString } from '../base/bytes.js';
import { layout } from '../base/layout.js';
import { typeOf } from './finder-info.js';
import { type Resource, readableResources } from './resource-fork.js';

export interface FinderFolder {
  number: number;
  parentNumber: number;
  nameBytes: Uint8Array;
  created: number;
  modified: number;
}

export const DESKTOP_NAME = 'DeskTop';
export const DESKTOP_CODES = { type: 'FNDR', creator: 'ERIK' };
export const ROOT_FOLDER = 0;
export const DESKTOP_FOLDER = -2;
/** Finder 4.1 crashes on a longer name. */
export const FINDER_NAME_LIMIT = 63;

export const FOLDER_TYPE = 'FOBJ';
export const COMMENT_TYPE = 'FCMT';
export const FOLDER_KIND = 8;
export const FOBJ = layout({
  kind: [0, 'u16'],
  top: [2, 'i16'],
  left: [4, 'i16'],
  icon: [8, 'u16'],
  view: [10, 'u16'],
  parentNumber: [12, 'i16'],
  created: [26, 'u32'],
  modified: [30, 'u32'],
  windowTop: [44, 'i16'],
  windowLeft: [46, 'i16'],
  windowBottom: [48, 'i16'],
  windowRight: [50, 'i16'],
  scrollTop: [52, 'i16'],
  scrollLeft: [54, 'i16'],
});

const TRASH_FOLDER = -3;

export function isDesktopName(name: string): boolean {
  return name.length === 'desktop'.length && name.toLowerCase() === 'desktop';
}

/** False for a user's file that only has the name. */
export function isFinderDesktop(name: string, finderInfo: Uint8Array): boolean {
  return isDesktopName(name) && typeOf(finderInfo) === DESKTOP_CODES.type;
}

/** The disk's window, the desktop and the Trash exist on every disk. */
export function isFixedFolder(number: number): boolean {
  return number === ROOT_FOLDER || number === DESKTOP_FOLDER || number === TRASH_FOLDER;
}

export function isFolderRecord({ type, id, data }: Resource): boolean {
  return type === FOLDER_TYPE && FOBJ.read(data).kind === FOLDER_KIND && !isFixedFolder(id);
}

/** The folders that a DeskTop resource fork describes. A damaged fork yields what is left, or none. */
export function readFinderFolders(desktopFork: Uint8Array): FinderFolder[] {
  return readableResources(desktopFork)
    .filter(isFolderRecord)
    .map(({ id, nameBytes = NO_BYTES, data }) => {
      const { parentNumber, created, modified } = FOBJ.read(data);
      return { number: id, nameBytes, parentNumber, created, modified };
    });
}

/** The id of the comment on a file, folder or disk is this hash of its name, so two names may share a comment. */
export function commentIdOf(nameBytes: Uint8Array): number {
  let hash = 0;
  for (const byte of nameBytes) {
    const mixed = (hash ^ byte) & 0xffff;
    const rotated = (((mixed >> 1) | (mixed << 15)) << 16) >> 16;
    hash = rotated > 0 ? -rotated : rotated;
  }
  return hash;
}

/** The text of each comment, by its id. */
export function readComments(desktopFork: Uint8Array): Map<number, Uint8Array> {
  const comments = readableResources(desktopFork, COMMENT_TYPE);
  return new Map(comments.map(({ id, data }) => [id, pascalString(data, 0)]));
}
