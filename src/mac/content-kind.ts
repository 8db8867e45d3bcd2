import { hasSignature, u16, u32 } from '../base/bytes.js';
import { looksLikeMacPaint } from './macpaint.js';

export type ContentKind = 'text' | 'macpaint' | 'macwrite';

const TEXT_CONTROLS = [0x09, 0x0a, 0x0c, 0x0d];

function looksLikeText(data: Uint8Array): boolean {
  let [controls, highBytes] = [0, 0];
  for (const byte of data) {
    if (byte === 0) return false;
    if (byte >= 0x7f) highBytes++;
    else if (byte < 0x20 && !TEXT_CONTROLS.includes(byte)) controls++;
  }
  return (
    data.length > 0 && controls <= data.length / 100 && highBytes <= data.length / 4 && !hasSignature(data, 0, '%PDF')
  );
}

/** A version word, then counts that must agree with the offset or length of a table of paragraphs. */
function looksLikeMacWrite(data: Uint8Array): boolean {
  const version = u16(data, 0);
  if (version === 3) {
    const paragraphs = u16(data, 4) + u16(data, 6) + u16(data, 8);
    return paragraphs > 0 && u16(data, 2) === 242 + 8 * paragraphs;
  }
  return version === 6 && u16(data, 2) > 0 && u16(data, 268) === 16 * u16(data, 2) && u32(data, 264) >= 298;
}

/** What a data fork seems to hold, for files that have lost their type. */
export function guessContentKind(data: Uint8Array): ContentKind | undefined {
  if (looksLikeMacWrite(data)) return 'macwrite';
  if (looksLikeMacPaint(data)) return 'macpaint';
  return looksLikeText(data) ? 'text' : undefined;
}
