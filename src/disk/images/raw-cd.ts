// A CD as the drive reads it, with each block's sync, address and error codes: the .bin of a .bin and .cue pair.

import { asOnePiece, hasSignature, u8 } from '../../base/bytes.js';
import { range } from '../../base/collections.js';
import { MfsError } from '../../base/errors.js';
import type { ByteSource } from '../../base/source.js';
import { diskOver } from '../disk.js';
import { type DiskContent, type DiskFormat, type Likelihood, possibleIf } from '../disk-format.js';

const FRAME_SIZE = 2352;
const BLOCK_SIZE = 2048;
const SYNC = `\0${'\xff'.repeat(10)}\0`;
const MODE_OFFSET = 15;
const DATA_OFFSETS: Record<number, number> = { 1: 16, 2: 24 };

function readBlocks(frames: ByteSource, dataOffset: number, offset: number, length: number): Uint8Array {
  const first = Math.floor(offset / BLOCK_SIZE);
  const stored = frames.read(first * FRAME_SIZE, (Math.ceil((offset + length) / BLOCK_SIZE) - first) * FRAME_SIZE);
  const blocks = range(0, Math.floor(stored.length / FRAME_SIZE)).map((index) => {
    const frame = stored.subarray(index * FRAME_SIZE);
    // Rippers leave zeros for a frame that they could not read.
    if (!hasSignature(frame, 0, SYNC)) throw new MfsError('EIO', `frame ${first + index} holds no data`);
    return frame.subarray(dataOffset, dataOffset + BLOCK_SIZE);
  });
  return asOnePiece(blocks).subarray(offset % BLOCK_SIZE, (offset % BLOCK_SIZE) + length);
}

export const RAW_CD: DiskFormat = {
  name: 'CD with 2,352-byte sectors',
  probe: (file): Likelihood | undefined => possibleIf(hasSignature(file.read(0, SYNC.length), 0, SYNC)),
  open(file): DiskContent | undefined {
    const dataOffset = DATA_OFFSETS[u8(file.read(MODE_OFFSET, 1), 0)];
    if (dataOffset === undefined) return undefined;
    const size = Math.floor(file.size / FRAME_SIZE) * BLOCK_SIZE;
    return {
      disk: diskOver({ size, read: (offset, length): Uint8Array => readBlocks(file, dataOffset, offset, length) }),
    };
  },
};
