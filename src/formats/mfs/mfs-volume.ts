import type { Finding } from '../../base/findings.js';
import { lazy } from '../../base/lazy.js';
import type { Work } from '../../base/verdict.js';
import { commentIdOf, readComments } from '../../mac/desktop.js';
import { checkForks } from '../../volume/fork-checks.js';
import { checkResourceHeaders } from '../../volume/resource-headers.js';
import {
  type BlockMap,
  type BlockState,
  type Entry,
  type EntryTree,
  type FileEntry,
  type FolderEntry,
  isVolumeLocked,
  ROOT_ID,
  type Volume,
  type VolumeFacts,
} from '../../volume/volume.js';
import { sectorsOf } from '../recovery/recovered.js';
import { balanceAccounts } from './accounts.js';
import { FIRST_BLOCK, FREE } from './allocation-map.js';
import { traceBlocks } from './block-usage.js';
import { checkMfs, findSuspectBytes } from './check/check.js';
import { findUnreadableSectors } from './check/sector-checks.js';
import { MfsCore } from './core.js';
import { MAX_NAME_LENGTH } from './directory.js';
import { FinderTree, type PlacedFolder, readDesktop } from './finder-tree.js';
import { firstSectorOf, sectorsOfBlocks, sectorsPerBlock } from './mdb.js';
import { recoverMfs } from './recover/search.js';

export const MFS_NAME = 'MFS';

/** MFSLives' estimate: the shortest entries fit nine to a sector. */
const ENTRIES_PER_SECTOR = 9;

/** The state of each allocation block, from block 2 on. */
function blockStates(volume: MfsCore): BlockState[] {
  if (!volume.store) return [];
  const { map, geometry } = volume.store;
  const { sectorCount } = volume.disk;
  const { owners } = traceBlocks(volume);
  const unreadable = new Set(findUnreadableSectors(volume).map(({ sector }) => sector));
  const recoverable = new Set(recoverMfs(volume).flatMap(sectorsOf));
  return map.blocks().map((block) => {
    const sectors = sectorsOfBlocks(geometry, [block], sectorCount);
    const isCutOff = firstSectorOf(geometry, block) + sectorsPerBlock(geometry) > sectorCount;
    if (isCutOff || sectors.some((sector) => unreadable.has(sector))) return 'unreadable';
    if (!owners.has(block) && sectors.some((sector) => recoverable.has(sector))) return 'recoverable';
    return map.get(block) === FREE ? 'free' : 'used';
  });
}

export class MfsVolume extends MfsCore implements Volume {
  readonly filesystem: string = MFS_NAME;
  readonly nameMax: number = MAX_NAME_LENGTH;
  readonly #comments = lazy(() => {
    const { bytes, holes } = readDesktop(this);
    return bytes.length > 0 && holes.length === 0 ? readComments(bytes) : undefined;
  });

  readonly #accounts = lazy(() => balanceAccounts(this));

  tree(): EntryTree {
    return { root: this.#root(), entriesOf: (): Entry[] => this.files };
  }

  finderTree(): EntryTree {
    return new FinderTree(this, this.#root());
  }

  commentOf(entry: Entry): string | undefined {
    const comments = this.#comments();
    if (!comments?.size) return undefined;
    const { nameBytes } = entry.id === ROOT_ID ? this.header.mdb : (entry as FileEntry | PlacedFolder);
    const text = comments.get(commentIdOf(nameBytes));
    return text && this.encoding.decode(text);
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

  doubts({ kind, files }: Work): Finding[] {
    if (kind === 'check')
      return this.header.lost
        ? checkMfs(this)
        : [...checkMfs(this), ...checkResourceHeaders(this), ...checkForks(this)];
    const suspect = files ? [...findSuspectBytes(this, files), ...checkResourceHeaders(this, files)] : [];
    return [...this.header.findings, ...this.#accounts(), ...suspect];
  }

  blockMap(): BlockMap {
    return { firstBlock: FIRST_BLOCK, states: blockStates(this) };
  }

  #root(): FolderEntry {
    const { created } = this.header.mdb;
    return { kind: 'directory', id: ROOT_ID, name: this.name, created, modified: created };
  }
}
