// A format is stored as a list of changes to another. Each is a code and an operand, whose size the code implies.

import { fromHex, u8, u16 } from '../../../base/bytes.js';
import { lazy } from '../../../base/lazy.js';
import type { WordFile } from './file.js';

export interface Change {
  code: number;
  /** Without its length, if it has one. */
  operand: Uint8Array;
}

export const CODES = {
  style: 0x02,
  alignment: 0x05,
  tabs: 0x0f,
  rightIndent: 0x10,
  leftIndent: 0x11,
  moreLeftIndent: 0x12,
  firstLineIndent: 0x13,
  lineHeight: 0x14,
  spaceBefore: 0x15,
  spaceAfter: 0x16,
  nearbyTabs: 0x17,
  inTable: 0x18,
  rowEnd: 0x19,
  plain: 0x3a,
  /** The first of eight, in the order of a character format's bits. */
  bold: 0x3c,
  font: 0x44,
  underline: 0x45,
  size: 0x4a,
  rise: 0x4c,
  adjustedRise: 0x4d,
  runningHeads: 0x80,
  cells: 0x98,
} as const;

const COUNTED = -1;
/** By the size of their operand, the codes in hex. */
const SIZES = [
  [0, '003a'],
  [1, '020405060708090a0b0c0d0e18191d34393c3d3e3f404142434547494a4b4c4d5e7576797a7d7e7f80'],
  [2, '101112131415161a1b1c1e1f20212223244477787b7c828384929394999fa1a2'],
  [3, '46'],
  [4, '9ea0'],
  [5, 'a3'],
  [COUNTED, '030f17384e4f50535f9a9d'],
] as const;

/** Word 3 has the same codes for paragraphs, and these for sections. Its codes for characters are not known. */
const SIZES_IN_3 = [
  [1, '36373a3b3e3f4041'],
  [2, '38393c3d42434445'],
] as const;
const RUNNING_HEADS_IN_3 = 0x41;

function sizesByCode(table: readonly (readonly [number, string])[]): Map<number, number> {
  return new Map(table.flatMap(([size, codes]) => [...fromHex(codes)].map((code) => [code, size])));
}

const sizes = lazy(() => sizesByCode(SIZES));
const sizesIn3 = lazy(() => sizesByCode(SIZES_IN_3));

/** The offset and the size of the operand of the change at `at`. */
function operandAt(list: Uint8Array, at: number, size: number | undefined): [number, number] | undefined {
  if (u8(list, at) === CODES.cells) return [at + 3, Math.max(0, u16(list, at + 1) - 1)];
  if (size === undefined) return undefined;
  return size === COUNTED ? [at + 2, u8(list, at + 1)] : [at + 1, size];
}

/** With the codes of Word 4. It stops at an unknown code, since the size of that is unknown too. */
export function readChanges(list: Uint8Array, { version, omissions }: WordFile): Change[] {
  const changes: Change[] = [];
  for (let at = 0; at < list.length; ) {
    const code = u8(list, at);
    const isOwnTo3 = version === 3 && code >= CODES.inTable;
    const place = operandAt(list, at, (isOwnTo3 ? sizesIn3() : sizes()).get(code));
    if (!place) {
      omissions.add('some formatting of an unknown kind');
      break;
    }
    const operand = list.subarray(place[0], place[0] + place[1]);
    if (!isOwnTo3) changes.push({ code, operand });
    else if (code === RUNNING_HEADS_IN_3) changes.push({ code: CODES.runningHeads, operand });
    at = place[0] + place[1];
  }
  return changes;
}
