// File systems that mfsutil names but does not read.

import { hasSignature, isZero, latin1, u8, u16, u16le } from '../base/bytes.js';
import type { ForeignFormat } from '../base/errors.js';
import { type Disk, SECTOR_SIZE, sectorIn } from './disk.js';

const LISA_BOOT_FILE_ID = 0xaaaa;
const EMBEDDED_SIGNATURE_OFFSET = 124;
const ISO_DESCRIPTOR_SECTOR = 64;
export const TWIGGY_SECTORS = 1702;
export const TWIGGY: ForeignFormat = {
  what: 'a Twiggy disk, from a Lisa 1 or a prototype Macintosh',
  hint: 'Aaru knows its order of sectors, and LisaEm reads Lisa ones',
};
const HFS_PLUS: ForeignFormat = { what: 'an HFS+ volume', hint: 'macOS, Linux and HFSExplorer read HFS Plus' };

function identifyHfsPlus(header: Uint8Array): ForeignFormat | undefined {
  const isBare = hasSignature(header, 0, 'H+\0') || hasSignature(header, 0, 'HX\0');
  return isBare || isHfsWrapper(header) ? HFS_PLUS : undefined;
}

/** An HFS volume that is there only to hold an HFS Plus one, and a read-me for Macs that cannot open that. */
export function isHfsWrapper(header: Uint8Array): boolean {
  return hasSignature(header, 0, 'BD') && hasSignature(header, EMBEDDED_SIGNATURE_OFFSET, 'H+');
}

export function hasIso9660(disk: Disk): boolean {
  return hasSignature(disk.read(ISO_DESCRIPTOR_SECTOR, 1).bytes, 1, 'CD001');
}

function identifyIso9660(disk: Disk): ForeignFormat | undefined {
  return hasIso9660(disk) ? { what: 'an ISO 9660 CD with no HFS volume', hint: '7-Zip and bsdtar read it' } : undefined;
}

function identifyProDos(directory: Uint8Array): ForeignFormat | undefined {
  const kindAndLength = u8(directory, 4);
  const name = latin1(directory.subarray(5, 5 + (kindAndLength & 0x0f)));
  if (u16(directory, 0) !== 0 || kindAndLength >> 4 !== 0x0f || !/^[A-Z][A-Z\d.]*$/i.test(name)) return undefined;
  return { what: `a ProDOS volume named "${name}"`, hint: 'CiderPress II reads it' };
}

function identifyFat(boot: Uint8Array): ForeignFormat | undefined {
  const jumps = u8(boot, 0) === 0xeb || u8(boot, 0) === 0xe9;
  const isFat = jumps && u16le(boot, 11) === SECTOR_SIZE && [1, 2].includes(u8(boot, 16));
  return isFat ? { what: 'a FAT (MS-DOS) volume', hint: 'mtools (mdir, mcopy) reads it' } : undefined;
}

/** The Lisa marks its boot sector in the tag, and its loader repeats the mark. */
function identifyLisa(boot: Uint8Array, disk: Disk): ForeignFormat | undefined {
  const tags = disk.sectorCount <= 1600 ? disk.tags() : undefined;
  const isLisa = u16(boot, 4) === LISA_BOOT_FILE_ID || (tags !== undefined && u16(tags, 4) === LISA_BOOT_FILE_ID);
  return isLisa ? { what: 'a Lisa disk', hint: 'LisaEm and its lisafsh-tool read it' } : undefined;
}

export function identifyForeignDisk(disk: Disk): ForeignFormat | undefined {
  const { bytes } = disk.read(0, 3);
  const [boot, header] = [sectorIn(bytes, 0), sectorIn(bytes, 2)];
  return (
    identifyHfsPlus(header) ??
    identifyProDos(header) ??
    identifyFat(boot) ??
    identifyLisa(boot, disk) ??
    identifyIso9660(disk)
  );
}

export function describeUnknownDisk(disk: Disk): ForeignFormat {
  const state = isZero(disk.read(0, 4).bytes) ? 'a blank start' : 'no file system that mfsutil knows';
  return { what: `a disk of ${disk.sectorCount / 2}K with ${state}` };
}
