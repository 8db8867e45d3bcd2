// Writers for the containers that the product only reads.

import { deflateRawSync, gzipSync } from 'node:zlib';

export const crc32 = (bytes) => gzipSync(bytes, { level: 1 }).subarray(-8).readUInt32LE(0);

function le(size, ...values) {
  const bytes = Buffer.alloc(size * values.length);
  for (const [index, value] of values.entries()) bytes.writeUIntLE(value, index * size, size);
  return bytes;
}

/** An entry is `[name, bytes]`, with an optional third item that overrides `packed`, `size`, `crc`, `method` or `flags`. */
export function zip(entries) {
  const [locals, directory] = [[], []];
  let offset = 0;
  for (const [name, bytes, lies] of entries) {
    const { method = 8, flags = 0, size = bytes.length, crc = crc32(bytes) } = lies ?? {};
    const packed = lies?.packed ?? (method === 8 ? deflateRawSync(bytes) : bytes);
    const common = Buffer.concat([
      le(2, 20, flags, method, 0, 0),
      le(4, crc, packed.length, size),
      le(2, name.length, 0),
    ]);
    locals.push(Buffer.concat([Buffer.from('PK\x03\x04'), common, Buffer.from(name), packed]));
    directory.push(
      Buffer.concat([Buffer.from('PK\x01\x02\x14\x00'), common, Buffer.alloc(10), le(4, offset), Buffer.from(name)]),
    );
    offset += locals.at(-1).length;
  }
  const [count, listing] = [entries.length & 0xffff, Buffer.concat(directory)];
  return Buffer.concat([
    Buffer.concat(locals),
    listing,
    Buffer.from('PK\x05\x06'),
    le(2, 0, 0, count, count),
    le(4, listing.length, offset),
    le(2, 0),
  ]);
}

/** A partition is `[type, sectors]`. */
export function partitioned(partitions) {
  const map = Buffer.alloc(512 * (1 + partitions.length));
  map.write('ER\x02\0');
  let start = 1 + partitions.length;
  for (const [index, [type, sectors]] of partitions.entries()) {
    const at = 512 * (index + 1);
    map.write('PM', at);
    for (const [field, value] of [partitions.length, start, sectors.length / 512].entries())
      map.writeUInt32BE(value, at + 4 + 4 * field);
    map.write(type, at + 48);
    start += sectors.length / 512;
  }
  return Buffer.concat([map, ...partitions.map(([, sectors]) => sectors)]);
}

export function tagged524({ sectors, tags }, tagsFirst) {
  const records = Array.from({ length: sectors.length / 512 }, (_, index) => {
    const parts = [sectors.subarray(index * 512, index * 512 + 512), tags.subarray(index * 12, index * 12 + 12)];
    return tagsFirst ? parts.reverse() : parts;
  });
  return Buffer.concat(records.flat());
}

export function packWordRuns(chunk) {
  const parts = [];
  for (let at = 0; at < chunk.length; ) {
    const repeats = (offset) =>
      offset + 2 < chunk.length && chunk.readUInt16BE(offset) === chunk.readUInt16BE(offset + 2);
    const isRun = repeats(at);
    let end = at + 2;
    while (end < chunk.length && (isRun ? repeats(end - 2) : !repeats(end))) end += 2;
    const count = Buffer.alloc(2);
    count.writeInt16BE(((isRun ? -1 : 1) * (end - at)) / 2);
    parts.push(count, chunk.subarray(at, isRun ? at + 2 : end));
    at = end;
  }
  return Buffer.concat(parts);
}

export function dart({ sectors, tags }, fast) {
  const header = Buffer.alloc(84);
  header.set([fast ? 0 : 2, 1, 400 >> 8, 400 & 255]);
  const chunks = Array.from({ length: 20 }, (_, index) => {
    const chunk = Buffer.concat([
      sectors.subarray(index * 20_480, (index + 1) * 20_480),
      tags.subarray(index * 480, (index + 1) * 480),
    ]);
    const packed = fast ? packWordRuns(chunk) : chunk;
    header.writeUInt16BE(fast ? packed.length / 2 : 0xffff, 4 + 2 * index);
    return packed;
  });
  return Buffer.concat([header, ...chunks]);
}
