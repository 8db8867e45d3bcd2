import { i16, NO_BYTES } from '../../base/bytes.js';
import type { Finding } from '../../base/findings.js';
import { lazy } from '../../base/lazy.js';
import type { Work } from '../../base/verdict.js';
import { isDesktopName, readComments } from '../../mac/desktop.js';
import { checkForks } from '../../volume/fork-checks.js';
import { checkResourceHeaders } from '../../volume/resource-headers.js';
import {
  type BlockMap,
  type Entry,
  type EntryTree,
  isVolumeLocked,
  type Volume,
  type VolumeFacts,
} from '../../volume/volume.js';
import { balanceAccounts } from './accounts.js';
import { checkTreeLengths, findSuspectBlocks, hfsBlockStates } from './check/block-checks.js';
import { checkHfs } from './check/check.js';
import { surveyVolume } from './check/survey.js';
import { HfsCore } from './core.js';
import { HFS_NAME, headerFault } from './header.js';
import { MAX_HFS_NAME_LENGTH } from './records.js';
import { areSoleOwners } from './sole-owner.js';

const COMMENT_ID_OFFSET = 10;

export class HfsVolume extends HfsCore implements Volume {
  readonly filesystem: string = HFS_NAME;
  readonly nameMax: number = MAX_HFS_NAME_LENGTH;

  readonly #comments = lazy(() => {
    const desktop = this.catalog()
      .entriesOf(this.catalog().root)
      .find(({ name }) => isDesktopName(name));
    return readComments(desktop?.kind === 'file' ? this.fork(desktop, 'rsrc').salvage().bytes : NO_BYTES);
  });

  readonly #accounts = lazy(() => balanceAccounts(this));
  readonly #suspectBlocks = lazy(() => findSuspectBlocks(this, surveyVolume(this)));
  #wasAskedOfFiles = false;

  get name(): string {
    return this.encoding.decode(this.header.nameBytes);
  }

  tree(): EntryTree {
    return this.catalog();
  }

  /** Up to System 6, each entry has the id of its comment in the file `Desktop`. Later ones use a database, not read. */
  commentOf({ extendedFinderInfo = NO_BYTES }: Entry): string | undefined {
    const id = i16(extendedFinderInfo, COMMENT_ID_OFFSET);
    const comment = id === 0 ? undefined : this.#comments().get(id);
    return comment && this.encoding.decode(comment);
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

  doubts({ kind, files }: Work): Finding[] {
    if (headerFault(this.header)) return this.headerFindings;
    if (kind === 'check') return [...checkHfs(this), ...checkResourceHeaders(this), ...checkForks(this)];
    return [
      ...this.headerFindings,
      ...checkTreeLengths(this),
      ...this.#accounts(),
      ...(files ? [...this.#doubtsAboutBlocksOf(files), ...checkResourceHeaders(this, files)] : []),
    ];
  }

  blockMap(): BlockMap {
    return { firstBlock: 0, states: headerFault(this.header) ? [] : hfsBlockStates(this) };
  }

  /** One question is answered without the survey. Whoever asks again may ask many times, and shares one. */
  #doubtsAboutBlocksOf(files: ReadonlySet<string>): Finding[] {
    const isClear = !this.#wasAskedOfFiles && areSoleOwners(this, files);
    this.#wasAskedOfFiles = true;
    return isClear ? [] : this.#suspectBlocks();
  }
}
