import { type Finding, warningOf } from '../../base/findings.js';
import { counted } from '../../base/phrases.js';
import type { ByteSource } from '../../base/source.js';
import { diskOver, SECTOR_SIZE } from '../disk.js';
import { type DiskContent, type DiskFormat, forCheck, type Likelihood } from '../disk-format.js';

export function openRaw(source: ByteSource): DiskContent {
  const surplus = source.size % SECTOR_SIZE;
  const inspect = (): Finding[] => {
    const message = `The image has ${counted(surplus, 'byte')} after its last whole sector.`;
    return surplus === 0 ? [] : [warningOf('container-trailing-bytes', message)];
  };
  return { disk: diskOver(source), doubts: forCheck(inspect) };
}

/** Bare sectors: what a file is taken for when it is nothing else. */
export const RAW: DiskFormat = { name: 'raw', probe: (): Likelihood => 'possible', open: openRaw };
