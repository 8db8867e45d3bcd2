import { fromLatin1, hasSignature, pascalString, u8 } from '../base/bytes.js';
import { MfsError } from '../base/errors.js';
import type { Disk } from './disk.js';

export const BOOT_SECTORS = 2;

const SYSTEM_NAME_OFFSET = 10;
const MAX_SYSTEM_NAME_LENGTH = 15;

export function hasBootSignature(bootBlocks: Uint8Array): boolean {
  return hasSignature(bootBlocks, 0, 'LK');
}

/** The name of the file that they load. */
export function systemNameIn(bootBlocks: Uint8Array): Uint8Array {
  const length = u8(bootBlocks, SYSTEM_NAME_OFFSET);
  return length > 0 && length <= MAX_SYSTEM_NAME_LENGTH
    ? pascalString(bootBlocks, SYSTEM_NAME_OFFSET)
    : fromLatin1('System');
}

/** Throws EIO. */
export function readBootBlocks(disk: Disk): Uint8Array {
  const { bytes, unreadable } = disk.read(0, BOOT_SECTORS);
  if (unreadable[0]) throw new MfsError('EIO', `boot sector ${unreadable[0].sector} ${unreadable[0].reason}`);
  return bytes;
}
