// Readers of spreadsheets that share no code with the product. Each gives a Map from a cell's name, such as "B2".

import { strFromU8, unzipSync } from 'fflate';

const letters = (column) =>
  (column > 26 ? letters(Math.ceil(column / 26) - 1) : '') + String.fromCharCode(65 + ((column - 1) % 26));
/** Counting from 1. */
export const nameOf = (row, column) => letters(column) + row;

const ENTITIES = { amp: '&', lt: '<', gt: '>', quot: '"', apos: "'", '#39': "'", '#10': '\n' };
const unescaped = (markup) => markup.replace(/<[^>]*>/g, '').replace(/&(#?\w+);/g, (_, name) => ENTITIES[name]);

export const xlsxParts = (bytes) =>
  Object.fromEntries(Object.entries(unzipSync(bytes)).map(([path, part]) => [path, strFromU8(part)]));

/** `{ value, formula }`. An error is `{ error }`. */
export function xlsxCells(bytes) {
  const parts = xlsxParts(bytes);
  const textOf = (xml) => unescaped(xml).replace(/_x([\da-f]{4})_/gi, (_, hex) => String.fromCharCode(`0x${hex}`));
  const strings = [...(parts['xl/sharedStrings.xml'] ?? '').matchAll(/<si>(.*?)<\/si>/gs)].map(([, xml]) =>
    textOf(xml),
  );
  const cells = [...parts['xl/worksheets/sheet1.xml'].matchAll(/<c r="(\w+)"([^>/]*)>(.*?)<\/c>/gs)];
  return new Map(
    cells.map(([, name, attributes, content]) => {
      const inner = (tag) => new RegExp(`<${tag}(?: [^>]*)?>(.*?)</${tag}>`, 's').exec(content)?.[1];
      const stored = textOf(inner('v') ?? '');
      const values = { s: strings[stored], str: stored, b: stored === '1', e: { error: stored }, n: Number(stored) };
      return [
        name,
        { value: values[/ t="(\w+)"/.exec(attributes)?.[1] ?? 'n'], formula: inner('f') && textOf(inner('f')) },
      ];
    }),
  );
}

/** The text of each cell that has any. */
export function htmlCells(html) {
  const rows = [...html.matchAll(/<tr><th>(\d+)<\/th>(.*?)<\/tr>/gs)];
  const cells = rows.flatMap(([, row, content]) =>
    [...content.matchAll(/<td[^>]*>(.*?)<\/td>/gs)].map(([, cell], index) => [nameOf(row, index + 1), unescaped(cell)]),
  );
  return new Map(cells.filter(([, text]) => text));
}

const ACCENTS = { A: '\u0300', B: '\u0301', C: '\u0302', D: '\u0303', H: '\u0308', J: '\u030a', K: '\u0327' };
const LETTERS = { '{': 'ß', y: 'ø', q: 'æ' };

function sylkText(text) {
  return text
    .replace(/\x1bN([A-K])(.)/g, (_, accent, letter) => (letter + ACCENTS[accent]).normalize())
    .replace(/\x1bN(.)/g, (_, code) => LETTERS[code])
    .replace(/\x1b(.)(.)/g, (_, high, low) =>
      new TextDecoder('macintosh').decode(Uint8Array.of((high.charCodeAt(0) << 4) | (low.charCodeAt(0) & 15))),
    );
}

function sylkValue(text) {
  if (text.startsWith('"')) return text.slice(1, -1);
  if (text.startsWith('#')) return { error: text };
  return /^(TRUE|FALSE)$/.test(text) ? text === 'TRUE' : Number(text);
}

const AXIS = '(?:\\d+|\\[[+-]\\d+\\])?';
const CORNER = `(?:R${AXIS}C${AXIS}|R${AXIS}|C${AXIS})`;
const REFERENCE = new RegExp(`"[^"]*"|'[^']*'|(?<![\\w.])(${CORNER})(?::(${CORNER}))?(?![\\w.(])`, 'g');

/** A formula in R1C1 notation, in A1 notation. */
function inA1(formula, row, column) {
  const axis = (text, here, size, nameOfNumber) => {
    if (text === undefined) return '';
    if (/^\d/.test(text)) return `$${nameOfNumber(Number(text))}`;
    return nameOfNumber(((here - 1 + Number(text.slice(1, -1)) + size) % size) + 1);
  };
  const corner = (text) => {
    const [, r, c] = new RegExp(`^(?:R(${AXIS}))?(?:C(${AXIS}))?$`).exec(text);
    return axis(c, column, 256, letters) + axis(r, row, 16_384, String);
  };
  return formula.replace(REFERENCE, (whole, first, last) => {
    if (!first) return whole;
    return last || !/R.*C/.test(first) ? `${corner(first)}:${corner(last ?? first)}` : corner(first);
  });
}

/** `cells` has `{ value, formula }`, and `names` each name's definition. */
export function readSylk(bytes) {
  const [cells, names] = [new Map(), new Map()];
  let [row, column] = [1, 1];
  for (const line of bytes.toString('latin1').split(/[\r\n]+/)) {
    const [record, ...rest] = line
      .replace(/\x1b[ -/].|;;/g, (pair) => (pair === ';;' ? '\0' : sylkText(pair)))
      .split(';');
    const fields = Object.fromEntries(rest.map((field) => [field[0], sylkText(field.slice(1).replaceAll('\0', ';'))]));
    if (record === 'NN') names.set(fields.N, inA1(fields.E, 1, 1));
    if (record !== 'C' && record !== 'F') continue;
    const moved = record === 'F' ? { X: fields.C ?? fields.W?.split(' ')[1], Y: fields.R } : {};
    [row, column] = [Number(fields.Y ?? moved.Y ?? row), Number(fields.X ?? moved.X ?? column)];
    if (record === 'F' || fields.K === undefined) continue;
    const formula = fields.E ?? fields.M;
    cells.set(nameOf(row, column), {
      value: sylkValue(fields.K),
      formula: formula && inA1(formula, row, column),
      isShared: 'I' in fields || 'T' in fields,
    });
  }
  return { cells, names };
}
