// Files that are on no disk, as a volume, so that they are exported as any others are.

import { fromLatin1, NO_BYTES } from '../base/bytes.js';
import { ifPossible, type MfsError } from '../base/errors.js';
import { type ByteSource, bytesSource } from '../base/source.js';
import { hasConverter } from '../export/converters.js';
import { macFromDate } from '../mac/dates.js';
import { encodingNamed } from '../mac/encodings.js';
import { withCodes } from '../mac/finder-info.js';
import { FORK_NAMES, type ForkName, loadWrappedFile, type MacFile } from '../mac/mac-file.js';
import { readableResources, resourceForkLength } from '../mac/resource-fork.js';
import { decodeAppleSingle, isAppleSingle } from '../mac/wrappers/applesingle.js';
import { decodeMacBinary, probeMacBinary } from '../mac/wrappers/macbinary.js';
import { wrappedNameOf } from '../mac/wrappers/names.js';
import { fromHostName } from '../path/host-names.js';
import { Fork, type ForkSize, type SalvagedParts } from '../volume/fork.js';
import { madeUpVolume } from './made-up-volume.js';
import type { OpenVolume, VolumeSettings } from './open-volume.js';
import { macFileIn, PLAIN_CODES, type PlainFile } from './plain-file.js';

export interface LooseFile extends MacFile {
  /** A host's name can hold what `nameBytes` cannot. */
  name: string;
  /** Set if its wrapper promised more than it held. */
  statedLengths?: Record<ForkName, number>;
}

export const NO_NAME = 'Untitled';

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
function salvageWrapped(source: ByteSource, encoding?: string): LooseFile | undefined {
  // A decoder believes the stated lengths if the source claims to be long enough. Reads past its end come back short.
  const endless = { size: Infinity, read: (offset: number, length: number): Uint8Array => source.read(offset, length) };
  const decode = isAppleSingle(source) ? decodeAppleSingle : probeMacBinary(source) && decodeMacBinary;
  const wrapped = decode && ifPossible(() => decode(endless));
  if (!wrapped) return undefined;
  const file = loadWrappedFile(wrapped, { nameBytes: fromLatin1(NO_NAME), created: 0, modified: 0 });
  const statedLengths = { data: wrapped.data.size, rsrc: wrapped.rsrc.size };
  const isCut = FORK_NAMES.some((fork) => file[fork].length < statedLengths[fork]);
  const name = encodingNamed(encoding).decode(file.nameBytes);
  return isCut && hasConverter(file) ? { ...file, name, statedLengths } : undefined;
}

/** With its sidecar, or out of its wrapper, or bare. It needs no name that a Mac could hold. */
export function readLoose(plain: PlainFile, encodingName?: string, warn?: (message: string) => void): LooseFile {
  const { source: data = bytesSource(NO_BYTES) } = plain;
  const salvaged = salvageWrapped(data, encodingName);
  if (salvaged) return salvaged;
  const file = macFileIn(plain, warn) ?? {
    finderInfo: withCodes(NO_BYTES, PLAIN_CODES),
    data,
    rsrc: bytesSource(NO_BYTES),
  };
  const encoding = encodingNamed(encodingName);
  const name = wrappedNameOf(file, encoding, plain.name) ?? fromHostName(plain.name).normalize('NFC');
  const nameBytes = ifPossible(() => encoding.encode(name)) ?? fromLatin1(NO_NAME);
  const date = macFromDate(plain.modified);
  return { ...loadWrappedFile(file, { nameBytes, created: date, modified: date }), name };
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

/** Whether a file that was refused as an image may be a loose file. Other damage may be a disk's, and must be told. */
export function mayBeLoose({ code }: MfsError, read: () => LooseFile): boolean {
  return code === 'EFTYPE' || (code === 'EIO' && ifPossible(read)?.statedLengths !== undefined);
}

export function volumeOfFiles(
  name: string,
  loose: readonly LooseFile[],
  encoding?: string,
  inputs?: VolumeSettings['inputs'],
): OpenVolume {
  const files = loose.map(withForksInPlace).map((file) => ({
    info: file,
    name: file.name,
    data: new LooseFork(file, 'data'),
    rsrc: new LooseFork(file, 'rsrc'),
  }));
  return madeUpVolume(name, files, encoding, inputs);
}
