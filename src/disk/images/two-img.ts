// 2MG, the Apple IIgs emulators' header on a raw image. Tools for Apple drives write Mac disks in it too.

import { hasSignature, u32le } from '../../base/bytes.js';
import { MfsError, refusalOf } from '../../base/errors.js';
import { type Finding, warningOf } from '../../base/findings.js';
import { counted } from '../../base/phrases.js';
import { sliceSource } from '../../base/source.js';
import { diskOver, SECTOR_SIZE } from '../disk.js';
import { type DiskContent, type DiskFormat, forCheck, type Likelihood, possibleIf } from '../disk-format.js';

const HEADER_SIZE = 64;
const OFFSETS = { order: 12, sectorCount: 20, dataOffset: 24, dataSize: 28 } as const;
const BLOCK_ORDER = 1;

export const TWO_IMG: DiskFormat = {
  name: '2MG',
  probe: (file): Likelihood | undefined => possibleIf(hasSignature(file.read(0, 4), 0, '2IMG')),
  open(file, { budget }): DiskContent {
    const header = file.read(0, HEADER_SIZE);
    if (header.length < HEADER_SIZE) throw new MfsError('EIO', 'truncated inside its header');
    if (u32le(header, OFFSETS.order) !== BLOCK_ORDER) {
      throw refusalOf({ what: 'a 2MG image of a 5.25-inch Apple II disk', hint: 'CiderPress II reads it' });
    }
    // Some writers leave the size at zero, and some the offset.
    const size = u32le(header, OFFSETS.dataSize) || u32le(header, OFFSETS.sectorCount) * SECTOR_SIZE;
    const data = sliceSource(file, u32le(header, OFFSETS.dataOffset) || HEADER_SIZE, size);
    const missing = size - data.size;
    budget.require(missing);
    const inspect = (): Finding[] =>
      missing > 0
        ? [warningOf('container-truncated', `The 2MG file is cut short by ${counted(missing, 'byte')}.`)]
        : [];
    return { disk: diskOver(data, { sectorCount: Math.floor(size / SECTOR_SIZE) }), doubts: forCheck(inspect) };
  },
};
