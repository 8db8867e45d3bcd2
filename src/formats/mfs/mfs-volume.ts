import type { Finding } from '../../base/findings.js';
import { isVolumeLocked } from '../../volume/header-facts.js';
import {
  type BlockMap,
  type Entry,
  type EntryTree,
  type FolderEntry,
  ROOT_ID,
  type Volume,
  type VolumeFacts,
} from '../../volume/volume.js';
import { FIRST_BLOCK } from './allocation-map.js';
import { blockStates } from './block-states.js';
import { checkMfs, findSuspectBytes } from './check/check.js';
import { MfsCore } from './core.js';
import { MAX_NAME_LENGTH } from './directory.js';
import { FinderTree } from './finder-tree.js';

export const MFS_NAME = 'MFS';

/** MFSLives' estimate: the shortest entries fit nine to a sector. */
const ENTRIES_PER_SECTOR = 9;

export class MfsVolume extends MfsCore implements Volume {
  readonly filesystem: string = MFS_NAME;
  readonly nameMax: number = MAX_NAME_LENGTH;

  get headerFindings(): Finding[] {
    return this.header.findings;
  }

  tree(): EntryTree {
    return { root: this.#root(), entriesOf: (): Entry[] => this.files };
  }

  finderTree(): EntryTree {
    return new FinderTree(this, this.#root());
  }

  facts(): VolumeFacts {
    const { mdb, geometry } = this.header;
    return {
      created: mdb.created,
      lastBackup: mdb.lastBackup,
      blockSize: geometry.blockSize,
      blocks: geometry.blockCount,
      freeBlocks: mdb.freeBlocks,
      fileCount: this.files.length,
      freeFiles: ENTRIES_PER_SECTOR * geometry.directorySectors + 1 - this.files.length,
      sectors: this.disk.sectorCount,
      locked: isVolumeLocked(mdb.attributes),
    };
  }

  check(): Finding[] {
    return checkMfs(this);
  }

  suspectBytes(): Finding[] {
    return findSuspectBytes(this);
  }

  blockMap(): BlockMap {
    return { firstBlock: FIRST_BLOCK, states: blockStates(this) };
  }

  #root(): FolderEntry {
    const { created } = this.header.mdb;
    return { kind: 'directory', id: ROOT_ID, name: this.name, created, modified: created };
  }
}
