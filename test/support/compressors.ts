// Plain, slow encoders for the codings that the product only reads. Tests have `unar` confirm what they write.

import { FLIP_STEPS } from '../../src/codecs/arsenic.js';
import { LENGTH_CODEWORDS, PRESET_LENGTHS } from '../../src/codecs/stuffit-lzss-tables.js';
import { crc32 } from './container-builders.js';

// Bits are strings of 0 and 1, in the order of reading.
const highFirst = (value, width) => (width === 0 ? '' : value.toString(2).padStart(width, '0'));
const lowFirst = (value, width) => [...highFirst(value, width)].reverse().join('');
const bytesOf = (bits, isLowFirst) =>
  Buffer.from(
    (bits.match(/.{1,8}/g) ?? [])
      .map((byte) => Number.parseInt(byte.padEnd(8, '0'), 2))
      .map((byte) => (isLowFirst ? Number.parseInt(lowFirst(byte, 8), 2) : byte)),
  );

/** `[byte, length]` for each run. */
function runsIn(bytes, maxLength) {
  const runs = [];
  for (const byte of bytes) {
    if (runs.at(-1)?.[0] === byte && runs.at(-1)[1] < maxLength) runs.at(-1)[1]++;
    else runs.push([byte, 1]);
  }
  return runs;
}

/** Bytes, and `{ distance, length }` for what came before. */
function matchesIn(bytes, { window, min, max }) {
  const [items, lastSeen] = [[], new Map()];
  for (let at = 0; at < bytes.length; ) {
    const key = (bytes[at] << 16) | (bytes[at + 1] << 8) | bytes[at + 2];
    const distance = at - (lastSeen.get(key) ?? -Infinity);
    lastSeen.set(key, at);
    let length = 0;
    while (distance <= window && length < max && bytes[at + length] === bytes[at + length - distance]) length++;
    items.push(length >= min ? { distance, length } : bytes[at]);
    at += length >= min ? length : 1;
  }
  return items;
}

function canonicalWords(lengths) {
  const words = [];
  for (let length = 1, code = 0; length < 32; length++, code *= 2) {
    for (const [symbol, own] of lengths.entries()) if (own === length) words[symbol] = highFirst(code++, length);
  }
  return words;
}

export const packRle90 = (bytes) =>
  Buffer.from(
    runsIn(bytes, 255).flatMap(([byte, length]) => [
      ...(byte === 0x90 ? [0x90, 0] : [byte]),
      ...(length > 1 ? [0x90, length] : []),
    ]),
  );

/** Clears its dictionary whenever that is full. */
export function packLzw(bytes) {
  let [bits, phrases, width, count, code] = ['', new Map(), 9, 0, bytes[0]];
  const put = (value) => {
    bits += lowFirst(value, width);
    if (256 + ++count === 1 << width && width < 14) width++;
  };
  for (const byte of bytes.subarray(1)) {
    const known = phrases.get(code * 256 + byte);
    if (known === undefined) {
      put(code);
      phrases.set(code * 256 + byte, 257 + phrases.size);
      if (257 + phrases.size === 1 << 14) {
        put(256);
        bits += '0'.repeat(width * (-count & 7));
        [phrases, width, count] = [new Map(), 9, 0];
      }
    }
    code = known ?? byte;
  }
  if (bytes.length > 0) put(code);
  return bytesOf(bits, true);
}

/** A lopsided tree, so that some codewords are long. */
export function packHuffman(bytes) {
  const words = [];
  const treeOf = (symbols, path) => {
    if (symbols.length === 1) {
      words[symbols[0]] = path;
      return `1${highFirst(symbols[0], 8)}`;
    }
    const split = Math.ceil(symbols.length / 4);
    return `0${treeOf(symbols.slice(0, split), `${path}0`)}${treeOf(symbols.slice(split), `${path}1`)}`;
  };
  const tree = treeOf([...new Set([0, 1, ...bytes])], '');
  return bytesOf(tree + Array.from(bytes, (byte) => words[byte]).join(''));
}

/** Preset 0 spells its codes out. */
export function packLzss(bytes, preset = 0) {
  const digits = (text) => Array.from(text, (digit) => Number.parseInt(digit, 36));
  const set = PRESET_LENGTHS[preset === 0 ? 3 : preset - 1];
  const distanceLengths = preset === 0 ? [...Array(15).fill(4), 5, 5] : digits(set.distanceWidths);
  const lengths = [digits(set.afterLiteral), digits(set.afterMatch), distanceLengths];
  const [afterLiteral, afterMatch, widths] = lengths.map(canonicalWords);
  const steps = LENGTH_CODEWORDS.split(' ');
  const spelled = lengths.flat().map((length) => steps[length - 1]);
  let bits = preset === 0 ? lowFirst(7, 8) + spelled.join('') : lowFirst(preset << 4, 8);
  let words = afterLiteral;
  for (const item of matchesIn(bytes, { window: 2 ** (widths.length - 1), min: 3, max: 32_832 })) {
    const { distance, length } = item;
    if (!length) bits += words[item];
    else if (length < 65) bits += words[253 + length];
    else bits += length < 1089 ? words[318] + lowFirst(length - 65, 10) : words[319] + lowFirst(length - 65, 15);
    const width = 32 - Math.clz32(distance - 1);
    if (length) bits += widths[width] + lowFirst(distance - 1, width).slice(0, -1);
    words = length ? afterMatch : afterLiteral;
  }
  return bytesOf(bits + words[320], true);
}

function arithmeticEncoder() {
  // The number so far, a bit to an element. Carries wait for the end.
  const digits = Array(26).fill(0);
  let range = 2 ** 25;
  const model = (size, increment, limit) => {
    let counts = Array(size).fill(increment);
    const sum = (some) => some.reduce((total, count) => total + count, 0);
    return (symbol) => {
      const unit = Math.floor(range / sum(counts));
      const below = unit * sum(counts.slice(0, symbol));
      digits[digits.length - 1] += below;
      range = symbol === size - 1 ? range - below : unit * counts[symbol];
      for (; range <= 2 ** 24; range *= 2) digits.push(0);
      counts[symbol] += increment;
      if (sum(counts) > limit) counts = counts.map((count) => Math.ceil(count / 2));
    };
  };
  const finish = () => {
    for (let at = digits.length - 1; at > 0; at--) digits[at - 1] += Math.floor(digits[at] / 2);
    return bytesOf(digits.map((digit) => digit % 2).join(''));
  };
  return { model, finish };
}

function putColumn(column, model) {
  const putSelector = model(11, 8, 1024);
  const putRank = [8, 4, 4, 4, 2, 2, 1].map((increment, index) => model(2 << index, increment, 1024));
  const recent = Array.from({ length: 256 }, (_, byte) => byte);
  for (const [byte, length] of runsIn(column, Infinity)) {
    const rank = recent.indexOf(byte);
    recent.unshift(...recent.splice(rank, 1));
    const group = 31 - Math.clz32(rank);
    if (rank > 0) putSelector(2 + group);
    if (rank > 1) putRank[group - 1](rank - (1 << group));
    for (let left = rank > 0 ? length - 1 : length; left > 0; left = (left - 1) >> 1) putSelector((left - 1) & 1);
  }
  putSelector(10);
}

export function packArsenic(bytes, { blockBits = 10, flips = false } = {}) {
  const { model, finish } = arithmeticEncoder();
  const putBit = model(2, 1, 256);
  const putField = (value, width) => [...lowFirst(value, width)].map(Number).forEach(putBit);
  putField(0x7341, 16);
  putField(blockBits - 9, 4);
  const step = Math.floor(0.8 * 2 ** blockBits);
  for (let at = 0; at < bytes.length; at += step) {
    const block = Buffer.from(
      runsIn(bytes.subarray(at, at + step), 259).flatMap(([byte, length]) =>
        length < 4 ? Array(length).fill(byte) : [byte, byte, byte, byte, length - 4],
      ),
    );
    for (let index = 0, flip = FLIP_STEPS[0]; flips && flip < block.length; flip += FLIP_STEPS[++index % 256]) {
      block[flip] ^= 1;
    }
    const [twice, size] = [Buffer.concat([block, block]), block.length];
    const rows = [...block.keys()].sort((one, other) => twice.compare(twice, other, other + size, one, one + size));
    putField(flips ? 2 : 0, 2);
    putField(rows.indexOf(0), blockBits);
    putColumn(
      rows.map((row) => twice[row + size - 1]),
      model,
    );
  }
  putField(1, 1);
  putField(crc32(bytes), 32);
  return finish();
}

export function packCompactProRuns(bytes) {
  const packed = [];
  let last = 0;
  for (const [byte, length] of runsIn(bytes, 255)) {
    packed.push(byte, ...(last === 0x81 && byte === 0x82 ? [0] : []));
    packed.push(...(length > 2 ? [0x81, 0x82, length] : Array(length - 1).fill(byte)));
    last = length > 2 ? 0 : byte;
  }
  // Other decoders look at the byte after an 81.
  return Buffer.from(last === 0x81 ? [...packed, 0] : packed);
}

/** Every symbol of a code gets the same length, so that a codeword is the symbol itself. */
export function packCompactProLzh(bytes) {
  const tables = [8, 6, 7].map((width) => highFirst(2 ** width / 2, 8) + highFirst(width, 4).repeat(2 ** width));
  let [bits, block, cost] = ['', '', 0];
  const endBlock = () => {
    bits += tables.join('') + block + '0'.repeat((-block.length & 15) + 16);
    [block, cost] = ['', 0];
  };
  for (const item of matchesIn(bytes, { window: 8191, min: 3, max: 63 })) {
    block += item.length ? `0${highFirst(item.length, 6)}${highFirst(item.distance, 13)}` : `1${highFirst(item, 8)}`;
    cost += item.length ? 3 : 2;
    if (cost >= 0x1fff0) endBlock();
  }
  endBlock();
  return bytesOf(bits);
}

export function packAdc(bytes) {
  const packed = [];
  let countAt = -1;
  for (const item of matchesIn(bytes, { window: 65_536, min: 4, max: 67 })) {
    const [back, length] = [item.distance - 1, item.length];
    if (length) countAt = -1;
    if (length <= 18 && back < 1024) packed.push(((length - 3) << 2) | (back >> 8), back & 0xff);
    else if (length) packed.push(0x40 | (length - 4), back >> 8, back & 0xff);
    else if (packed[countAt] < 0xff) packed[countAt]++;
    else countAt = packed.push(0x80) - 1;
    if (!length) packed.push(item);
  }
  return Buffer.from(packed);
}

/** Repeatable bytes with runs, repeats near and far, noise, and the bytes that codings give a meaning. */
export function sampleBytes(size, seed = 1) {
  let state = seed;
  const random = (below) => {
    state = (Math.imul(state, 1_103_515_245) + 12_345) >>> 0;
    return Math.floor((state / 2 ** 32) * below);
  };
  const bytes = Buffer.alloc(size);
  for (let at = 0; at < size; ) {
    const [kind, from, marked] = [random(4), random(at), [0, 0x81, 0x82, 0x90][random(4)]];
    const end = Math.min(size, at + 1 + random(random(200) === 0 ? 2000 : 12));
    for (let index = 0; at < end; index++) bytes[at++] = [marked, bytes[from + index]][kind] ?? random(256);
  }
  return bytes;
}
