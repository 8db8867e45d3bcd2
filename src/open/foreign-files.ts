// Files that people take for disk images, and that mfsutil names but does not read.

import { hasSignature, isZero, latin1, NO_BYTES, u8, u16 } from '../base/bytes.js';
import type { ForeignFormat } from '../base/errors.js';
import { counted } from '../base/phrases.js';
import type { ByteSource } from '../base/source.js';
import { SECTOR_SIZE } from '../disk/disk.js';
import type { ImageFile } from '../disk/disk-format.js';
import { SECTORS_PER_SIDE } from '../disk/gcr/geometry.js';
import { FORKLESS_NDIF, PACKED_NDIF_TYPES } from '../disk/images/ndif-forkless.js';
import { guessContentKind } from '../mac/content-kind.js';
import { typeOf } from '../mac/finder-info.js';
import { isAppleDouble } from '../mac/wrappers/applesingle.js';

interface ForeignFile extends ForeignFormat {
  /** Macintosh type codes, which a wrapper may know. */
  types?: readonly string[];
  matches?(head: Uint8Array, source: ByteSource): boolean;
}

const HEAD_SIZE = 4096;
const UNPACK_HINT = 'unpack it first, for example with unar (The Unarchiver)';

function startsWith(...signatures: string[]): (head: Uint8Array) => boolean {
  return (head): boolean => signatures.some((signature) => hasSignature(head, 0, signature));
}

/** A segment has its number, and the name of the whole. */
function isStuffItSegment(head: Uint8Array): boolean {
  return (
    (u16(head, 0) === 0xb056 || u16(head, 0) === 0x41a7) && u8(head, 2) === 0 && u8(head, 4) > 0 && u8(head, 4) < 64
  );
}

/** A protocol buffer whose first field is "Flux" as a number, or before that an SQLite database of tracks. */
function isFluxEngine(head: Uint8Array): boolean {
  const isDatabase = hasSignature(head, 0, 'SQLite format 3') && latin1(head).includes('zdata');
  return isDatabase || hasSignature(head, 0, '\x08\xf8\xea\xb1\xb3\x04');
}

const FOREIGN_FILES: readonly ForeignFile[] = [
  { what: 'a StuffIt X archive', hint: UNPACK_HINT, types: ['SITX'], matches: startsWith('StuffIt!', 'StuffIt?') },
  {
    what: 'one part of a split StuffIt archive',
    hint: 'put all the parts in one folder, and join them with unar (The Unarchiver)',
    types: ['SegM'],
    matches: isStuffItSegment,
  },
  {
    what: 'a DiskDoubler file',
    hint: UNPACK_HINT,
    types: ['DDAR', 'DDA2'],
    matches: startsWith('DDAR', 'DDA2', '\xab\xcd\0\x54'),
  },
  { ...FORKLESS_NDIF, types: PACKED_NDIF_TYPES },
  { what: 'an encrypted .dmg image', hint: 'decrypt it with "hdiutil convert"', matches: startsWith('encrcdsa') },
  {
    what: 'a MAME floppy image (MFI)',
    hint: 'convert it with "floptool flopconvert mfi moof IN OUT"',
    matches: startsWith('MAMEFLOPPYIMAGE', 'MESSFLOPPYIMAGE'),
  },
  {
    what: 'a FluxEngine flux capture',
    hint: 'have FluxEngine save it as .scp, or decode it to a sector image',
    matches: isFluxEngine,
  },
  {
    what: 'an EnCase (E01) evidence file',
    hint: 'export it as a raw image with ewfexport, or mount it with ewfmount',
    matches: startsWith('EVF\t\r\n\xff', 'EVF2\r\n'),
  },
  { what: 'a 7-Zip archive', hint: UNPACK_HINT, matches: startsWith('7z\xbc\xaf') },
  { what: 'a RAR archive', hint: UNPACK_HINT, matches: startsWith('Rar!\x1a') },
  { what: 'an xz or bzip2 file', hint: UNPACK_HINT, matches: startsWith('\xfd7zXZ', 'BZh9') },
  { what: 'a tar archive', hint: UNPACK_HINT, matches: (head): boolean => hasSignature(head, 257, 'ustar') },
  {
    what: 'an AppleDouble sidecar',
    hint: 'open the file of the same name without "._"',
    matches: (_, source): boolean => isAppleDouble(source),
  },
];

/** By content, or else by the type that a wrapper or volume gives it. */
export function identifyForeignFile(file: ImageFile): ForeignFormat | undefined {
  const head = file.read(0, HEAD_SIZE);
  const type = typeOf(file.finderInfo?.() ?? NO_BYTES);
  return (
    FOREIGN_FILES.find((format) => format.matches?.(head, file)) ??
    FOREIGN_FILES.find(({ types }) => types?.includes(type))
  );
}

/** The most that can be said of a file in no known format. */
export function describeUnknownFile(source: ImageFile): ForeignFormat {
  const type = typeOf(source.finderInfo?.() ?? NO_BYTES);
  if (source.size < SECTORS_PER_SIDE * SECTOR_SIZE && /^[ -~]{4}$/.test(type)) {
    const hint = '"mfsutil export" converts documents, and "mfsutil create" puts any file on a disk';
    return { what: `a Macintosh file of type "${type}", and no disk image`, hint };
  }
  const head = source.read(0, HEAD_SIZE);
  if (source.size === 0) return { what: 'an empty file' };
  const isUtf8 = !head.includes(0) && !new TextDecoder().decode(head, { stream: true }).includes('\ufffd');
  if (isUtf8 || guessContentKind(head) === 'text') return { what: 'a text file' };
  const size = counted(source.size, 'byte');
  if (isZero(head)) return { what: `${size} with a blank start, like an unformatted or erased disk` };
  return { what: `${size} in no format that mfsutil knows` };
}
