// A MOOF of a disk that is all zeros, for the build to run the decoder on.

import { DATA_NIBBLES, sixBitValues } from '../src/disk/gcr/data-field.js';
import { tracksOf } from '../src/disk/gcr/geometry.js';

const TRACK_BLOCKS = 18;
const FORMAT = 2;

const nibblesOf = (...values: number[]): number[] => values.map((value) => sixBitValues().indexOf(value));

function blankSector(cylinder: number, sector: number): number[] {
  const [low, high] = [cylinder & 63, cylinder >> 6];
  const address = nibblesOf(low, sector, high, FORMAT, low ^ sector ^ high ^ FORMAT);
  // Zeros leave the checksum at zero, and so are not scrambled.
  const data = nibblesOf(sector, ...Array<number>(DATA_NIBBLES).fill(0));
  return [0xd5, 0xaa, 0x96, ...address, 0xde, 0xaa, 0xd5, 0xaa, 0xad, ...data, 0xde, 0xaa, 0xff];
}

function chunk(id: string, body: Uint8Array): Buffer {
  const header = Buffer.from(id.padEnd(8, '\0'));
  header.writeUInt32LE(body.length, 4);
  return Buffer.concat([header, body]);
}

export function blankMoof(): Buffer {
  const [map, entries] = [Buffer.alloc(160, 0xff), Buffer.alloc(1280)];
  const tracks = tracksOf(1).map(({ cylinder, sectorCount }) => {
    const nibbles = Array.from({ length: sectorCount }, (_, sector) => blankSector(cylinder, sector)).flat();
    map[2 * cylinder] = cylinder;
    entries.writeUInt16LE(3 + TRACK_BLOCKS * cylinder, 8 * cylinder);
    entries.writeUInt32LE(8 * nibbles.length, 8 * cylinder + 4);
    return Buffer.concat([Buffer.from(nibbles)], 512 * TRACK_BLOCKS);
  });
  return Buffer.concat([
    Buffer.from('MOOF\xff\n\r\n\0\0\0\0', 'latin1'),
    chunk('INFO', Buffer.alloc(60, 1)),
    chunk('TMAP', map),
    chunk('TRKS', Buffer.concat([entries, ...tracks])),
  ]);
}
