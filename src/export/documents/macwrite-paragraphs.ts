// The three kinds of MacWrite paragraph: text, ruler and picture. Both file versions store them alike.

import { hasSignature, i16, roundUp, u8, u16 } from '../../base/bytes.js';
import { range } from '../../base/collections.js';
import { layout } from '../../base/layout.js';
import type { Context } from '../conversion.js';
import { heightOf, rectAt, widthOf } from '../pictures/geometry.js';
import { PLAIN_TEXT, pictureBlock, textRun } from './blocks.js';
import { ALIGNMENTS, type Block, type Ruler, type Style, type TextRun } from './document.js';

/** In the order of their bits. */
const STYLES: readonly Style[] = ['bold', 'italic', 'underline', 'outline', 'shadow', 'superscript', 'subscript'];

const RULER = layout({
  leftMargin: [0, 'i16'],
  rightMargin: [2, 'i16'],
  alignment: [4, 'u8'],
  tabCount: [5, 'u8'],
  spacing: [7, 'u8'],
  firstLineMargin: [8, 'i16'],
});
const TABS_OFFSET = 10;
const MAX_TABS = 10;
const PICTURE_OFFSET = 8;
const FORMAT_SIZE = 6;
const FORMAT = layout({ start: [0, 'u16'], size: [2, 'u8'], styleBits: [3, 'u8'], fontNumber: [4, 'u16'] });
const PLAIN_FORMAT = { start: 0, size: PLAIN_TEXT.size, styleBits: 0, fontNumber: PLAIN_TEXT.fontNumber };
const MAX_PARAGRAPH_LENGTH = 3000;
const ESCAPE_NIBBLE = 0xf;
const PAGE_BREAK_MARK = 'MAGICPIC';

export function readRuler(bytes: Uint8Array): Ruler {
  const { leftMargin, rightMargin, firstLineMargin, alignment, spacing, tabCount } = RULER.read(bytes);
  const stops = range(0, tabCount > MAX_TABS ? 0 : tabCount).map((index) => i16(bytes, TABS_OFFSET + 2 * index));
  return {
    alignment: ALIGNMENTS[alignment] ?? 'left',
    leftMargin,
    rightMargin,
    firstLineMargin,
    lineSpacing: 1 + (spacing & 3) / 2,
    tabs: stops.map((stop) => ({ position: Math.abs(stop), alignment: stop < 0 ? 'decimal' : 'left' })),
  };
}

/** The rectangle that it is shown in, then a PICT. A page break is stored as a picture with a mark in it. */
export function readPicture(bytes: Uint8Array, context: Context): Block {
  if (bytes.subarray(0, 24).some((_, at) => hasSignature(bytes, at, PAGE_BREAK_MARK))) return { kind: 'page-break' };
  const shown = rectAt(bytes, 0);
  const place = { width: widthOf(shown), height: heightOf(shown), left: shown.left };
  return { ...pictureBlock(bytes.subarray(PICTURE_OFFSET), context), ...place };
}

/** The fifteen commonest letters take a nibble each. Any other byte takes three: an escape, then itself. */
function expandNibbles(packed: Uint8Array, length: number, common: Uint8Array): { text: Uint8Array; used: number } {
  const text = new Uint8Array(length);
  let [filled, position] = [0, 0];
  const next = (): number => (u8(packed, position >> 1) >> (position++ % 2 === 0 ? 4 : 0)) & 0xf;
  while (filled < length) {
    const nibble = next();
    const byte = nibble === ESCAPE_NIBBLE ? (next() << 4) | next() : u8(common, nibble);
    if (position > 2 * packed.length) break;
    text[filled++] = byte;
  }
  return { text: text.subarray(0, filled), used: Math.ceil(position / 2) };
}

function splitIntoRuns(text: Uint8Array, formatBytes: Uint8Array, context: Context): TextRun[] {
  const formats = [PLAIN_FORMAT];
  for (let at = 0; at + FORMAT_SIZE <= formatBytes.length; at += FORMAT_SIZE) {
    const format = FORMAT.read(formatBytes, at);
    if (format.start >= (formats.at(-1)?.start ?? 0)) formats.push(format);
  }
  return formats
    .map(({ start, size, styleBits, fontNumber }, index) => {
      const styles = STYLES.filter((_, bit) => styleBits & (1 << bit));
      const bytes = text.subarray(start, formats[index + 1]?.start);
      return textRun(bytes, { size: size || PLAIN_FORMAT.size, fontNumber, styles }, context);
    })
    .filter((run) => run.text !== '');
}

/** A length, the text, then the formats behind a length of their own. */
function unpackText(
  bytes: Uint8Array,
  commonLetters?: Uint8Array,
): { text: Uint8Array; formatsAt: number; formatsEnd: number } {
  const length = u16(bytes, 0);
  const stored = bytes.subarray(2);
  const { text, used } = commonLetters
    ? expandNibbles(stored, length, commonLetters)
    : { text: stored.subarray(0, length), used: length };
  const formatsAt = 2 + roundUp(used, 2) + 2;
  return { text, formatsAt, formatsEnd: formatsAt + u16(bytes, formatsAt - 2) };
}

/** `commonLetters` is given if the text is compressed. */
export function readText(
  bytes: Uint8Array,
  context: Context,
  commonLetters?: Uint8Array,
): { runs: TextRun[]; isWhole: boolean } {
  const { text, formatsAt, formatsEnd } = unpackText(bytes, commonLetters);
  const withoutReturn = text.at(-1) === 0x0d ? text.subarray(0, -1) : text;
  return {
    runs: splitIntoRuns(withoutReturn, bytes.subarray(formatsAt, formatsEnd), context),
    isWhole: text.length === u16(bytes, 0) && formatsEnd <= bytes.length,
  };
}

/** The stored length of the text paragraph that `bytes` start with, or undefined if they do not start with one. */
export function measureText(bytes: Uint8Array, commonLetters?: Uint8Array): number | undefined {
  const length = u16(bytes, 0);
  if (length < 2 || length > MAX_PARAGRAPH_LENGTH) return undefined;
  const { text, formatsAt, formatsEnd } = unpackText(bytes, commonLetters);
  const formatBytes = formatsEnd - formatsAt;
  const hasFormats = formatBytes > 0 && formatBytes % FORMAT_SIZE === 0 && FORMAT.read(bytes, formatsAt).start === 0;
  return hasFormats && text[length - 1] === 0x0d && formatsEnd <= bytes.length ? formatsEnd : undefined;
}
