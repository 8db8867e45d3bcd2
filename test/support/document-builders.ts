// Pictures, fonts and documents, byte by byte. A number is a 16-bit word, and a string is Mac bytes.

export const bytes = (...parts) =>
  Buffer.concat(
    parts.flat(9).map((part) => {
      if (typeof part === 'number') return Buffer.of(part >> 8, part);
      return typeof part === 'string' ? Buffer.from(part, 'latin1') : part;
    }),
  );

export const long = (value) => bytes(value >> 16, value);
export const pascal = (text) => bytes(Buffer.of(text.length), text);
const padded = (content, size) => Buffer.concat([content], Math.ceil(content.length / size) * size);

/** Version 1, from `[opcode, ...operands]`. Rectangles are top, left, bottom, right. */
export const pict = (frame, ...operations) =>
  bytes(
    0,
    frame,
    '\x11\x01',
    operations.map(([opcode, ...operands]) => [Buffer.of(opcode), operands]),
    '\xff',
  );

export const pictFile = (picture) => bytes(Buffer.alloc(512), picture);

/** Each row is its number, then the columns at which it differs from the row above. */
export function region(bounds, ...rows) {
  const body = bytes(
    bounds,
    rows.map((row) => [row, 0x7fff]),
    rows.length > 0 ? 0x7fff : [],
  );
  return bytes(body.length + 2, body);
}

/** Points are `[y, x]`. */
export const polygon = (...points) => bytes(10 + 4 * points.length, [0, 0, 0, 0], points);

/** Rows of `#` and `.` as bits, in rows of whole words. */
export const bitRows = (rows) =>
  bytes(
    rows.map((row) =>
      row
        .match(/.{1,16}/g)
        .map((word) => Number.parseInt(word.replace(/./g, (dot) => +(dot === '#')).padEnd(16, '0'), 2)),
    ),
  );

/** A FONT whose glyphs start at `firstCode`. Each is rows of `#` and `.`, with one row below the baseline. */
export function font(firstCode, ...glyphs) {
  const height = glyphs[0].length;
  const all = [...glyphs, Array(height).fill('#')];
  const strike = bitRows(all[0].map((_, y) => all.map((glyph) => glyph[y]).join('')));
  const columns = [...all, []].map((_, count) => all.slice(0, count).reduce((sum, [row]) => sum + row.length, 0));
  const wordsToWidths = 5 + strike.length / 2 + columns.length;
  const header = [
    0x9000,
    firstCode,
    firstCode + glyphs.length - 1,
    8,
    0,
    -1,
    8,
    height,
    wordsToWidths,
    height - 1,
    1,
    0,
  ];
  return bytes(
    header,
    strike.length / height / 2,
    strike,
    columns,
    all.map(([row]) => row.length + 1),
    -1,
  );
}

export const fixed = (...values) => values.map((value) => long(value * 0x10000));

/** Each object is its kind, `[pen, pen pattern, fill pattern, option]`, then its fields. */
export const macDraw = (...objects) =>
  bytes(
    padded(bytes('DRWGMD', 6), 512),
    [...objects, [0, [2, 3, 2, 0]]].map(([kind, look, ...fields]) => [Buffer.of(kind, 0, 0, 0, ...look), fields]),
  );

export const macDrawText = (text, rect, { align = 1, turn = 0 } = {}) => [
  1,
  [2, 3, 1, 0],
  long(0),
  Buffer.of(0, 3, 3, 1, align, turn),
  text.length,
  rect,
  text,
];

/** One page of formats for each stretch, which is `[length of text, format]`. */
function formatPages(stretches) {
  let end = 128;
  return stretches.map(([length, format]) => {
    const page = padded(bytes(long(end), long(end + length), format ? 6 : -1, format ? pascal(format) : []), 128);
    end += length;
    return page.fill(1, 127);
  });
}

/** Word 1. A paragraph is `{ runs, format }`, a run `[text, format]`, and a footnote the offsets of its mark and text. */
export function word1(paragraphs, footnotes = []) {
  const runs = paragraphs.flatMap((paragraph) => paragraph.runs);
  const lengthOf = (some) => some.reduce((sum, [text]) => sum + text.length, 0);
  const length = lengthOf(runs);
  const notes = [...footnotes, [length + 1, length + 1]];
  const tables = [
    padded(bytes(runs.map(([text]) => text)), 128),
    bytes(formatPages(runs.map(([text, format]) => [text.length, format]))),
    bytes(formatPages(paragraphs.map(({ runs: own, format }) => [lengthOf(own), format]))),
    footnotes.length > 0 ? padded(bytes(notes.length, notes.length, notes.flat().map(long)), 128) : bytes(),
  ];
  const endOf = (count) => 1 + bytes(tables.slice(0, count)).length / 128;
  const pages = [endOf(2), endOf(3), Array(4).fill(endOf(4))];
  const header = bytes(
    '\xfe\x32\0\0\xab\0',
    Buffer.alloc(8),
    long(128 + length),
    pages,
    Buffer.alloc(34),
    long(length),
    long(length),
  );
  return bytes(padded(header, 128), tables);
}
