// What every capture format gives the decoder.

import { type Finding, warningOf } from '../../base/findings.js';
import type { ImageFile } from '../disk-format.js';
import type { Bits } from '../tracks/bits.js';

/** Dozens of revolutions. */
export const MAX_TRACK_INTERVALS = 2 ** 21;
/** Drives reach 84 cylinders, on two sides. */
export const MAX_POSITIONS = 168;

/** One unbroken reading of a track: bit cells, or the times between flux changes in any unit. */
export type Signal = ({ bits: Bits } | { intervals: Uint32Array }) & {
  /** True if it is whole revolutions, so that its start follows on from its end. */
  isLoop: boolean;
};

/** Gives an array for at least `count` intervals, which may hold anything. */
export type Room = (count: number) => Uint32Array;

export const newRoom: Room = (count) => new Uint32Array(count);

/** The same array for one track after another: fresh memory for each costs as much as filling it. */
export function reusedRoom(): Room {
  let intervals = new Uint32Array(0);
  return (count): Uint32Array => {
    if (count > intervals.length) intervals = new Uint32Array(2 * count);
    return intervals;
  };
}

export interface CapturedTrack {
  /** Where the file says the head was, as a `trackNumber`. The addresses on the track have the last word. */
  position: number;
  /** How many bytes it takes of the file that was opened. */
  size: number;
  /** Called again for mending, so that only one track's flux is held at a time. `room` may be asked once. */
  read(room: Room): Signal[];
}

export interface Capture {
  tracks: CapturedTrack[];
  isTruncated: boolean;
  /** True if the file says that the disk has one side, which is more than that only one was captured. */
  isSingleSided?: boolean;
  /** What is wrong with the file itself, other than being cut short. */
  inspect?(): Finding[];
}

export interface CaptureFormat {
  name: string;
  /** Completes "this is …". */
  what: string;
  /** True if the format holds no other kind of disk, so that a file without a Macintosh sector is damaged. */
  isMacintoshOnly?: boolean;
  isReadWhole?: boolean;
  matches(file: ImageFile): boolean;
  /** Finds the tracks. Throws like `DiskFormat.open`. */
  read(file: ImageFile): Capture;
}

export function wrongChecksum(checksum: string, format: string): Finding {
  const message = `The ${checksum} of the ${format} file is wrong. Each sector was still verified by its own checksum.`;
  return warningOf('container-checksum', message);
}
