import { u8, u32 } from '../base/bytes.js';

export const MACPAINT_WIDTH = 576;
export const MACPAINT_HEIGHT = 720;

const HEADER_SIZE = 512;
const ROW_BYTES = MACPAINT_WIDTH / 8;
/** With no two bytes alike, a row takes one more byte than it has. Twice that allows for wasteful packing. */
export const MAX_MACPAINT_SIZE = HEADER_SIZE + 2 * (ROW_BYTES + 1) * MACPAINT_HEIGHT;
const LAST_VERSION = 3;
const NO_OPERATION = 0x80;

export interface MacPaintPicture {
  /** One bit a pixel, 1 for black. Rows that the file lacks are white. */
  bits: Uint8Array;
  /** How many rows the file holds in full. */
  rows: number;
  /** How many rows came before the first run that crossed a row's end, which MacPaint never writes. */
  alignedRows: number;
}

/** Unpacks PackBits runs until `target` is full. Returns how much they filled, and tells `onRun` of each. */
export function unpackBits(
  packed: Uint8Array,
  target: Uint8Array,
  onRun?: (start: number, count: number, packedEnd: number) => void,
): number {
  let filled = 0;
  for (let at = 0; at + 1 < packed.length && filled < target.length; ) {
    const control = u8(packed, at++);
    if (control === NO_OPERATION) continue;
    const isLiteral = control < NO_OPERATION;
    const count = isLiteral ? Math.min(control + 1, packed.length - at) : 257 - control;
    if (isLiteral) target.set(packed.subarray(at, at + Math.min(count, target.length - filled)), filled);
    else target.fill(u8(packed, at), filled, filled + count);
    at += isLiteral ? count : 1;
    onRun?.(filled, count, at);
    filled += count;
  }
  return Math.min(filled, target.length);
}

export function unpackRows(packed: Uint8Array, rowBytes: number, height: number): MacPaintPicture {
  const bits = new Uint8Array(rowBytes * height);
  let firstCrossing = height;
  const filled = unpackBits(packed, bits, (start, count) => {
    if ((start % rowBytes) + count > rowBytes) firstCrossing = Math.min(firstCrossing, Math.floor(start / rowBytes));
  });
  const rows = Math.floor(filled / rowBytes);
  return { bits, rows, alignedRows: Math.min(rows, firstCrossing) };
}

export function unpackMacPaint(data: Uint8Array): MacPaintPicture {
  return unpackRows(data.subarray(HEADER_SIZE), ROW_BYTES, MACPAINT_HEIGHT);
}

/** Whether `data` starts like a picture. Zeros unpack into whole rows too, so the rows must show something. */
export function looksLikeMacPaint(data: Uint8Array): boolean {
  const rowsToBelieve = 24;
  const firstRows = data.subarray(HEADER_SIZE, HEADER_SIZE + 2 * rowsToBelieve);
  if (u32(data, 0) > LAST_VERSION || !firstRows.some((byte) => byte !== 0)) return false;
  const { rows, alignedRows } = unpackMacPaint(data);
  return rows >= rowsToBelieve && alignedRows === rows;
}

/** Where the picture at the start of `data` ends. Undefined unless it has all its rows, each packed on its own. */
export function macPaintLength(data: Uint8Array): number | undefined {
  let [end, isAligned] = [0, true];
  const bits = new Uint8Array(ROW_BYTES * MACPAINT_HEIGHT);
  const filled = unpackBits(data.subarray(HEADER_SIZE), bits, (start, count, packedEnd) => {
    isAligned &&= (start % ROW_BYTES) + count <= ROW_BYTES;
    end = packedEnd;
  });
  return filled === bits.length && isAligned ? HEADER_SIZE + end : undefined;
}
