import { lazy } from '../base/lazy.js';
import { BitReader } from './bit-reader.js';
import { Output } from './output.js';
import { canonicalCode, listedCode, NO_SYMBOL, type PrefixCode } from './prefix-code.js';
import { LENGTH_CODEWORDS, PRESET_LENGTHS } from './stuffit-lzss-tables.js';

// Symbols are 256 bytes, 62 match lengths from 3 up, two escapes to longer matches, and an end mark.
const FIRST_MATCH = 256;
const LONG_MATCH = 318;
const LONGER_MATCH = 319;
const SYMBOL_COUNT = 321;
const MIN_MATCH = 3;
const MIN_LONG_MATCH = MIN_MATCH + LONG_MATCH - FIRST_MATCH;
const MIN_DISTANCE_SYMBOLS = 10;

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
    const step = lengthSteps().decode(bits);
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

function expandItems(bits: BitReader, { afterLiteral, afterMatch, distanceWidths }: Codes, output: Output): void {
  for (let code = afterLiteral; output.length < output.limit; ) {
    const symbol = code.decode(bits);
    if (symbol > LONGER_MATCH || bits.isOverrun) return;
    if (symbol < FIRST_MATCH) {
      output.push(symbol);
      code = afterLiteral;
      continue;
    }
    const length =
      symbol < LONG_MATCH
        ? MIN_MATCH + symbol - FIRST_MATCH
        : MIN_LONG_MATCH + bits.read(symbol === LONG_MATCH ? 10 : 15);
    // A distance counts from 0, and its highest 1 is left out.
    const width = distanceWidths.decode(bits);
    if (width === NO_SYMBOL) return;
    const distance = width === 0 ? 0 : (1 << (width - 1)) | bits.read(width - 1);
    if (bits.isOverrun) return;
    output.copy(distance + 1, length);
    code = afterMatch;
  }
}

/** StuffIt's method 13: LZSS over 64 KiB, with one Huffman code after a literal and another after a match. */
export function expandStuffItLzss(packed: Uint8Array, limit: number): Uint8Array {
  const bits = new BitReader(packed);
  const output = new Output(packed.length, limit);
  const codes = readCodes(bits);
  if (codes) expandItems(bits, codes, output);
  return output.bytes;
}
