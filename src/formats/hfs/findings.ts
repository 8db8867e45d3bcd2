// Every finding about an HFS volume, worded from its facts.

import { errorOf, type Finding, warningOf } from '../../base/findings.js';
import { MAX_FOLDER_DEPTH } from '../../base/limits.js';
import { counted, grouped, numbered } from '../../base/phrases.js';
import { type Owner, subjectOf } from '../../volume/findings.js';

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

export function treeFinding(name: TreeName, fault: TreeFault): Finding {
  const slip = (message: string): Finding => warningOf('tree-count', message);
  const tree = `the ${name}`;
  switch (fault.kind) {
    case 'header':
      return errorOf('tree-header', `The header node of ${tree} ${fault.cause}.`);
    case 'node':
      return errorOf('tree-node', `Node ${fault.node} of ${tree} ${fault.cause}.`);
    case 'loop':
      return errorOf('tree-loop', `The ${name} loops: it comes to node ${fault.node} a second time.`);
    case 'unlinked':
      return errorOf('tree-node', `The chain of leaves of ${tree} leaves out ${numbered('node', fault.nodes)}.`);
    case 'index':
      return errorOf('tree-index', `The index of ${tree} leads to node ${fault.node}, which ${fault.cause}.`);
    case 'unindexed':
      return errorOf('tree-index', `The index of ${tree} does not lead to ${numbered('node', fault.nodes)}.`);
    case 'order':
      return errorOf('tree-order', `The keys of ${tree} are out of order at node ${fault.node}.`);
    case 'free':
      return slip(`The ${name} uses ${numbered('node', fault.nodes)}, which its map calls free.`);
    case 'count':
      return slip(
        `The header of ${tree} counts ${counted(fault.stated, 'record')}, and ${grouped(fault.found)} can be read.`,
      );
  }
}

export const HFS_FINDINGS = {
  headerReplaced: (cause: string): Finding =>
    errorOf('mdb-signature', `The volume header is damaged: ${cause}. The backup header is used instead.`),
  headerUnusable: (cause: string): Finding => errorOf('mdb-signature', `The volume header is damaged: ${cause}.`),
  cutShort: (needed: number, present: number): Finding =>
    warningOf(
      'mdb-allocation-area',
      `The volume needs ${needed} sectors and the image has ${present}; it may be truncated.`,
    ),
  nextId: (next: number, highest: number): Finding =>
    warningOf('mdb-next-file-number', `The next id is ${next}, but ${highest} is in use.`),
  malformedRecord: (node: number): Finding =>
    errorOf('entry-malformed', `Node ${node} of the catalog has a record that is neither file, folder nor thread.`),
  sharedId: (id: number, name: string): Finding =>
    warningOf('file-number', `The id of "${name}", ${id}, is reserved or belongs to another entry.`),
  folderLoop: (name: string): Finding =>
    errorOf('folder-loop', `The folder "${name}" is inside itself. It is shown at the root.`),
  folderLost: (id: number, name: string): Finding =>
    errorOf('folder-lost', `The record of folder ${id} is lost. What it held is shown in "${name}".`),
  folderTooDeep: (name: string): Finding =>
    warningOf('folder-depth', `The folder "${name}" is over ${MAX_FOLDER_DEPTH} deep. It is shown at the root.`),
  folderCount: (folder: string, stated: number, found: number): Finding =>
    warningOf(
      'folder-count',
      `The folder counts ${counted(stated, 'item')} and the catalog holds ${grouped(found)}.`,
      folder,
    ),
  folderThread: (folder: string): Finding =>
    warningOf('folder-thread', 'Its thread record is missing, or names another parent.', folder),
  crossLink(owner: Owner, other: Owner, blocks: readonly number[]): Finding {
    const rival =
      other === owner ? 'itself' : `the ${other.part}${other.file === undefined ? '' : ` of "${other.file}"`}`;
    return errorOf(
      'cross-link',
      `${subjectOf(owner)} shares ${numbered('block', blocks)} with ${rival}, so some bytes may be wrong.`,
      owner.file,
    );
  },
  moved: (owner: Owner, blocks: readonly number[], unowned: readonly number[]): Finding =>
    errorOf(
      'bitmap-free',
      `${subjectOf(owner)} is recorded in free ${numbered('block', blocks)}, and probably lies in ${numbered('block', unowned)}, which no file owns.`,
      owner.file,
    ),
  markedFree: (owner: Owner, blocks: readonly number[]): Finding =>
    warningOf(
      'bitmap-free',
      `${subjectOf(owner)} lies in ${numbered('block', blocks)}, which the bitmap calls free. A Mac would write over that.`,
      owner.file,
    ),
  unusedExtents: (ids: readonly number[]): Finding =>
    warningOf('extent-unused', `The extents tree has records for ${numbered('id', ids)}, which the catalog lacks.`),
};
