// Files that are on no disk, as a volume, so that they are exported as any others are.

import { fromLatin1, NO_BYTES } from '../base/bytes.js';
import { ifPossible } from '../base/errors.js';
import { bytesSource } from '../base/source.js';
import { hasConverter } from '../export/converters.js';
import { encodingNamed } from '../mac/encodings.js';
import { FORK_NAMES, type ForkName, loadWrappedFile, type MacFile } from '../mac/mac-file.js';
import { readableResources, resourceForkLength } from '../mac/resource-fork.js';
import { decodeAppleSingle, isAppleSingle } from '../mac/wrappers/applesingle.js';
import { decodeMacBinary, probeMacBinary } from '../mac/wrappers/macbinary.js';
import { Fork, type ForkSize, type SalvagedParts } from '../volume/fork.js';
import { type FileEntry, type FolderEntry, ROOT_ID, type Volume } from '../volume/volume.js';
import { OpenVolume } from './open-volume.js';

export interface LooseFile extends MacFile {
  /** A host's name can hold what `nameBytes` cannot. */
  name: string;
  /** Set if its wrapper promised more than it held. */
  statedLengths?: Record<ForkName, number>;
}

export const NO_NAME = 'Untitled';

const MAX_NAME_LENGTH = 255;

function sizeOf(file: LooseFile, fork: ForkName): ForkSize {
  const length = file.statedLengths?.[fork] ?? file[fork].length;
  return { length, physicalLength: length };
}

class LooseFork extends Fork {
  readonly #bytes: Uint8Array;

  constructor(file: LooseFile, name: ForkName) {
    super(name, sizeOf(file, name));
    this.#bytes = file[name];
  }

  protected override readRange(offset: number, end: number): SalvagedParts {
    const lost = Math.max(offset, this.#bytes.length);
    const holes = lost < end ? [{ offset: lost, length: end - lost, reason: 'the file is cut short' }] : [];
    return { parts: [this.#bytes.subarray(offset, end)], holes };
  }
}

/** What is left of a document in a MacBinary or AppleSingle file that ends too soon. Undefined for anything else. */
export function salvageWrapped(bytes: Uint8Array, encoding?: string): LooseFile | undefined {
  const source = bytesSource(bytes);
  // A decoder believes the stated lengths if the source claims to be long enough. Reads past its end come back short.
  const endless = { ...source, size: Infinity };
  const decode = isAppleSingle(source) ? decodeAppleSingle : probeMacBinary(source) && decodeMacBinary;
  const wrapped = decode && ifPossible(() => decode(endless));
  if (!wrapped) return undefined;
  const file = loadWrappedFile(wrapped, { nameBytes: fromLatin1(NO_NAME), created: 0, modified: 0 });
  const statedLengths = { data: wrapped.data.size, rsrc: wrapped.rsrc.size };
  const isCut = FORK_NAMES.some((fork) => file[fork].length < statedLengths[fork]);
  const name = encodingNamed(encoding).decode(file.nameBytes);
  return isCut && hasConverter(file) ? { ...file, name, statedLengths } : undefined;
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
      data: sizeOf(file, 'data'),
      rsrc: sizeOf(file, 'rsrc'),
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
    fork: ({ id }, fork) => new LooseFork(files[id - firstId] as LooseFile, fork),
    facts: () => ({ created: 0, lastBackup: 0, fileCount: files.length, locked: true, ...space }),
    check: () => [],
  };
  return new OpenVolume(volume, { place: { containers: [], members: [] } });
}
