// Without its resource fork, a packed Disk Copy 6 image looks like a raw disk that was cut short: its volume header is
// in the right place, and nearly everything after that is not.

import { NO_BYTES, u16, u32 } from '../../base/bytes.js';
import type { ForeignFormat } from '../../base/errors.js';
import { layout } from '../../base/layout.js';
import { expandAdc } from '../../codecs/adc.js';
import { typeOf } from '../../mac/finder-info.js';
import { SECTOR_SIZE } from '../disk.js';
import type { ImageFile } from '../disk-format.js';

export const FORKLESS_NDIF: ForeignFormat = {
  what: 'a compressed Disk Copy 6 (NDIF) image that has lost its resource fork',
  hint: 'open the .sit, .bin or .hqx that it came in, or put its "._" sidecar beside it',
};

/** The types of images that leave sectors out or pack them. */
export const PACKED_NDIF_TYPES: readonly string[] = ['rohd', 'hdro', 'hdcm', 'hdc '];

const HEADER_OFFSET = 2 * SECTOR_SIZE;
const SIGNATURES = [0xd2d7, 0x4244];
/** What MFS and HFS have in the same places. */
const VOLUME = layout({ blockCount: [18, 'u16'], blockSize: [20, 'u32'], firstBlockSector: [28, 'u16'] });
const SAMPLE_SIZE = 4096;
const MAX_ITEM_SIZE = 129;
const MAX_ADC_RATIO = 23;
/** ADC would have packed a run this long. */
const UNPACKED_RUN = 16;

function isVolumeHeader(bytes: Uint8Array): boolean {
  const { blockSize } = VOLUME.read(bytes);
  return SIGNATURES.includes(u16(bytes, 0)) && blockSize > 0 && blockSize % SECTOR_SIZE === 0;
}

/** Other data soon refers to bytes before its start, or else saves nothing. */
function isAdc(sample: Uint8Array): boolean {
  let run = 0;
  for (let at = 1; at < sample.length && run < UNPACKED_RUN; at++) run = sample[at] === sample[at - 1] ? run + 1 : 0;
  if (sample.length < SAMPLE_SIZE || run === UNPACKED_RUN) return false;
  const sizeFrom = (length: number): number => expandAdc(sample.subarray(0, length), MAX_ADC_RATIO * length).length;
  return sizeFrom(SAMPLE_SIZE) > Math.max(SAMPLE_SIZE, sizeFrom(SAMPLE_SIZE - MAX_ITEM_SIZE));
}

export function isForklessNdif(file: ImageFile): boolean {
  const start = file.read(0, HEADER_OFFSET + SECTOR_SIZE);
  const header = start.subarray(HEADER_OFFSET);
  if (!isVolumeHeader(header)) return isVolumeHeader(expandAdc(start, start.length).subarray(HEADER_OFFSET));
  const { blockCount, blockSize, firstBlockSector } = VOLUME.read(header);
  if (file.size >= firstBlockSector * SECTOR_SIZE + blockCount * blockSize) return false;
  // Free blocks are left out, and the backup header is kept as it is.
  const last = file.read(file.size - SECTOR_SIZE, SECTOR_SIZE);
  const endsInBackup = file.size > start.length && isVolumeHeader(last) && u32(last, 2) === u32(header, 2);
  return (
    endsInBackup ||
    isAdc(file.read(firstBlockSector * SECTOR_SIZE, SAMPLE_SIZE)) ||
    PACKED_NDIF_TYPES.includes(typeOf(file.finderInfo?.() ?? NO_BYTES))
  );
}
