// Which files of an archive the search for disks should unpack, and each of them as a whole Mac file.

import { fromLatin1, isZero, latin1, NO_BYTES } from '../../base/bytes.js';
import { lazy } from '../../base/lazy.js';
import { type ByteSource, bytesSource } from '../../base/source.js';
import { SECTOR_SIZE, TAG_SIZE } from '../../disk/disk.js';
import { type ImageFile, imageFileOf, type OpenContext } from '../../disk/disk-format.js';
import { isSheetName, MAX_SHEET_SIZE, partsOfCds } from '../../disk/images/cue-sheet.js';
import { MAC_ROMAN } from '../../mac/encodings.js';
import { creatorOf, typeOf } from '../../mac/finder-info.js';
import type { Member } from '../../volume/volume-format.js';
import { type Listing, type StoredFile, type StoredFork, unpackWhole } from './listing.js';

/** Reaches a volume header behind a Disk Copy header. */
const HEAD_SIZE = 2048;
/** The table of a Disk Copy 6 image, for a floppy or a small hard disk. */
const MAX_PREVIEWED_RSRC = 16 * 1024;
const SMALLEST_DISK = 800 * SECTOR_SIZE;
const DISK_COPY_HEADER_SIZE = 84;

const IMAGE_EXTENSION =
  /\.(dsk|img|image|ima|hfv|hda|iso|cdr|toast|cue|dmg|smi|dc42|dc6|diskcopy|dart|2mg|moof|woz|a2r|scp|hfe|raw)$/i;
const ARCHIVE_EXTENSION = /\.(sit|sea|cpt|pit|zip|gz|hqx)$|\.(dsk|img|image|smi|dart|sit|sea|cpt|pit)\.(bin|as)$/i;
const TYPE = /^(dImg|dimg|rohd|hdro|hdcm|hdc |hdrv|devi|devr|DDim|DMd.|SIT[!D5]|PACT|PIT |ZIP |Gzip)$/;
/** Self-extracting archives and self-mounting images are applications, known by their creator. */
const CREATOR = /^(aust|EXTR|oneb)$/;
/** BinHex may begin far down a mail message. */
const MAIL = /^From[: ]|BinHex/im;

/** Whole sectors, with or without tags and a Disk Copy header. */
function hasSizeOfDisk(size: number): boolean {
  const isWhole = (bytes: number): boolean => bytes % SECTOR_SIZE === 0 || bytes % (SECTOR_SIZE + TAG_SIZE) === 0;
  return size >= SMALLEST_DISK && (isWhole(size) || isWhole(size - DISK_COPY_HEADER_SIZE));
}

function hasStartOfImage(file: StoredFile, context: OpenContext): boolean {
  const head = file.data.head(HEAD_SIZE);
  if (head.length === HEAD_SIZE && (head.includes(0) ? isZero(head) : MAIL.test(latin1(head)))) return true;
  const { finderInfo, rsrc } = file.details();
  const isRsrcTelling = file.data.size >= SECTOR_SIZE && rsrc.size <= MAX_PREVIEWED_RSRC;
  return context.recognises({
    size: Math.max(file.data.size, head.length),
    read: (offset, length): Uint8Array => head.subarray(offset, offset + length),
    finderInfo: (): Uint8Array => finderInfo,
    rsrc: (): ByteSource => bytesSource(isRsrcTelling ? rsrc.head(rsrc.size) : NO_BYTES),
  });
}

/** A name or a type can lie, so each only ever speaks for a file. The cheapest signs come first. */
function mayHoldDisk(file: StoredFile, context: OpenContext): boolean {
  const name = file.path.at(-1) ?? '';
  if (hasSizeOfDisk(file.data.size) || IMAGE_EXTENSION.test(name) || ARCHIVE_EXTENSION.test(name)) return true;
  const { finderInfo } = file.details();
  return TYPE.test(typeOf(finderInfo)) || CREATOR.test(creatorOf(finderInfo)) || hasStartOfImage(file, context);
}

/** Its names joined by slashes, so a slash in one is a colon. */
export function pathOf({ names }: Listing, { path }: StoredFile): string {
  const textOf = (name: string): string => (names === 'text' ? name : MAC_ROMAN.decode(fromLatin1(name)));
  return path.map((name) => textOf(name).replaceAll('/', ':')).join('/');
}

export function partsOfCdsIn(listing: Listing, files: readonly StoredFile[], { budget }: OpenContext): string[] {
  if (!files.some(({ path }) => isSheetName(path.at(-1) ?? ''))) return [];
  const byPath = new Map(files.map((file) => [pathOf(listing, file), file.data]));
  return partsOfCds(byPath, (fork) => (fork.size > MAX_SHEET_SIZE ? undefined : unpackWhole(fork, budget)));
}

/** Each file is judged only when the search comes to it. The data forks that it opens are added to `opened`. */
export function* membersOf(
  listing: Listing,
  files: readonly StoredFile[],
  context: OpenContext,
  opened: Set<StoredFork>,
): Generator<Member> {
  const byPath = lazy(() => new Map(files.map((file) => [pathOf(listing, file), file])));
  const open = (file: StoredFile, path: string): ImageFile => {
    const { finderInfo, rsrc } = file.details();
    opened.add(file.data);
    const folder = path.slice(0, path.lastIndexOf('/') + 1);
    return imageFileOf(unpackWhole(file.data, context.budget), {
      name: path.slice(folder.length),
      finderInfo: (): Uint8Array => finderInfo,
      rsrc: lazy(() => unpackWhole(rsrc, context.budget)),
      neighbour(name): ByteSource | undefined {
        const other = byPath().get(folder + name);
        return other && unpackWhole(other.data, context.budget);
      },
    });
  };
  for (const file of files) {
    if (file.data.size === 0 || !mayHoldDisk(file, context)) continue;
    const path = pathOf(listing, file);
    yield { path, packedSize: file.data.packedSize, open: (): ImageFile => open(file, path) };
  }
}
