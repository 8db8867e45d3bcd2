import { buildResourceFork } from '../../src/mac/resource-fork.js';
import { bytesOf } from './volume-builder.js';

export const resourceFork = (...resources) =>
  buildResourceFork(
    resources.map(([type, id, data, name]) => ({
      type,
      id,
      attributes: 0,
      data: bytesOf(data),
      nameBytes: name === undefined ? undefined : bytesOf(name),
    })),
  );

/** A DeskTop file, from `[number, name, parent]` for each folder. */
export function desktop(...folders) {
  const resources = folders.map(([number, name, parent]) => {
    const body = Buffer.alloc(94);
    body.writeUInt16BE(8);
    body.writeInt16BE(parent, 12);
    return ['FOBJ', number, body, name];
  });
  return { name: 'DeskTop', type: 'FNDR', creator: 'ERIK', rsrc: resourceFork(...resources) };
}

export function macFile({ name = 'Disk', data = '', rsrc = '', type = 'dImg', creator = 'dCpy', ...rest } = {}) {
  const finderInfo = Buffer.concat([bytesOf(type + creator), Buffer.alloc(8)]);
  return {
    nameBytes: bytesOf(name),
    finderInfo,
    locked: false,
    created: 0x9800_0000,
    modified: 0x9900_0000,
    data: bytesOf(data),
    rsrc: bytesOf(rsrc),
    ...rest,
  };
}

/** AppleSingle or AppleDouble as other programs write it, from `[id, content]` for each entry. */
export function appleFile(kind, entries, { littleEndian = false } = {}) {
  const header = Buffer.alloc(26 + 12 * entries.length);
  const put = (at, size, value) => header[littleEndian ? 'writeUIntLE' : 'writeUIntBE'](value, at, size);
  put(0, 4, kind === 'single' ? 0x5_1600 : 0x5_1607);
  put(4, 4, 0x2_0000);
  put(24, 2, entries.length);
  const parts = [header];
  entries.forEach(([id, content], index) => {
    const bytes = bytesOf(content);
    for (const [field, value] of [id, Buffer.concat(parts).length, bytes.length].entries())
      put(26 + 12 * index + 4 * field, 4, value);
    parts.push(bytes);
  });
  return Buffer.concat(parts);
}

const words = (...values) => Buffer.from(values.flatMap((value) => [(value >> 8) & 255, value & 255]));

function compress(text, common) {
  const nibbles = [...bytesOf(text)].map((byte) => {
    const index = common.indexOf(String.fromCharCode(byte));
    return index < 0 ? `f${byte.toString(16).padStart(2, '0')}` : index.toString(16);
  });
  return Buffer.from(nibbles.join('').replace(/^(..)*.$/, '$&0'), 'hex');
}

/** Format 6, with its table at the end. A paragraph is `{ text, style, status }`, `{ ruler }` or `{ picture }`. */
export function macWrite6(paragraphs, common = ' etnroaisdlhcfp') {
  const parts = [Buffer.alloc(298)];
  const table = paragraphs.map(({ text, style = 0, status = 8, ruler, picture }) => {
    let body = picture
      ? Buffer.concat([words(0, 0, 50, 80, 0, 0, 0, 0, 0).subarray(0, 10), bytesOf(picture.padEnd(12))])
      : Buffer.concat([words(0, 480, ruler << 8), Buffer.alloc(28)]);
    if (text !== undefined) {
      const stored = status & 8 ? compress(`${text}\r`, common) : bytesOf(`${text}\r`);
      body = Buffer.concat([
        words(text.length + 1),
        stored,
        Buffer.alloc(stored.length % 2),
        words(6, 0, (14 << 8) | style, 3),
      ]);
    }
    const offset = Buffer.concat(parts).length;
    parts.push(body);
    return words(picture ? -50 : text === undefined ? 0 : 16, 0, 0, 0, status << 8, offset, body.length, 0);
  });
  words(6, paragraphs.length).copy(parts[0]);
  words(0, Buffer.concat(parts).length, 16 * table.length).copy(parts[0], 264);
  return Buffer.concat([...parts, ...table]);
}
