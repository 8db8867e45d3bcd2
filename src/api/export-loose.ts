// Files that are on no disk, as a volume, so that they are exported as any others are.

import { NO_BYTES } from '../base/bytes.js';
import { hasConverter } from '../export/converters.js';
import { encodingNamed } from '../mac/encodings.js';
import type { ForkName, MacFile } from '../mac/mac-file.js';
import { readableResources, resourceForkLength } from '../mac/resource-fork.js';
import { Fork, type ForkSize, type SalvagedParts } from '../volume/fork.js';
import { type FileEntry, type FolderEntry, ROOT_ID, type Volume } from '../volume/volume.js';
import { OpenVolume } from './open-volume.js';

export interface LooseFile extends MacFile {
  /** A host's name can hold what `nameBytes` cannot. */
  name: string;
}

const MAX_NAME_LENGTH = 255;

function sizeOf({ length }: Uint8Array): ForkSize {
  return { length, physicalLength: length };
}

class MemoryFork extends Fork {
  readonly #bytes: Uint8Array;

  constructor(name: ForkName, bytes: Uint8Array) {
    super(name, sizeOf(bytes));
    this.#bytes = bytes;
  }

  protected override readRange(offset: number, end: number): SalvagedParts {
    return { parts: [this.#bytes.subarray(offset, end)], holes: [] };
  }
}

/** A resource fork that was saved as a plain file is a resource fork again. */
function withForksInPlace(file: LooseFile): LooseFile {
  const isBareFork = file.rsrc.length === 0 && resourceForkLength(file.data) && readableResources(file.data).length > 0;
  return isBareFork ? { ...file, data: NO_BYTES, rsrc: file.data } : file;
}

/** Whether it is a document or a file of resources, and so not a disk or an archive that could not be opened. */
export function isExportable(loose: LooseFile, withResources = false): boolean {
  const file = withForksInPlace(loose);
  return hasConverter(file) || (file.rsrc.length > 0 && (withResources || file.data.length === 0));
}

export function volumeOfFiles(name: string, loose: readonly LooseFile[], encoding?: string): OpenVolume {
  const files = loose.map(withForksInPlace);
  const firstId = ROOT_ID + 1;
  const entries = files.map(
    (file, index): FileEntry => ({
      ...file,
      kind: 'file',
      id: firstId + index,
      data: sizeOf(file.data),
      rsrc: sizeOf(file.rsrc),
    }),
  );
  const root: FolderEntry = { kind: 'directory', id: ROOT_ID, name, created: 0, modified: 0 };
  const space = { blockSize: 1, blocks: 0, freeBlocks: 0, freeFiles: 0, sectors: 0 };
  const volume: Volume = {
    filesystem: 'loose files',
    name,
    encoding: encodingNamed(encoding),
    nameMax: MAX_NAME_LENGTH,
    headerFindings: [],
    directoryFindings: [],
    tree: () => ({ root, entriesOf: () => entries }),
    fork: ({ id }, fork) => new MemoryFork(fork, files[id - firstId]?.[fork] ?? NO_BYTES),
    facts: () => ({ created: 0, lastBackup: 0, fileCount: files.length, locked: true, ...space }),
    check: () => [],
  };
  return new OpenVolume(volume, { place: { containers: [], members: [] } });
}
