// Documents of Word 3, 4 and 5, byte by byte.

import { bytes, long, pascal } from './document-builders.js';

const SIGNATURES = { 3: '\xfe\x34\0\0', 4: '\xfe\x37\0\x1c', 5: '\xfe\x37\0\x23' };
const sized = (...parts) => bytes(bytes(parts).length + 2, parts);
const lengthOf = (runs) => runs.reduce((sum, [text]) => sum + text.length, 0);

function edgesOf(lengths) {
  const edges = [0];
  for (const length of lengths) edges.push(edges.at(-1) + length);
  return edges;
}

/** A picture's frame, to be given as `extra`. Its offset is then 256 more than the length of the stored text. */
export const frame = (picture, rect) =>
  bytes(long(30 + picture.length), '\x01\0', rect, long(16 + picture.length), 0, 0, rect, picture);

/**
 * `runs` are the text as it is stored: `[text, format of its characters, changes to its paragraph, style]`.
 * `pieces` are `[start, end, change]` in that text, and a change may be a list's index plus 0x8000.
 * `notes` are `[position of the reference, length]`, `heads` are lengths, and `styles` are `[base, characters, changes]`.
 */
export function word3({
  version = 5,
  runs,
  pieces,
  lists = [],
  notes = [],
  heads = [],
  headBits = 0,
  styles = [],
  extra = '',
}) {
  const pageSize = version === 3 ? 128 : 512;
  const parts = [Buffer.alloc(256), bytes(runs.map(([text]) => text)), bytes(extra)];
  const append = (part, unit = 1) => {
    parts.push(Buffer.alloc((unit - (bytes(parts).length % unit)) % unit));
    const at = bytes(parts).length;
    parts.push(bytes(part));
    return at;
  };
  const paragraph = (style, changes) => bytes(Buffer.of(style), Buffer.alloc(version === 3 ? 2 : 6), changes);
  const offsets = edgesOf(runs.map(([text]) => text.length)).map((edge) => 256 + edge);
  // A page for each span.
  const index = (spans) => {
    const numbers = spans.map(([start, end, format, unit]) => {
      const page = Buffer.alloc(pageSize);
      bytes(long(start), long(end), Buffer.of(version === 3 ? 10 : 5, 0, Math.ceil(format.length / unit)), format).copy(
        page,
      );
      return append(page.fill(1, pageSize - 1), pageSize) / pageSize;
    });
    return bytes(
      spans.map(([start]) => long(start)),
      long(spans.at(-1)[1]),
      numbers,
    );
  };
  const marks = runs.flatMap(([text], at) => (/[\r\x07]$/.test(text) || at === runs.length - 1 ? at : []));
  const total = pieces ? pieces.reduce((sum, [start, end]) => sum + end - start, 0) : lengthOf(runs);
  const [noteEdges, headEdges] = [edgesOf(notes.map(([, length]) => length)), edgesOf(heads)];
  const lengths = [total - noteEdges.at(-1) - headEdges.at(-1), noteEdges.at(-1), headEdges.at(-1)];
  const sheet = [[0xde, '', ''], ...styles];
  const section = append(pascal(bytes(version === 3 ? '\x41' : '\x80', Buffer.of(headBits))));
  const tables = {
    1: bytes(
      0,
      sized(sheet.map(() => '\0')),
      sized(sheet.map(([, characters]) => pascal(characters))),
      sized(sheet.map(([, , changes], number) => pascal(paragraph(number, changes)))),
      sheet.length,
      sheet.map(([base]) => base),
    ),
    2:
      notes.length > 0 &&
      bytes(
        [...notes.map(([at]) => at), total].map(long),
        notes.map(() => 1),
      ),
    3: notes.length > 0 && bytes([...noteEdges, lengths[1] + 1].map(long)),
    4: bytes(long(0), long(total), 0, long(section)),
    8: heads.length > 0 && bytes([...headEdges, lengths[2] + 2].map(long)),
    9: index(runs.map(([, format = ''], at) => [offsets[at], offsets[at + 1], format, 1])),
    10: index(
      marks.map((at, number) => {
        const [, , changes = '', style = 0] = runs[at];
        return [
          offsets[(marks[number - 1] ?? -1) + 1],
          offsets[at + 1],
          paragraph(style, changes),
          version === 3 ? 1 : 2,
        ];
      }),
    ),
    [version === 3 ? 14 : 18]:
      pieces &&
      bytes(
        lists.map((list) => ['\x01', list.length, list]),
        '\x02',
        4 + 12 * pieces.length,
        edgesOf(pieces.map(([start, end]) => end - start)).map(long),
        pieces.map(([start, , change = 0]) => [0, long(256 + start), change]),
      ),
  };
  const put = (at, ...values) => bytes(values).copy(parts[0], at);
  for (const [place, table] of Object.entries(tables)) {
    if (table) put((version === 3 ? 30 : 64) + 6 * Number(place), long(append(table)), table.length);
  }
  put(0, SIGNATURES[version]);
  if (version === 3) {
    put(14, long(offsets.at(-1)));
    put(120, [256, ...lengths].map(long));
  } else {
    put(10, pieces ? '\x24' : '\x04');
    put(20, [256, offsets.at(-1), bytes(parts).length, 0, ...lengths].map(long));
  }
  return bytes(parts);
}
