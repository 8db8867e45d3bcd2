import { pascalString, u8, u16, utf8 } from '../base/bytes.js';
import { MfsError } from '../base/errors.js';
import type { Encoding } from '../mac/encodings.js';
import type { Resource } from '../mac/resource-fork.js';
import { decodeMacText } from '../mac/text.js';
import { bitmapToPng } from './pictures/png.js';

export interface ConvertedResource {
  extension: '.png' | '.txt';
  bytes: Uint8Array;
}

type ResourceConverter = (data: Uint8Array, encoding: Encoding) => ConvertedResource;

function requireLength(data: Uint8Array, length: number): void {
  if (data.length < length) throw new MfsError('EIO', `it has ${data.length} bytes and needs ${length}`);
}

function square(side: number, masking: 'masked' | 'opaque'): ResourceConverter {
  const size = (side * side) / 8;
  return (data): ConvertedResource => {
    // Real icons occur whose mask lacks its last rows, and the Finder draws them.
    requireLength(data, size);
    const mask = masking === 'masked' ? data.subarray(size, 2 * size) : undefined;
    return { extension: '.png', bytes: bitmapToPng({ width: side, height: side, bits: data.subarray(0, size) }, mask) };
  };
}

/** `count` Pascal strings from `start`, a line each. */
function strings(data: Uint8Array, start: number, count: number, encoding: Encoding): ConvertedResource {
  let [text, at] = ['', start];
  for (let index = 0; index < count; index++) {
    const end = at + 1 + u8(data, at);
    requireLength(data, end);
    text += `${decodeMacText(pascalString(data, at), encoding)}\n`;
    at = end;
  }
  return { extension: '.txt', bytes: utf8(text) };
}

const RESOURCE_CONVERTERS: ReadonlyMap<string, ResourceConverter> = new Map([
  ['ICN#', square(32, 'masked')],
  ['ICON', square(32, 'opaque')],
  ['CURS', square(16, 'masked')],
  ['PAT ', square(8, 'opaque')],
  ['STR ', (data, encoding): ConvertedResource => strings(data, 0, Math.min(1, data.length), encoding)],
  ['STR#', (data, encoding): ConvertedResource => strings(data, 2, u16(data, 0), encoding)],
]);

/** Undefined for a type with no converter. Throws EIO if the resource is too short for its type. */
export function convertResource({ type, data }: Resource, encoding: Encoding): ConvertedResource | undefined {
  return RESOURCE_CONVERTERS.get(type)?.(data, encoding);
}
