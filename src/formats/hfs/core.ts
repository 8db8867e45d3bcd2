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
import { RunsFork, type StoredFork } from './runs-fork.js';

export const SPECIAL_IDS = { extents: 3, catalog: 4, badBlocks: 5 } as const;

/** A header, and what choosing it showed to be wrong. */
export interface ChosenHeader {
  header: HfsHeader;
  findings: Finding[];
}

/** The structures of an HFS volume, as reading and checking share them. Each is read on first use. */
export class HfsCore {
  readonly disk: Disk;
  readonly encoding: Encoding;
  readonly header: HfsHeader;
  readonly headerFindings: Finding[];
  readonly overflow: () => Overflow = lazy(
    () => new Overflow(new BTree(this.treeFile('extents'), this.disk.sectorCount)),
  );
  readonly catalogTree: () => BTree = lazy(() => new BTree(this.treeFile('catalog'), this.disk.sectorCount));
  readonly catalog: () => Catalog = lazy(() => new Catalog(this.catalogTree(), this.header, this.encoding));

  constructor(disk: Disk, encoding: Encoding, { header, findings }: ChosenHeader) {
    this.disk = disk;
    this.encoding = encoding;
    this.header = header;
    this.headerFindings = findings;
  }

  fork(file: FileEntry, name: ForkName): RunsFork {
    const { storedId, [name]: stored } = file as HfsFile;
    return this.#forkOf(storedId, name, stored);
  }

  treeFile(which: 'extents' | 'catalog'): RunsFork {
    return this.#forkOf(SPECIAL_IDS[which], 'data', this.header[`${which}File`]);
  }

  #forkOf(id: number, name: ForkName, stored: StoredFork): RunsFork {
    const moreRuns = (blocks: number): Run[] => this.overflow().runsAfter(id, name, blocks);
    // The extents file cannot hold its own extents.
    const isSelf = stored === this.header.extentsFile;
    return new RunsFork(name, stored, { disk: this.disk, geometry: this.header }, isSelf ? undefined : moreRuns);
  }
}
