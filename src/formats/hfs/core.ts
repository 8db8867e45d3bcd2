import type { Run } from '../../base/collections.js';
import type { Finding } from '../../base/findings.js';
import { lazy } from '../../base/lazy.js';
import type { Disk } from '../../disk/disk.js';
import type { Encoding } from '../../mac/encodings.js';
import type { ForkName } from '../../mac/mac-file.js';
import type { FileEntry } from '../../volume/volume.js';
import { BTree } from './btree.js';
import { Catalog } from './catalog.js';
import type { HfsHeader } from './header.js';
import { Overflow } from './overflow.js';
import type { HfsFile } from './records.js';
import { RUNS_PER_RECORD, RunsFork, readRuns, type StoredFork } from './runs-fork.js';

export const SPECIAL_IDS = { extents: 3, catalog: 4, badBlocks: 5 } as const;

/** A header, and what choosing it showed to be wrong. */
export interface ChosenHeader {
  header: HfsHeader;
  findings: Finding[];
  isBackup?: boolean;
}

/** The structures of an HFS volume, as reading and checking share them. Each is read on first use. */
export class HfsCore {
  readonly disk: Disk;
  readonly encoding: Encoding;
  readonly header: HfsHeader;
  readonly headerFindings: Finding[];
  readonly isHeaderFromBackup: boolean;
  readonly overflow: () => Overflow = lazy(
    () => new Overflow(new BTree(this.treeFile('extents'), this.disk.sectorCount)),
  );
  readonly catalogTree: () => BTree = lazy(() => new BTree(this.treeFile('catalog'), this.disk.sectorCount));
  readonly catalog: () => Catalog = lazy(() => new Catalog(this.catalogTree(), this.header, this.encoding));

  constructor(disk: Disk, encoding: Encoding, { header, findings, isBackup = false }: ChosenHeader) {
    this.disk = disk;
    this.encoding = encoding;
    this.header = header;
    this.headerFindings = findings;
    this.isHeaderFromBackup = isBackup;
  }

  fork(file: FileEntry, name: ForkName): RunsFork {
    const { storedId, [name]: stored } = file as HfsFile;
    return this.#forkOf(storedId, name, stored);
  }

  /** A tree fills its blocks, so it is as long as they are, whatever length the header states. */
  treeFile(which: 'extents' | 'catalog'): RunsFork {
    const [id, stored] = [SPECIAL_IDS[which], this.header[`${which}File`]];
    const runs = readRuns(stored.firstRuns);
    const allocated =
      runs.length < RUNS_PER_RECORD
        ? runs.reduce((sum, { count }) => sum + count * this.header.blockSize, 0)
        : this.#forkOf(id, 'data', { ...stored, length: Infinity }).allocatedSize;
    return this.#forkOf(id, 'data', { ...stored, length: Math.max(stored.length, allocated) });
  }

  #forkOf(id: number, name: ForkName, stored: StoredFork): RunsFork {
    const moreRuns = (blocks: number): Run[] => this.overflow().runsAfter(id, name, blocks);
    // The extents file cannot hold its own extents.
    const isSelf = stored.firstRuns === this.header.extentsFile.firstRuns;
    return new RunsFork(name, stored, { disk: this.disk, geometry: this.header }, isSelf ? undefined : moreRuns);
  }
}
