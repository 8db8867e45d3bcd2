// Extended attributes: how macOS packs them into a sidecar, and the three in which we keep what it has no place for.

import { concat, fromLatin1, hasSignature, integerBytes, latin1, resized, roundUp, u8, u32 } from '../../base/bytes.js';
import { layout } from '../../base/layout.js';
import type { ByteSource } from '../../base/source.js';
import type { MacFileInfo } from '../mac-file.js';

export type Attributes = ReadonlyMap<string, Uint8Array>;

const NAME = 'mfsutil.name';
const DATES = 'mfsutil.dates';
const LOCKED = 'mfsutil.locked';
export const OWN_ATTRIBUTES: readonly string[] = [NAME, DATES, LOCKED];
const MAX_VALUE_SIZE = 255;

// The block follows the Finder info. Two bytes align it, and its offsets count from the start of the sidecar.
const MAGIC = 'ATTR';
const MAGIC_OFFSET = 2;
const HEADER_SIZE = 38;
const HEADER = layout({ end: [10, 'u32'], valuesOffset: [14, 'u32'], valuesSize: [18, 'u32'], count: [36, 'u16'] });
const ROW_NAME_OFFSET = 11;
const ROW = layout({ offset: [0, 'u32'], length: [4, 'u32'], nameSize: [10, 'u8'] });

/** `nameSize` counts the zero that ends the name. */
function rowSize(nameSize: number): number {
  return roundUp(ROW_NAME_OFFSET + nameSize, 4);
}

export function attributesOf({ nameBytes, created, modified, locked }: MacFileInfo): Attributes {
  const attributes = new Map([
    [NAME, nameBytes],
    [DATES, concat([integerBytes(4, created), integerBytes(4, modified)])],
  ]);
  return locked ? attributes.set(LOCKED, Uint8Array.of(1)) : attributes;
}

/** Only what the attributes say, so that it can be spread over what else is known. */
export function infoFromAttributes(attributes: Attributes): Partial<MacFileInfo> {
  const [nameBytes, dates, locked] = OWN_ATTRIBUTES.map((name) => attributes.get(name));
  return {
    ...(nameBytes && { nameBytes }),
    ...(dates?.length === 8 && { created: u32(dates, 0), modified: u32(dates, 4) }),
    ...(locked && { locked: u8(locked, 0) !== 0 }),
  };
}

/** The block as it is at byte `start` of a sidecar. */
export function encodeAttributeBlock(attributes: Attributes, start: number): Uint8Array {
  const tableSize = [...attributes.keys()].reduce((sum, name) => sum + rowSize(name.length + 1), HEADER_SIZE);
  const table = new Uint8Array(tableSize);
  const valuesOffset = start + tableSize;
  let [at, offset] = [HEADER_SIZE, valuesOffset];
  for (const [name, { length }] of attributes) {
    ROW.write(table, { offset, length, nameSize: name.length + 1 }, at);
    table.set(fromLatin1(name), at + ROW_NAME_OFFSET);
    at += rowSize(name.length + 1);
    offset += length;
  }
  table.set(fromLatin1(MAGIC), MAGIC_OFFSET);
  HEADER.write(table, { end: offset, valuesOffset, valuesSize: offset - valuesOffset, count: attributes.size });
  return concat([table, ...attributes.values()]);
}

/** Our own attributes, from the block at byte `start` of a sidecar. Whatever else stands there is passed over. */
export function decodeAttributeBlock(block: ByteSource, start: number): Attributes {
  const attributes = new Map<string, Uint8Array>();
  const header = resized(block.read(0, HEADER_SIZE), HEADER_SIZE);
  let left = hasSignature(header, MAGIC_OFFSET, MAGIC) ? HEADER.read(header).count : 0;
  for (let at = HEADER_SIZE; left > 0 && at < block.size; left--) {
    const { offset, length, nameSize } = ROW.read(block.read(at, ROW_NAME_OFFSET));
    const name = latin1(block.read(at + ROW_NAME_OFFSET, nameSize).subarray(0, -1));
    if (OWN_ATTRIBUTES.includes(name) && length <= MAX_VALUE_SIZE) {
      // macOS gives an empty value no offset.
      const value = block.read(Math.max(0, offset - start), length);
      if (value.length === length && (length === 0 || offset >= start)) attributes.set(name, value);
    }
    at += rowSize(nameSize);
  }
  return attributes;
}
