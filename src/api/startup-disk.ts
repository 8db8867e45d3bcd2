// Whether a disk can start a Mac. Many that cannot have boot blocks all the same, since early Finders wrote them to
// every disk that they formatted.

import { NO_BYTES } from '../base/bytes.js';
import { hasBootSignature, systemNameIn } from '../disk/boot-blocks.js';
import { foldName } from '../mac/encodings.js';
import type { FolderEntry, Volume } from '../volume/volume.js';

function hasFileNamed(volume: Volume, name: string): boolean {
  const [tree, wanted] = [volume.tree(), foldName(name)];
  // It grows as the loop goes, so the outer folders come first.
  const folders: FolderEntry[] = [tree.root];
  for (const folder of folders) {
    for (const entry of tree.entriesOf(folder)) {
      if (entry.kind === 'directory') folders.push(entry);
      else if (foldName(entry.name) === wanted) return true;
    }
  }
  return false;
}

export function startupFacts(volume: Volume): { bootable: boolean; hasBootBlocks: boolean } {
  const bootBlocks = volume.disk?.read(0, 1).bytes ?? NO_BYTES;
  const hasBootBlocks = hasBootSignature(bootBlocks);
  return {
    bootable: hasBootBlocks && hasFileNamed(volume, volume.encoding.decode(systemNameIn(bootBlocks))),
    hasBootBlocks,
  };
}
