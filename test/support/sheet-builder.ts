// Excel 1 files, byte by byte. As in the other builders, a number is a 16-bit word and a string is Mac bytes.

import { bytes, long, pascal } from './document-builders.js';

const byte = (value) => Buffer.of(value);

export function double(value) {
  const stored = Buffer.alloc(8);
  stored.writeDoubleBE(value);
  return stored;
}

/** A custom format with one section, from its codes. */
const format = (codes) => bytes('\0\0\0', Buffer.alloc(3, codes.length), '\x01', codes);

/**
 * A cell is a string, a number, null, or `{ value, format, alignment, style }` with `tokens` and `extras` for a formula,
 * whose result is a number. A name is `[name, tokens]`, and a link `[sheet, ...names]`.
 */
export function excelSheet(rows, { formats = [], names = [], links = [], isMacroSheet = false, width = 75 } = {}) {
  const heap = [];
  let heapSize = 0;
  const cellBytes = (given, row, column) => {
    const {
      value,
      tokens,
      extras = '',
      format = 0,
      alignment = 0,
      style = 0,
    } = given?.constructor === Object ? given : { value: given };
    const pointer = heapSize << 12;
    const formula = tokens && bytes(double(value), '???', byte(column), row, pascal(bytes(tokens)), extras);
    const [kind, stored] = formula
      ? [5, formula]
      : typeof value === 'string'
        ? [3, pascal(value)]
        : typeof value === 'number'
          ? [2, double(value)]
          : [0, ''];
    heap.push(bytes(stored));
    heapSize += stored.length;
    return bytes(long(pointer | (kind << 9) | (alignment << 6) | format), style);
  };
  const columns = Math.max(0, ...rows.map(({ length }) => length));
  const table = Buffer.concat(
    rows.flatMap((cells, row) => Array.from({ length: columns }, (_, column) => cellBytes(cells[column], row, column))),
  );
  const nameBytes = ([name, tokens = '']) => {
    const { length } = bytes(tokens);
    return [Buffer.of(name.length, length, 0), tokens, byte(length), name];
  };
  const parts = [
    bytes(Buffer.of(19, formats.length), formats.map(format)),
    bytes(
      links.length,
      links.length,
      links.map(([sheet]) => [Buffer.alloc(6), pascal(sheet)]),
    ),
    table,
    bytes(links.map(([, ...linked]) => [linked.map(pascal), '\0'])),
    bytes(names.map(nameBytes), '\0'),
    Buffer.concat(heap),
    Buffer.alloc(40).fill(1, 36, 38),
  ];
  const RECORD = 0x20;
  const head = Buffer.alloc(RECORD + 0x299);
  const put = (at, ...content) => bytes(content).copy(head, at);
  put(0, '\x53\x27\x00\x11\xab\x27');
  put(0x16, RECORD);
  put(RECORD + 0x16, rows.length);
  put(RECORD + 0x44, Array(256).fill(width), 0, 3, 10, 5);
  put(RECORD + 0x256, 7);
  const starts = [head.length];
  for (const { length } of parts) starts.push(starts.at(-1) + length);
  put(
    RECORD + 0x276,
    columns,
    isMacroSheet ? '\x40' : '\x10',
    starts.map((start) => [start >> 9, start & 511]),
  );
  return Buffer.concat([head, ...parts]);
}
