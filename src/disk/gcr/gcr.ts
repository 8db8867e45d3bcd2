// The recording of 400K and 800K disks.

import type { Recording } from '../tracks/recording.js';
import { contentReader, FIELD_BITS, locatePasses, readPasses } from './fields.js';
import { SECTOR_BITS, sectorsPerTrack } from './geometry.js';
import { challengeLonePasses, menderOf } from './mend.js';

export const GCR: Recording = {
  runs: { shortest: 1, longest: 3, shortQuantiles: [0.12, 0.3, 0.5] },
  hasTags: true,
  sectorBits: SECTOR_BITS,
  fieldBits: FIELD_BITS,
  sectorsPerTrack,
  readPasses,
  locatePasses,
  contentReader,
  // These are wrapped so that a clean capture never loads the code for mending.
  challengeLonePasses: (tally, streams): void => challengeLonePasses(tally, streams),
  menderOf: (tally): ReturnType<Recording['menderOf']> => menderOf(tally),
};
