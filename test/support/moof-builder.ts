// Writes GCR tracks, and 400K MOOF files. A test has floptool read them, so they are not merely what our own reader expects.

import { crc32 } from './container-builders.js';

/** The bytes with the top bit set, two adjacent ones below it, and at most one pair of adjacent zeros. */
const NIBBLES = Array.from({ length: 128 }, (_, index) => 128 + index).filter((byte) => {
  const bits = byte.toString(2);
  return bits.slice(1).includes('11') && !bits.includes('000') && bits.split('00').length <= 2;
});

const SYNC = '1111111100';
const bitsOf = (bytes) => bytes.map((byte) => byte.toString(2)).join('');
const encoded = (values) => bitsOf(values.map((value) => NIBBLES[value]));

function sixBitGroups(bytes) {
  const values = [];
  for (let at = 0; at < bytes.length; at += 3) {
    const group = bytes.slice(at, at + 3);
    values.push(
      group.reduce((top, byte, index) => top | ((byte >> 6) << (4 - 2 * index)), 0),
      ...group.map((byte) => byte & 63),
    );
  }
  return values;
}

function dataField(content) {
  const scrambled = [];
  let [a, b, c] = [0, 0, 0];
  for (let at = 0; at < 524; at += 3) {
    c = ((c << 1) | (c >> 7)) & 255;
    a += content[at] + (c & 1);
    b += content[at + 1] + (a >> 8);
    a &= 255;
    scrambled.push(content[at] ^ c, content[at + 1] ^ a);
    if (at + 2 < 524) {
      c = (c + content[at + 2] + (b >> 8)) & 255;
      scrambled.push(content[at + 2] ^ (b & 255));
    }
    b &= 255;
  }
  return encoded([...sixBitGroups(scrambled), ...sixBitGroups([a, b, c])]);
}

/** Where the parts of a sector start in its bits. */
export const SECTOR_PARTS = { addressMark: 120, address: 144, dataMark: 260, number: 284, data: 292, trailer: 5916 };

export const nibbleBits = (value) => encoded([value]);

function sectorBits({ cylinder, side, sector, format }, content) {
  const address = [cylinder & 63, sector, (side << 5) | (cylinder >> 6), format];
  return [
    SYNC.repeat(12) + bitsOf([0xd5, 0xaa, 0x96]) + encoded([...address, address.reduce((sum, value) => sum ^ value)]),
    bitsOf([0xde, 0xaa]) + SYNC.repeat(6) + bitsOf([0xd5, 0xaa, 0xad]),
    encoded([sector]) + dataField(content) + bitsOf([0xde, 0xaa, 0xff]),
  ].join('');
}

/**
 * Each track as a string of bits, in the order of its sectors' numbers, and interleaved 2:1 like a Mac's.
 * `spoil(sector, bits)` may change a sector's bits.
 */
export function gcrTracks({ sectors, tags }, spoil = (_sector, bits) => bits, options = {}) {
  const sides = sectors.length > 409_600 ? 2 : 1;
  const { format = sides === 2 ? 0x22 : 2, cylinders = 80 } = options;
  let number = 0;
  return Array.from({ length: sides * cylinders }, (_, index) => {
    const [cylinder, side] = [Math.floor(index / sides), index % sides];
    const count = 12 - (cylinder >> 4);
    const slots = [];
    for (let sector = 0; sector < count; sector++, number++) {
      const content = [
        ...tags.subarray(number * 12, number * 12 + 12),
        ...sectors.subarray(number * 512, number * 512 + 512),
      ];
      const slot = 2 * sector < count ? 2 * sector : 2 * (sector - Math.ceil(count / 2)) + 1;
      slots[slot] = spoil(number, sectorBits({ cylinder, side, sector, format }, content));
    }
    return slots.join('');
  });
}

/** A `spoil` that leaves the data of these sectors intact, so that they are mended. */
export const withRuinedAddresses = (sectors) => (sector, bits) =>
  sectors.includes(sector)
    ? bits.slice(0, SECTOR_PARTS.address) + '0'.repeat(24) + bits.slice(SECTOR_PARTS.address + 24)
    : bits;

export const packBits = (bits) =>
  Buffer.from(bits.match(/.{1,8}/g).map((byte) => Number.parseInt(byte.padEnd(8, '0'), 2)));

/** Intervals of `cell` ticks a bit, on a drive whose speed drifts, with a little jitter. */
function fluxOf(bits, cell) {
  const runs = bits.match(/0*1/g);
  return Buffer.from(
    runs.map((run, index) =>
      Math.round(run.length * cell * (1 + 0.05 * Math.sin(index / 900)) + ((index * 7) % 3) - 1),
    ),
  );
}

export function chunk(id, body) {
  const header = Buffer.from(id.padEnd(8, '\0'));
  header.writeUInt32LE(body.length, 4);
  return Buffer.concat([header, body]);
}

export function moof(tracks, { fluxCell, diskType = 1 } = {}) {
  const [info, map, entries] = [Buffer.alloc(60), Buffer.alloc(160, 255), Buffer.alloc(1280)];
  info.set([1, diskType, 0, 0, 16]);
  let block = 3;
  const bodies = tracks.map((bits, index) => {
    const body = fluxCell ? fluxOf(bits, fluxCell) : packBits(bits);
    const blocks = Math.ceil(body.length / 512);
    map[2 * index] = index;
    entries.writeUInt16LE(block, 8 * index);
    entries.writeUInt16LE(blocks, 8 * index + 2);
    entries.writeUInt32LE(fluxCell ? body.length : bits.length, 8 * index + 4);
    block += blocks;
    return Buffer.concat([body], blocks * 512);
  });
  const file = Buffer.concat([
    Buffer.from('MOOF\xff\n\r\n\0\0\0\0', 'latin1'),
    chunk('INFO', info),
    chunk('TMAP', fluxCell ? Buffer.alloc(160, 255) : map),
    chunk('TRKS', Buffer.concat([entries, ...bodies])),
    ...(fluxCell ? [chunk('FLUX', map)] : []),
  ]);
  file.writeUInt32LE(crc32(file.subarray(12)), 8);
  return file;
}
