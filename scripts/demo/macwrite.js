// Writes just enough of MacWrite's format 3 for the demo disk.

import { ascii, words } from './bytes.js';

const STYLE_BITS = { bold: 1, italic: 2, underline: 4 };
const ALIGNMENTS = ['left', 'center', 'right', 'justify'];

/** A US Letter page, as an ImageWriter describes it. */
const PRINT_RECORD = Buffer.concat([words(1, 0, 72, 80, 0, 0, 752, 640, -36, -20, 756, 660), Buffer.alloc(96)]);
const NO_PAGE_NUMBER_DATE_OR_TIME = words(-14, 30, -14, 236, -14, 442);
const WINDOW = Buffer.concat([words(1, 0, 1, 0, 0, 0), NO_PAGE_NUMBER_DATE_OR_TIME, Buffer.alloc(10)]);

export function ruler(alignment) {
  const body = Buffer.concat([words(10, 480, ALIGNMENTS.indexOf(alignment) << 8, 0, 10), Buffer.alloc(24)]);
  return { kind: 0, height: 0, body };
}

/** Each run is a string, or `[text, { size, bold, italic, underline }]`. */
export function paragraph(...runs) {
  let text = '';
  const formats = runs.map((run) => {
    const [content, { size = 12, ...styles } = {}] = [run].flat();
    const format = words(
      text.length,
      (size << 8) | Object.keys(styles).reduce((bits, name) => bits | STYLE_BITS[name], 0),
      3,
    );
    text += content;
    return format;
  });
  text += '\r';
  const padding = Buffer.alloc(text.length % 2);
  const lineHeights = words(1, 16 << 8);
  const body = Buffer.concat([
    words(text.length),
    ascii(text),
    padding,
    words(6 * formats.length),
    ...formats,
    lineHeights,
  ]);
  return { kind: 1, height: 16, body };
}

export function macWrite({ body, header = [ruler('left'), paragraph('')], footer = [ruler('left'), paragraph('')] }) {
  const all = [...body, ...header, ...footer];
  return Buffer.concat([
    words(3, 242 + 8 * all.length, body.length, header.length, footer.length, 0, 0, 0, 0, 1),
    PRINT_RECORD,
    WINDOW,
    WINDOW,
    WINDOW,
    ...all.map(({ height }) => words(height, 0, 0, 0)),
    ...all.flatMap(({ kind, body: bytes }) => [words(kind, bytes.length), bytes]),
  ]);
}
