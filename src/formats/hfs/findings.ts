// Every finding about an HFS volume, worded from its facts.

import { type Finding, finding } from '../../base/findings.js';
import { MAX_FOLDER_DEPTH } from '../../base/limits.js';
import { capitalised, counted, grouped, numbered } from '../../base/phrases.js';
import { type BadSector, listSectors } from '../../disk/disk.js';
import { describeHoles, type Hole } from '../../volume/fork.js';
import type { RunsFork } from './runs-fork.js';

export type TreeName = 'catalog' | 'extents tree';

/** Something wrong with the shape of a tree. */
export type TreeFault =
  | { kind: 'header'; cause: string }
  | { kind: 'node'; node: number; cause: string }
  | { kind: 'loop'; node: number }
  | { kind: 'unlinked'; nodes: number[] }
  | { kind: 'index'; node: number; cause: string }
  | { kind: 'unindexed'; nodes: number[] }
  | { kind: 'order'; node: number }
  | { kind: 'free'; nodes: number[] }
  | { kind: 'count'; stated: number; found: number };

/** A fork of a file, or one of the volume's own. */
export interface Owner {
  /** Unset for the volume's own. */
  file?: string;
  /** Like "data fork" or "catalog". */
  part: string;
}

export function treeFinding(tree: TreeName, fault: TreeFault): Finding {
  switch (fault.kind) {
    case 'header':
      return finding('error', 'tree-header', `The header node of the ${tree} ${fault.cause}.`);
    case 'node':
      return finding('error', 'tree-node', `Node ${fault.node} of the ${tree} ${fault.cause}.`);
    case 'loop':
      return finding('error', 'tree-loop', `The ${tree} loops: it comes to node ${fault.node} a second time.`);
    case 'unlinked':
      return finding(
        'error',
        'tree-node',
        `The chain of leaves of the ${tree} leaves out ${numbered('node', fault.nodes)}.`,
      );
    case 'index':
      return finding(
        'error',
        'tree-index',
        `The index of the ${tree} leads to node ${fault.node}, which ${fault.cause}.`,
      );
    case 'unindexed':
      return finding(
        'error',
        'tree-index',
        `The index of the ${tree} does not lead to ${numbered('node', fault.nodes)}.`,
      );
    case 'order':
      return finding('error', 'tree-order', `The keys of the ${tree} are out of order at node ${fault.node}.`);
    case 'free':
      return finding(
        'warning',
        'tree-count',
        `The ${tree} uses ${numbered('node', fault.nodes)}, which its map calls free.`,
      );
    case 'count':
      return finding(
        'warning',
        'tree-count',
        `The header of the ${tree} counts ${counted(fault.stated, 'record')}, and ${grouped(fault.found)} can be read.`,
      );
  }
}

function subject({ file, part }: Owner): string {
  return `${file === undefined ? 'The' : 'Its'} ${part}`;
}

function blockList(blocks: readonly number[]): string {
  return numbered('block', blocks);
}

export const HFS_FINDINGS = {
  headerReplaced: (cause: string): Finding =>
    finding('error', 'mdb-signature', `The volume header is damaged: ${cause}. The backup header is used instead.`),
  headerUnusable: (cause: string): Finding =>
    finding('error', 'mdb-signature', `The volume header is damaged: ${cause}.`),
  cutShort: (needed: number, present: number): Finding =>
    finding(
      'warning',
      'mdb-allocation-area',
      `The volume needs ${needed} sectors and the image has ${present}; it may be truncated.`,
    ),
  nextId: (next: number, highest: number): Finding =>
    finding('warning', 'mdb-next-file-number', `The next id is ${next}, but ${highest} is in use.`),
  entryCount: (noun: string, stated: number, found: number): Finding =>
    finding(
      'warning',
      'file-count',
      `The volume header counts ${counted(stated, noun)} and the catalog holds ${grouped(found)}.`,
    ),
  malformedRecord: (node: number): Finding =>
    finding(
      'error',
      'entry-malformed',
      `Node ${node} of the catalog has a record that is neither file, folder nor thread.`,
    ),
  sharedId: (id: number, name: string): Finding =>
    finding('warning', 'file-number', `The id of "${name}", ${id}, is reserved or belongs to another entry.`),
  duplicateName: (file: string): Finding =>
    finding('warning', 'duplicate-name', 'An earlier entry has the same name, so a Mac may never open this one.', file),
  folderLoop: (name: string): Finding =>
    finding('error', 'folder-loop', `The folder "${name}" is inside itself. It is shown at the root.`),
  folderLost: (id: number, name: string): Finding =>
    finding('error', 'folder-lost', `The record of folder ${id} is lost. What it held is shown in "${name}".`),
  folderTooDeep: (name: string): Finding =>
    finding(
      'warning',
      'folder-depth',
      `The folder "${name}" is over ${MAX_FOLDER_DEPTH} deep. It is shown at the root.`,
    ),
  folderCount: (folder: string, stated: number, found: number): Finding =>
    finding(
      'warning',
      'folder-count',
      `The folder counts ${counted(stated, 'item')} and the catalog holds ${grouped(found)}.`,
      folder,
    ),
  folderThread: (folder: string): Finding =>
    finding('warning', 'folder-thread', 'Its thread record is missing, or names another parent.', folder),
  unlocated(owner: Owner, fork: RunsFork): Finding {
    const missing = fork.size - fork.locatedSize;
    const loss =
      missing > 0
        ? `${grouped(missing)} of its ${counted(fork.size, 'byte')} cannot be found`
        : 'all its bytes come before that';
    const message = `${subject(owner)} is broken: ${fork.whyUnlocated()}; ${loss}.`;
    return finding(
      missing > 0 ? 'error' : 'warning',
      fork.runOutside ? 'extent-outside' : 'extent-short',
      message,
      owner.file,
    );
  },
  physicalLength: (owner: Owner, { physicalSize, allocatedSize }: RunsFork): Finding =>
    finding(
      'warning',
      'physical-length',
      `${subject(owner)} is recorded as taking ${counted(physicalSize, 'byte')}, but its blocks hold ${allocatedSize}.`,
      owner.file,
    ),
  unreadable: (owner: Owner, holes: readonly Hole[]): Finding =>
    finding('error', 'sector-unreadable', `${subject(owner)} is unreadable at ${describeHoles(holes)}.`, owner.file),
  unreadableElsewhere: (sectors: readonly BadSector[]): Finding =>
    finding(
      'warning',
      'sector-unreadable',
      `${capitalised(listSectors(sectors))}, outside every file: the first ${sectors[0]?.reason}.`,
    ),
  crossLink(owner: Owner, other: Owner, blocks: readonly number[]): Finding {
    const rival =
      other === owner ? 'itself' : `the ${other.part}${other.file === undefined ? '' : ` of "${other.file}"`}`;
    return finding(
      'error',
      'cross-link',
      `${subject(owner)} shares ${blockList(blocks)} with ${rival}, so some bytes may be wrong.`,
      owner.file,
    );
  },
  markedFree: (owner: Owner, blocks: readonly number[]): Finding =>
    finding(
      'warning',
      'bitmap-free',
      `${subject(owner)} lies in ${blockList(blocks)}, which the bitmap calls free. A Mac would write over that.`,
      owner.file,
    ),
  orphans: (blocks: readonly number[]): Finding =>
    finding('warning', 'orphan-blocks', `${capitalised(blockList(blocks))}: marked in use, but part of no file.`),
  freeCount: (stated: number, found: number): Finding =>
    finding(
      'warning',
      'free-count',
      `The volume header counts ${counted(stated, 'free block')} and the bitmap has ${grouped(found)}.`,
    ),
  unusedExtents: (ids: readonly number[]): Finding =>
    finding(
      'warning',
      'extent-unused',
      `The extents tree has records for ${numbered('id', ids)}, which the catalog lacks.`,
    ),
};
