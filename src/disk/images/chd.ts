// MAME's CHD is named and not read. One that is not compressed holds sectors out of their places, so it must be known
// before anything looks for a volume in it.

import { hasSignature, u32 } from '../../base/bytes.js';
import { refusalOf } from '../../base/errors.js';
import type { DiskFormat, Likelihood } from '../disk-format.js';

const VERSION_OFFSET = 12;
const LAST_VERSION = 5;

export const CHD: DiskFormat = {
  name: 'CHD',
  probe(file): Likelihood | undefined {
    const head = file.read(0, VERSION_OFFSET + 4);
    return hasSignature(head, 0, 'MComprHD') && u32(head, VERSION_OFFSET) <= LAST_VERSION ? 'certain' : undefined;
  },
  open(): never {
    const hint =
      'convert a hard disk with "chdman extracthd -i IN -o OUT", or a CD with "chdman extractcd -i IN -o OUT.cue"';
    throw refusalOf({ what: 'a MAME hard disk or CD image', hint });
  },
};
