import { concat, resized } from '../../base/bytes.js';
import { costing, type Finding, warningOf } from '../../base/findings.js';
import { layout } from '../../base/layout.js';
import { lazy } from '../../base/lazy.js';
import { counted } from '../../base/phrases.js';
import { type ByteSource, readAll, sliceSource } from '../../base/source.js';
import { type Doubts, isThorough } from '../../base/verdict.js';
import { diskOver, FLOPPY_SECTOR_COUNTS, SECTOR_SIZE, TAG_SIZE } from '../disk.js';
import {
  type DiskContent,
  type DiskFormat,
  type Likelihood,
  MAX_VERIFIED_SECTORS,
  possibleIf,
} from '../disk-format.js';

const HEADER_SIZE = 84;
const MAX_NAME_LENGTH = 63;
const MAGIC = 0x0100;
const HEADER = layout({
  nameLength: [0, 'u8'],
  dataSize: [64, 'u32'],
  tagSize: [68, 'u32'],
  dataChecksum: [72, 'u32'],
  tagChecksum: [76, 'u32'],
  diskKind: [80, 'u8'],
  formatByte: [81, 'u8'],
  magic: [82, 'u16'],
});

const GCR_SECTOR_COUNTS = FLOPPY_SECTOR_COUNTS.slice(0, 2);
const SINGLE_SIDED_FORMAT = 0x02;
const DOUBLE_SIDED_FORMAT = 0x22;
const NO_FLOPPY_KIND = 0xff;
const TWIGGY_KIND = 0x54;

function checksum(bytes: Uint8Array): number {
  let sum = 0;
  for (let at = 0; at < bytes.length; at += 2) {
    // This runs cold over a whole disk, so it calls no helper.
    sum = (sum + (((bytes[at] as number) << 8) | (bytes[at + 1] ?? 0))) | 0;
    sum = (sum >>> 1) | (sum << 31);
  }
  return sum >>> 0;
}

/** Disk Copy leaves the first tag out. */
function tagChecksum(tags: Uint8Array): number {
  return checksum(tags.subarray(TAG_SIZE));
}

type Header = ReturnType<typeof HEADER.read>;

interface Parts {
  header: Header;
  data: ByteSource;
  tags: ByteSource;
}

function headerOf(source: ByteSource): Header {
  return HEADER.read(source.read(0, HEADER_SIZE));
}

function partsOf(source: ByteSource): Parts {
  const header = headerOf(source);
  return {
    header,
    data: sliceSource(source, HEADER_SIZE, header.dataSize),
    tags: sliceSource(source, HEADER_SIZE + header.dataSize, header.tagSize),
  };
}

/** A wrong checksum is only a warning, because emulators change the sectors and leave the checksum alone. */
function doubtsAbout(source: ByteSource, { header, data, tags }: Parts): Doubts {
  const surplus = source.size - (HEADER_SIZE + header.dataSize + header.tagSize);
  const verify = (part: string, isRight: boolean): Finding[] => {
    const message = `The Disk Copy checksum of the ${part} is wrong: the image was changed after it was made, by an emulator or by damage.`;
    return isRight ? [] : [warningOf('container-checksum', message)];
  };
  const ofSectors = lazy(() =>
    costing(
      'anywhere',
      verify('sectors', data.size < header.dataSize || checksum(readAll(data)) === header.dataChecksum),
    ),
  );
  return (work): Finding[] => {
    if (!isThorough(work)) return work.files && data.size <= MAX_VERIFIED_SECTORS * SECTOR_SIZE ? ofSectors() : [];
    const cut = warningOf('container-truncated', `The Disk Copy file is cut short by ${counted(-surplus, 'byte')}.`);
    const extra = `The Disk Copy file has ${counted(surplus, 'extra byte')} at its end.`;
    return [
      ...ofSectors(),
      ...(surplus < 0 ? [cut] : verify('tags', tags.size === 0 || tagChecksum(readAll(tags)) === header.tagChecksum)),
      ...(surplus > 0 && work.kind === 'check' ? [warningOf('container-trailing-bytes', extra)] : []),
    ];
  };
}

export const DISK_COPY: DiskFormat = {
  name: 'Disk Copy 4.2',
  probe(source): Likelihood | undefined {
    const { magic, dataSize, tagSize } = headerOf(source);
    return possibleIf(magic === MAGIC && dataSize > 0 && dataSize % SECTOR_SIZE === 0 && tagSize < dataSize);
  },
  open(source, { budget, recognises }): DiskContent | undefined {
    const parts = partsOf(source);
    const { header, data, tags } = parts;
    const sectorCount = header.dataSize / SECTOR_SIZE;
    const readTags = lazy(() => (tags.size === sectorCount * TAG_SIZE ? readAll(tags) : undefined));
    // The signature is only two bytes. Far from the size that it states, and that no floppy's, a file needs more to show.
    const isFarOff = 2 * data.size < header.dataSize || source.size > 2 * (HEADER_SIZE + header.dataSize);
    if (isFarOff && !FLOPPY_SECTOR_COUNTS.includes(sectorCount) && !recognises(data)) return undefined;
    // What a truncated file lacks is made up as zeros when salvaged, so a lying length counts as unpacking.
    budget.require(header.dataSize - data.size);
    return {
      disk: diskOver(data, { sectorCount, tags: readTags }),
      doubts: doubtsAbout(source, parts),
      diskCopyHeader: source.read(0, HEADER_SIZE),
    };
  },
};

export function isTwiggyKind(header: Uint8Array): boolean {
  return HEADER.read(header).diskKind === TWIGGY_KIND;
}

function newHeader(sectorCount: number, fullName: Uint8Array): Uint8Array {
  const header = new Uint8Array(HEADER_SIZE);
  const name = fullName.subarray(0, MAX_NAME_LENGTH);
  const diskKind = FLOPPY_SECTOR_COUNTS.indexOf(sectorCount);
  header.set(name, 1);
  HEADER.write(header, {
    nameLength: name.length,
    diskKind: diskKind < 0 ? NO_FLOPPY_KIND : diskKind,
    formatByte: diskKind === 0 ? SINGLE_SIDED_FORMAT : DOUBLE_SIDED_FORMAT,
    magic: MAGIC,
  });
  return header;
}

/** Blank tags for the disks that have them, the 400K and the 800K. */
export function blankTagsFor(sectorCount: number): Uint8Array {
  return new Uint8Array(GCR_SECTOR_COUNTS.includes(sectorCount) ? sectorCount * TAG_SIZE : 0);
}

/** Where a new file gets its name and format: from an earlier header, or from just a name. */
export type DiskCopyOrigin = { header: Uint8Array } | { name: Uint8Array };

export function encodeDiskCopy(
  sectors: Uint8Array,
  tags: Uint8Array,
  origin: DiskCopyOrigin,
  warn?: (message: string) => void,
): Uint8Array {
  if (!FLOPPY_SECTOR_COUNTS.includes(sectors.length / SECTOR_SIZE)) {
    warn?.('Disk Copy 4.2 is meant for 400K, 800K, 720K and 1440K floppies; other tools may refuse this size');
  }
  const header =
    'header' in origin ? resized(origin.header, HEADER_SIZE) : newHeader(sectors.length / SECTOR_SIZE, origin.name);
  HEADER.write(header, {
    dataSize: sectors.length,
    tagSize: tags.length,
    dataChecksum: checksum(sectors),
    tagChecksum: tagChecksum(tags),
  });
  return concat([header, sectors, tags]);
}

/** Changes the sectors and tags of a Disk Copy file in place through `edit`, then makes its checksums right. */
export function editDiskCopy(
  file: Uint8Array,
  edit: (sectors: Uint8Array, tags: Uint8Array | undefined) => void,
): void {
  const { dataSize, tagSize } = HEADER.read(file);
  const sectors = file.subarray(HEADER_SIZE, HEADER_SIZE + dataSize);
  const tags = file.subarray(HEADER_SIZE + dataSize, HEADER_SIZE + dataSize + tagSize);
  edit(sectors, tags.length === (dataSize / SECTOR_SIZE) * TAG_SIZE ? tags : undefined);
  HEADER.write(file, { dataChecksum: checksum(sectors), tagChecksum: tagChecksum(tags) });
}
