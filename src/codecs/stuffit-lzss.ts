import { lazy } from '../base/lazy.js';
import type { ByteSource } from '../base/source.js';
import { BitReader, fieldAt } from './bit-reader.js';
import { SPAN_SIZE, type SpanDecoder } from './by-range.js';
import { Output } from './output.js';
import { canonicalCode, entryAt, listedCode, NO_SYMBOL, type PrefixCode, readSymbol } from './prefix-code.js';
import { LENGTH_CODEWORDS, PRESET_LENGTHS } from './stuffit-lzss-tables.js';

// Symbols are 256 bytes, 62 match lengths from 3 up, two escapes to longer matches, and an end mark.
const FIRST_MATCH = 256;
const LONG_MATCH = 318;
const LONGER_MATCH = 319;
const SYMBOL_COUNT = 321;
const MIN_MATCH = 3;
const MAX_MATCH = MIN_MATCH + LONG_MATCH - FIRST_MATCH + 0x7fff;
const MIN_DISTANCE_SYMBOLS = 10;
const BATCH_SIZE = 256;
const WINDOW_SIZE = 64 * 1024;
/** More than the codes, or a batch, can take. */
const MAX_PACKED_STEP = 16 * 1024;

// In a list of code lengths, a step under 31 is a length less one.
const ABSENT = 31;
const ONE_MORE = 32;
const ONE_LESS = 33;
const FIRST_REPEAT = 34;
const REPEATS = [
  { width: 1, least: 1 },
  { width: 3, least: 3 },
  { width: 6, least: 11 },
];

interface Codes {
  afterLiteral: PrefixCode;
  afterMatch: PrefixCode;
  distanceWidths: PrefixCode;
}

const lengthSteps = lazy(() => listedCode(LENGTH_CODEWORDS.split(' ')));

function readCode(bits: BitReader, symbolCount: number): PrefixCode {
  const lengths: number[] = [];
  for (let length = 0; lengths.length < symbolCount; ) {
    const step = readSymbol(bits, lengthSteps());
    if (step < ABSENT) length = step + 1;
    else if (step === ABSENT) length = 0;
    else if (step === ONE_MORE) length++;
    else if (step === ONE_LESS) length--;
    const repeat = REPEATS[step - FIRST_REPEAT];
    for (let count = repeat ? repeat.least + bits.read(repeat.width) : 1; count > 0; count--) lengths.push(length);
  }
  return canonicalCode(lengths.slice(0, symbolCount));
}

function presetCode(digits: string): PrefixCode {
  return canonicalCode(Array.from(digits, (digit) => Number.parseInt(digit, 36)));
}

/** The first byte picks one of five preset sets of codes, or says how many are spelled out next. */
function readCodes(bits: BitReader): Codes | undefined {
  const distanceSymbolCount = MIN_DISTANCE_SYMBOLS + bits.read(3);
  const sharesCode = bits.read(1) === 1;
  const presetNumber = bits.read(4);
  if (presetNumber === 0) {
    const afterLiteral = readCode(bits, SYMBOL_COUNT);
    const afterMatch = sharesCode ? afterLiteral : readCode(bits, SYMBOL_COUNT);
    return { afterLiteral, afterMatch, distanceWidths: readCode(bits, distanceSymbolCount) };
  }
  const preset = PRESET_LENGTHS[presetNumber - 1];
  return (
    preset && {
      afterLiteral: presetCode(preset.afterLiteral),
      afterMatch: presetCode(preset.afterMatch),
      distanceWidths: presetCode(preset.distanceWidths),
    }
  );
}

/**
 * Decodes a few items, the first by `first`. Gives the code for the next, or undefined if the input ends or is wrong.
 *
 * An archive is done within the time that a large function takes to compile. So this one keeps its state in locals,
 * and is called often enough to be optimised only once.
 */
function expandBatch(bits: BitReader, codes: Codes, first: PrefixCode, output: Output): PrefixCode | undefined {
  const { bytes: packed } = bits;
  const bytes = output.reserve(BATCH_SIZE + MAX_MATCH);
  const stop = Math.min(output.limit, output.length + BATCH_SIZE);
  let { position } = bits;
  let at = output.length;
  let code = first;
  while (at < stop) {
    const item = entryAt(code, packed, position);
    const symbol = item >> 16;
    position += item & 0xffff;
    if (symbol > LONGER_MATCH || position > 8 * packed.length) break;
    code = symbol < FIRST_MATCH ? codes.afterLiteral : codes.afterMatch;
    if (symbol < FIRST_MATCH) {
      bytes[at++] = symbol;
      continue;
    }
    const lengthWidth = symbol < LONG_MATCH ? 0 : symbol === LONG_MATCH ? 10 : 15;
    const length = MIN_MATCH + Math.min(symbol, LONG_MATCH) - FIRST_MATCH + fieldAt(packed, position, lengthWidth);
    const distanceEntry = entryAt(codes.distanceWidths, packed, position + lengthWidth);
    position += lengthWidth + (distanceEntry & 0xffff);
    // A distance counts from 0, and its highest 1 is left out.
    const width = distanceEntry >> 16;
    const lowWidth = Math.max(0, width - 1);
    const distance = 1 + (((1 << width) >> 1) | fieldAt(packed, position, lowWidth));
    position += lowWidth;
    if (width === NO_SYMBOL || position > 8 * packed.length) break;
    // Before the start there are zeros.
    const end = Math.min(at + length, bytes.length);
    for (let to = Math.max(at, distance); to < end; to++) bytes[to] = bytes[to - distance] as number;
    at = end;
  }
  bits.position = position;
  output.length = at;
  return at < stop ? undefined : code;
}

/** StuffIt's method 13: LZSS over 64 KiB, with one Huffman code after a literal and another after a match. */
export function expandStuffItLzss(packed: Uint8Array, limit: number): Uint8Array {
  const bits = new BitReader(packed);
  const output = new Output(packed.length, limit);
  const codes = readCodes(bits);
  let code = codes?.afterLiteral;
  while (codes && code && output.length < limit) code = expandBatch(bits, codes, code, output);
  return output.bytes;
}

interface LzssState {
  bitPosition: number;
  /** How many bytes are still to come. */
  left: number;
  /** The bytes that a match can reach. */
  window: Uint8Array;
  codes?: Codes;
  /** Unset once the input has ended or gone wrong. */
  code?: PrefixCode;
}

function spansFrom(packed: ByteSource, start: LzssState): SpanDecoder {
  let state = start;
  const next = (): Uint8Array => {
    const { bitPosition, left, window, codes } = state;
    const offset = Math.floor(bitPosition / 8);
    const bits = new BitReader(packed.read(offset, SPAN_SIZE + MAX_PACKED_STEP));
    const output = new Output(SPAN_SIZE / 2, window.length + left);
    const end = Math.min(output.limit, window.length + SPAN_SIZE);
    bits.position = bitPosition % 8;
    output.append(window, 0, window.length);
    let { code } = state;
    while (codes && code && output.length < end && bits.position < 8 * SPAN_SIZE)
      code = expandBatch(bits, codes, code, output);
    const span = output.bytes.slice(window.length);
    const rest = { left: left - span.length, window: output.bytes.slice(-WINDOW_SIZE) };
    state = { bitPosition: 8 * offset + bits.position, codes, code, ...rest };
    return span;
  };
  return {
    get isDone(): boolean {
      return !state.code || state.left === 0;
    },
    get position(): number {
      return Math.ceil(state.bitPosition / 8);
    },
    next,
    copy: (): SpanDecoder => spansFrom(packed, state),
  };
}

/** What `expandStuffItLzss` gives, a span at a time. */
export function stuffItLzssSpans(packed: ByteSource, limit: number): SpanDecoder {
  const bits = new BitReader(packed.read(0, MAX_PACKED_STEP));
  const codes = readCodes(bits);
  const window = new Uint8Array(0);
  return spansFrom(packed, { bitPosition: bits.position, left: limit, window, codes, code: codes?.afterLiteral });
}
