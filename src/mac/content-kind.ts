import { hasSignature } from '../base/bytes.js';
import { looksLikeMacPaint } from './macpaint.js';
import { looksLikeMacWrite } from './macwrite-header.js';

export type ContentKind = 'text' | 'macpaint' | 'macwrite';

/** Tab, line feed, form feed and carriage return. */
const TEXT_CONTROLS = [0x09, 0x0a, 0x0c, 0x0d];

/** Whether no byte is a control character that text does not have. */
export function isPrintable(data: Uint8Array): boolean {
  return data.every((byte) => byte >= 0x20 || TEXT_CONTROLS.includes(byte));
}

/** How many bytes come before the first that text does not have. */
export function textLength(data: Uint8Array): number {
  const end = data.findIndex((byte) => byte < 0x20 && !TEXT_CONTROLS.includes(byte));
  return looksLikeText(end < 0 ? data : data.subarray(0, end)) ? (end < 0 ? data.length : end) : 0;
}

export function looksLikeText(data: Uint8Array): boolean {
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

/** What a data fork seems to hold, for files that have lost their type. */
export function guessContentKind(data: Uint8Array): ContentKind | undefined {
  if (looksLikeMacWrite(data)) return 'macwrite';
  if (looksLikeMacPaint(data)) return 'macpaint';
  return looksLikeText(data) ? 'text' : undefined;
}
