import { hasSignature } from '../base/bytes.js';
import { MfsError } from '../base/errors.js';
import type { Disk } from './disk.js';

export const BOOT_SECTORS = 2;

export function isBootable(bootBlocks: Uint8Array): boolean {
  return hasSignature(bootBlocks, 0, 'LK');
}

/** Throws EIO. */
export function readBootBlocks(disk: Disk): Uint8Array {
  const { bytes, unreadable } = disk.read(0, BOOT_SECTORS);
  if (unreadable[0]) throw new MfsError('EIO', `boot sector ${unreadable[0].sector} ${unreadable[0].reason}`);
  return bytes;
}
