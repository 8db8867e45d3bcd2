// Writes flux captures from tracks of bits. A capture is a sparse array of intervals, by cylinder * 2 + side.

import { chunk, packBits } from './moof-builder.js';

/** Numbers in [0, 1). */
export function randomNumbers(seed) {
  let state = Math.imul(seed + 1, 0x9e37_79b1);
  return () => {
    state = (Math.imul(state, 1_664_525) + 1_013_904_223) | 0;
    return (Math.imul(state ^ (state >>> 15), 0x2c1b_3c6d) >>> 0) / 2 ** 32;
  };
}

/**
 * The intervals that a drive would give. In cells: `jitter` is each change's standard deviation, and `peakShift` how
 * hard neighbours push it. `wobble` is the share by which the speed swings.
 */
export function fluxOf(bits, { cell = 80, jitter = 0, peakShift = 0, wobble = 0, seed = 1 } = {}) {
  const random = randomNumbers(seed);
  const runs = (bits.match(/0*1/g) ?? []).map((run) => run.length);
  let [position, last] = [0, 0];
  return runs.map((run, index) => {
    position += run * (1 + wobble * Math.sin(index / 1500 + seed));
    const scatter = 2 * jitter * (random() + random() + random() - 1.5);
    const time = Math.round(cell * (position + scatter + peakShift * (1 / run - 1 / (runs[index + 1] ?? run))));
    const interval = Math.max(1, time - last);
    last += interval;
    return interval;
  });
}

/** `tracks` of one side, or of two in turn, each put at its place. */
export function placed(tracks, sides = 1) {
  const capture = [];
  for (const [index, track] of tracks.entries()) capture[sides === 1 ? 2 * index : index] = track;
  return capture;
}

const entriesOf = (capture) => capture.flatMap((track, position) => [[position, track]]);

function le(...fields) {
  return Buffer.concat(
    fields.map(([size, value]) => {
      const bytes = Buffer.alloc(size);
      bytes.writeUIntLE(value, 0, size);
      return bytes;
    }),
  );
}

function scpSamples(intervals, width) {
  const limit = 256 ** width;
  const values = intervals.flatMap((ticks) =>
    ticks < limit ? ticks : [...Array(Math.floor(ticks / limit)).fill(0), ticks % limit || 1],
  );
  return width === 1 ? Buffer.from(values) : Buffer.from(Uint16Array.from(values).buffer).swap16();
}

/** Each track's intervals are shared evenly among its `revolutions`. */
export function scp(capture, { revolutions = 1, flags = 1, width = 2, tableSize = 168, footer = '' } = {}) {
  const tableAt = flags & 0x40 ? 0x80 : 16;
  const header = Buffer.alloc(tableAt + 4 * tableSize);
  header.write('SCP');
  header.set([0x24, 0x24, revolutions, 0, capture.length - 1, flags, width === 1 ? 8 : 0], 3);
  let offset = header.length;
  const tracks = entriesOf(capture).map(([position, intervals]) => {
    const data = scpSamples(intervals, width);
    const ends = Array.from({ length: revolutions + 1 }, (_, index) =>
      Math.floor((index * data.length) / width / revolutions),
    );
    const table = ends
      .slice(1)
      .map((end, index) => le([4, 8_000_000], [4, end - ends[index]], [4, 4 + 12 * revolutions + width * ends[index]]));
    const track = Buffer.concat([Buffer.from('TRK'), Buffer.of(position), ...table, data]);
    header.writeUInt32LE(offset, tableAt + 4 * position);
    offset += track.length;
    return track;
  });
  const file = Buffer.concat([header, ...tracks, Buffer.from(footer)]);
  file.writeUInt32LE(file.subarray(16).reduce((sum, byte) => sum + byte, 0) % 2 ** 32, 12);
  return file;
}

const applesauceFlux = (intervals) =>
  Buffer.from(
    intervals.flatMap((ticks) => (ticks < 255 ? ticks : [...Array(Math.floor(ticks / 255)).fill(255), ticks % 255])),
  );

const A2R_ENTRIES = {
  STRM: (position, flux) => le([1, position], [1, 1], [4, flux.length], [4, 0]),
  RWCP: (position, flux) => le([1, 0x43], [1, 3], [2, position], [1, 2], [4, 9], [4, 99], [4, flux.length]),
  SLVD: (position, flux) => le([1, 0x54], [2, position], [2, 0], [6, 0], [1, 1], [4, 9], [4, flux.length]),
};

/** One chunk of the kind `list` for each capture. */
export function a2r(captures, { list = 'RWCP', drive = 2 } = {}) {
  const info = Buffer.alloc(37, ' ');
  info.set([drive, 0, 0, 0], 33);
  const chunks = captures.map((capture) => {
    const entries = entriesOf(capture).flatMap(([position, intervals]) => {
      const flux = applesauceFlux(intervals);
      return [A2R_ENTRIES[list](position, flux), flux];
    });
    const [start, end] = list === 'STRM' ? [Buffer.alloc(0), Buffer.of(255)] : [Buffer.alloc(16, 1), Buffer.from('X')];
    return chunk(list, Buffer.concat([start, ...entries, end]));
  });
  const signature = Buffer.from(`A2R${list === 'STRM' ? 2 : 3}\xff\n\r\n`, 'latin1');
  return Buffer.concat([signature, chunk('INFO', info), chunk('META', Buffer.from('title\tTest\n')), ...chunks]);
}

const block = (type, body) => [13, type, body.length, 0, ...body];

/** Uses every code, and puts blocks in the midst of the flux. */
function kryoFluxStream(intervals) {
  const codes = intervals.flatMap((ticks, index) => {
    const rest = ticks % 65_536;
    const isLong = rest >= 0x800 || index % 501 === 0;
    const flux = isLong ? [12, rest >> 8, rest & 255] : rest > 13 && rest < 256 ? [rest] : [rest >> 8, rest & 255];
    const extras = index % 4000 === 7 ? [8, 9, 13, 10, 13, 13, ...block(2, Buffer.alloc(12, 70))] : [];
    return [...extras, ...Array(Math.floor(ticks / 65_536)).fill(11), ...flux];
  });
  const [start, end] = [block(4, Buffer.from('name=KryoFlux DiskSystem\0')), block(3, Buffer.alloc(8))];
  return Buffer.concat([start, codes, end, Array(7).fill(13)].map((part) => Buffer.from(part)));
}

/** File names and their bytes. */
export function kryoFlux(capture, prefix = 'track') {
  return Object.fromEntries(
    entriesOf(capture).map(([position, intervals]) => [
      `${prefix}${String(position >> 1).padStart(2, '0')}.${position & 1}.raw`,
      kryoFluxStream(intervals),
    ]),
  );
}

const backwards = (bits) => Number.parseInt([...bits.padEnd(8, '0')].reverse().join(''), 2);

/** In version 3, a byte that would pass for an opcode is stored as two short ones. */
function hfeBytes(intervals, version) {
  const bytes =
    intervals
      .map((ticks) => '1'.padStart(ticks, '0'))
      .join('')
      .match(/.{1,8}/g) ?? [];
  if (version === 1) return bytes.map(backwards);
  const short = (bits) => ['11110011', (8 - bits.length).toString(2).padStart(8, '0'), bits.padStart(8, '0')];
  const stored = bytes.flatMap((bits) => {
    if (bits.length < 8) return short(bits);
    return bits.startsWith('1111') ? [...short(bits.slice(0, 3)), '11110000', ...short(bits.slice(3))] : bits;
  });
  return ['11110001', '11110010', '11110011', ...stored].map(backwards);
}

export function hfe(capture, version = 1) {
  const header = Buffer.alloc(1024, 255);
  header.write(version === 1 ? 'HXCPICFE' : 'HXCHFEV3');
  header.set([0, Math.ceil(capture.length / 2), 2, 255, 250, 0, 0, 0, 255, 1, 1, 0], 8);
  let nextBlock = 2;
  const cylinders = Array.from({ length: header[9] }, (_, cylinder) => {
    const sides = [0, 1].map((side) => hfeBytes(capture[2 * cylinder + side] ?? [], version));
    const length = Math.max(sides[0].length, sides[1].length);
    const blocks = Buffer.alloc(512 * Math.ceil(length / 256), version === 1 ? 0 : backwards('11110000'));
    for (const [side, bytes] of sides.entries()) {
      for (const [at, byte] of bytes.entries()) blocks[512 * (at >> 8) + 256 * side + (at & 255)] = byte;
    }
    le([2, nextBlock], [2, 2 * length]).copy(header, 512 + 4 * cylinder);
    nextBlock += blocks.length / 512;
    return blocks;
  });
  return Buffer.concat([header, ...cylinders]);
}

/** Version 1, whose tracks have room for 53,168 bits, and whose map lists one side and then the other. */
export function woz1(tracks, diskType = 2) {
  const map = Buffer.alloc(160, 255);
  const records = tracks.map((bits, cylinder) => {
    map[cylinder] = cylinder;
    const kept = bits.slice(0, 8 * 6646);
    return Buffer.concat([
      Buffer.concat([packBits(kept)], 6646),
      le([2, Math.ceil(kept.length / 8)], [2, kept.length], [6, 0]),
    ]);
  });
  return Buffer.concat([
    Buffer.from('WOZ1\xff\n\r\n\0\0\0\0', 'latin1'),
    chunk('INFO', Buffer.concat([Buffer.of(1, diskType)], 60)),
    chunk('TMAP', map),
    chunk('TRKS', Buffer.concat(records)),
  ]);
}
