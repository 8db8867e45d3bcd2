// A wrapped file in one piece. The product only streams them.

import { joined } from '../../src/base/source.js';
import { streamAppleSingle } from '../../src/mac/wrappers/applesingle.js';
import { streamBinHex } from '../../src/mac/wrappers/binhex.js';
import { streamMacBinary } from '../../src/mac/wrappers/macbinary.js';

export const encodeMacBinary = (file) => joined(streamMacBinary(file));
export const encodeAppleSingle = (file) => joined(streamAppleSingle(file));
export const encodeBinHex = (file) => joined(streamBinHex(file));
