import { bySeverity, type Finding } from '../../base/findings.js';
import { isVolumeLocked } from '../../volume/header-facts.js';
import type { BlockMap, EntryTree, Volume, VolumeFacts } from '../../volume/volume.js';
import { checkSharedBlocks, hfsBlockStates } from './check/block-checks.js';
import { checkHfs } from './check/check.js';
import { surveyVolume } from './check/survey.js';
import { HfsCore } from './core.js';
import { treeFinding } from './findings.js';
import { HFS_NAME, headerFault } from './header.js';
import { MAX_HFS_NAME_LENGTH } from './records.js';

export class HfsVolume extends HfsCore implements Volume {
  readonly filesystem: string = HFS_NAME;
  readonly nameMax: number = MAX_HFS_NAME_LENGTH;

  get name(): string {
    return this.encoding.decode(this.header.nameBytes);
  }

  /** Reading goes round most damage to a tree, so here it is an error only if files are missing. */
  get directoryFindings(): Finding[] {
    const [tree, catalog] = [this.catalogTree(), this.catalog()];
    const findings = [...tree.faults.map((fault) => treeFinding('catalog', fault)), ...catalog.findings];
    const lacksEntries = catalog.found.files < this.header.fileCount || catalog.found.folders < this.header.folderCount;
    // The counts in a backup header are out of date, and so can the tree's own be on a disk that was not ejected.
    const lacksRecords =
      tree.recordCount < (tree.header?.recordCount ?? 0) || findings.some(({ code }) => code === 'entry-malformed');
    const isBroken = findings.some(({ severity }) => severity === 'error');
    const isLoss = isBroken ? lacksEntries || lacksRecords : lacksEntries && lacksRecords;
    const worst = findings.toSorted(bySeverity);
    return worst.map((found, index) => ({ ...found, severity: isLoss && index === 0 ? 'error' : 'warning' }));
  }

  tree(): EntryTree {
    return this.catalog();
  }

  facts(): VolumeFacts {
    const { created, lastBackup, blockSize, blockCount, freeBlocks, attributes } = this.header;
    return {
      created,
      lastBackup,
      blockSize,
      blocks: blockCount,
      freeBlocks,
      fileCount: this.catalog().found.files,
      // The catalog grows as needed, so the limit is a block for each file.
      freeFiles: freeBlocks,
      sectors: this.disk.sectorCount,
      locked: isVolumeLocked(attributes),
    };
  }

  check(): Finding[] {
    return headerFault(this.header) ? this.headerFindings : checkHfs(this);
  }

  suspectBytes(): Finding[] {
    return checkSharedBlocks(surveyVolume(this));
  }

  blockMap(): BlockMap {
    return { firstBlock: 0, states: headerFault(this.header) ? [] : hfsBlockStates(this) };
  }
}
