import { NO_BYTES } from '../base/bytes.js';
import { layout } from '../base/layout.js';
import { readableResources } from './resource-fork.js';

/** A folder as the Finder records it in the resource fork of the file `DeskTop`. */
export interface FinderFolder {
  number: number;
  parentNumber: number;
  nameBytes: Uint8Array;
  created: number;
  modified: number;
}

export const DESKTOP_FILE_NAME = 'desktop';
export const ROOT_FOLDER = 0;

const DESKTOP_FOLDER = -2;
const TRASH_FOLDER = -3;
const FOLDER_KIND = 8;
const FOBJ = layout({ kind: [0, 'u16'], parentNumber: [12, 'i16'], created: [26, 'u32'], modified: [30, 'u32'] });

/** The folders that a DeskTop resource fork describes. A damaged fork yields what is left, or none. */
export function readFinderFolders(desktopFork: Uint8Array): FinderFolder[] {
  const resources = readableResources(desktopFork);
  return resources.flatMap(({ type, id, nameBytes, data }) => {
    const { kind, ...fields } = FOBJ.read(data);
    const isFolder =
      type === 'FOBJ' && kind === FOLDER_KIND && ![ROOT_FOLDER, DESKTOP_FOLDER, TRASH_FOLDER].includes(id);
    return isFolder ? [{ number: id, nameBytes: nameBytes ?? NO_BYTES, ...fields }] : [];
  });
}
