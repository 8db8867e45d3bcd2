import { MfsError } from '../../base/errors.js';
import { SECTOR_SIZE } from '../disk.js';
import { type DiskContent, type DiskFormat, type Likelihood, possibleIf } from '../disk-format.js';
import { SECTORS_PER_SIDE } from '../gcr/geometry.js';
import { A2R } from './a2r.js';
import type { CaptureFormat } from './capture.js';
import { decodeCapture } from './decode.js';
import { HFE } from './hfe.js';
import { KRYOFLUX } from './kryoflux.js';
import { MOOF, WOZ } from './moof-woz.js';
import { SCP } from './scp.js';

/** Revolutions may share their bytes, but not so as to make a small file a great deal of work. */
const MAX_SHARING = 8;

function asDiskFormat(format: CaptureFormat): DiskFormat {
  return {
    name: format.name,
    probe: (file): Likelihood | undefined => possibleIf(format.matches(file)),
    open(file, { budget }): DiskContent {
      const charged = Math.max(format.isReadWhole ? file.size : 0, 2 * SECTORS_PER_SIDE * SECTOR_SIZE);
      budget.spend(charged);
      const capture = format.read(file);
      if (capture.tracks.reduce((sum, { size }) => sum + size, 0) > MAX_SHARING * file.size) {
        throw new MfsError('EIO', 'damaged: its tracks overlap');
      }
      const content = decodeCapture(capture, format);
      budget.spend(Math.max(0, content.disk.sectorCount * SECTOR_SIZE - charged));
      return content;
    },
  };
}

/** The formats that hold a floppy's tracks, as bits or as flux. */
export const CAPTURES: readonly DiskFormat[] = [MOOF, WOZ, A2R, SCP, HFE, KRYOFLUX].map(asDiskFormat);
