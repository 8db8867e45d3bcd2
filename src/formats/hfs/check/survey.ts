// Everything on a volume with its label, and whose each block is.

import { FORK_LABELS, FORK_NAMES } from '../../../mac/mac-file.js';
import type { Owner } from '../../../volume/findings.js';
import { fileLabel } from '../../../volume/volume.js';
import type { HfsCore } from '../core.js';
import type { HfsFile, HfsFolder } from '../records.js';
import type { RunsFork } from '../runs-fork.js';

export interface OwnedFork extends Owner {
  fork: RunsFork;
}

export interface Survey {
  folders: { label: string; folder: HfsFolder; entries: { label: string; entry: HfsFile | HfsFolder }[] }[];
  forks: OwnedFork[];
  /** By block: the first fork that has it. */
  owners: (Owner | undefined)[];
  /** For each fork that shares blocks: which, and one other fork that has some of them. */
  shared: Map<Owner, { other: Owner; blocks: Set<number> }>;
}

/** A hostile volume can give every block to every file. Past this many clashes, one for each extent is enough. */
const MAX_CLASHES = 100_000;

function listFolders(volume: HfsCore): Survey['folders'] {
  const catalog = volume.catalog();
  const pending = [{ names: [] as string[], folder: catalog.root }];
  const folders: Survey['folders'] = [];
  for (const { names, folder } of pending) {
    const entries = catalog.entriesOf(folder).map((entry) => {
      const path = [...names, entry.name];
      if (entry.kind === 'directory') pending.push({ names: path, folder: entry });
      return { label: fileLabel(path), entry };
    });
    folders.push({ label: fileLabel(names) || '/', folder, entries });
  }
  return folders;
}

export function surveyVolume(volume: HfsCore): Survey {
  const folders = listFolders(volume);
  const forks: OwnedFork[] = [
    { part: 'extents tree', fork: volume.treeFile('extents') },
    { part: 'catalog', fork: volume.treeFile('catalog') },
  ];
  for (const { label, entry } of folders.flatMap(({ entries }) => entries)) {
    if (entry.kind !== 'file') continue;
    for (const name of FORK_NAMES) forks.push({ file: label, part: FORK_LABELS[name], fork: volume.fork(entry, name) });
  }
  const survey: Survey = { folders, forks, owners: new Array(volume.header.blockCount), shared: new Map() };
  const share = (owner: Owner, other: Owner, block: number): void => {
    const known = survey.shared.get(owner) ?? { other, blocks: new Set() };
    if (known.other === other) known.blocks.add(block);
    survey.shared.set(owner, known);
  };
  let clashes = 0;
  for (const owner of forks) {
    for (const { firstBlock, blockCount } of owner.fork.extents()) {
      for (let block = firstBlock; block < firstBlock + blockCount; block++) {
        const other = survey.owners[block];
        survey.owners[block] ??= owner;
        if (!other) continue;
        share(owner, other, block);
        share(other, owner, block);
        if (++clashes > MAX_CLASHES) break;
      }
    }
  }
  return survey;
}
