import { decode as decodePng } from 'fast-png';
import { convertFile } from '../../src/export/converters.js';

/** A conversion with each output under its extension, resource type or part's name: PNGs decoded, the rest as text. */
export function convert(file, options) {
  const { outputs, problems, omissions } = convertFile(file, options);
  const content = ({ extension, bytes }) => (extension === '.png' ? decodePng(bytes) : Buffer.from(bytes).toString());
  const keyOf = ({ part, resource, extension }) =>
    part ? part.name + extension : (resource?.type ?? extension.slice(1));
  return { problems, omissions, ...Object.fromEntries(outputs.map((output) => [keyOf(output), content(output)])) };
}

/** A decoded 1-bit PNG as rows of `#` and `.`. */
export function rowsOf({ width, height, data }) {
  const isWhite = (x, y) => data[y * Math.ceil(width / 8) + (x >> 3)] & (0x80 >> (x & 7));
  return Array.from({ length: height }, (_, y) =>
    Array.from({ length: width }, (_, x) => (isWhite(x, y) ? '.' : '#')).join(''),
  );
}

/** By code: each glyph of a BDF as its advance and its black pixels, from the pen. */
export function glyphsOfBdf(text) {
  const glyphs = text.matchAll(/^ENCODING (\d+)$.*?^DWIDTH (\d+).*?^BBX (.*?)\nBITMAP\n(.*?)^ENDCHAR/gms);
  return new Map(
    [...glyphs].map(([, code, advance, box, bitmap]) => {
      const [width, height, left, bottom] = box.split(' ').map(Number);
      const pixels = (bitmap.match(/\w+/g) ?? []).flatMap((hex, y) => {
        const row = Buffer.from(hex, 'hex');
        const columns = Array.from({ length: width }, (_, x) => x).filter((x) => row[x >> 3] & (0x80 >> (x & 7)));
        return columns.map((x) => `${left + x},${bottom + height - 1 - y}`);
      });
      return [Number(code), { advance: Number(advance), pixels }];
    }),
  );
}

/** The same for a glyph of opentype.js: the pixels whose centres its outline winds round. */
export function glyphOfOutline({ advanceWidth, path }, unit) {
  const edges = [];
  let [start, last] = [];
  for (const command of path.commands) {
    const next = command.type === 'Z' ? start : { x: command.x / unit, y: command.y / unit };
    if (command.type === 'M') start = next;
    else edges.push([last, next]);
    last = next;
  }
  const [xs, ys] = ['x', 'y'].map((axis) => edges.map(([from]) => from[axis]));
  const pixels = [];
  for (let y = Math.max(...ys) - 1; y >= Math.min(...ys); y--) {
    for (let x = Math.min(...xs); x < Math.max(...xs); x++) {
      const crossed = edges.filter(([from, to]) => from.x <= x && from.y <= y !== to.y <= y);
      if (crossed.reduce((winding, [from, to]) => winding + Math.sign(from.y - to.y), 0) === 1)
        pixels.push(`${x},${y}`);
    }
  }
  return { advance: advanceWidth / unit, pixels };
}
