// Writers for the containers that the product only reads.

import { deflateRawSync, gzipSync } from 'node:zlib';

export const crc32 = (bytes) => gzipSync(bytes, { level: 1 }).subarray(-8).readUInt32LE(0);

function le(size, ...values) {
  const bytes = Buffer.alloc(size * values.length);
  for (const [index, value] of values.entries()) bytes.writeUIntLE(value, index * size, size);
  return bytes;
}

/**
 * An entry is `[name, bytes]`. An optional third item overrides `packed`, `size`, `crc`, `method`, `flags`, `system`,
 * `attributes` or `extra`, and its `local` overrides some of those, or `name`, for the local header alone.
 */
export function zip(entries) {
  const [locals, directory] = [[], []];
  let offset = 0;
  for (const [name, bytes, lies = {}] of entries) {
    const { method = 8, size = bytes.length, crc = crc32(bytes), system = 0, attributes = 0 } = lies;
    const packed = lies.packed ?? (method === 8 ? deflateRawSync(bytes) : bytes);
    const central = { name, flags: 0, packedSize: packed.length, extra: '', ...lies, method, size, crc };
    const local = { ...central, ...lies.local };
    const sums = (side) => le(4, side.crc, side.packedSize, side.size);
    const start = (side, stated) => [
      le(2, 20, side.flags, side.method, 0, 0),
      stated,
      le(2, Buffer.from(side.name).length, side.extra.length),
    ];
    const join = (...parts) => Buffer.concat(parts.flat().map((part) => Buffer.from(part)));
    const [before, after] = local.flags & 8 ? [Buffer.alloc(12), ['PK\x07\x08', sums(local)]] : [sums(local), []];
    locals.push(join('PK\x03\x04', start(local, before), local.name, local.extra, packed, after));
    const rest = [Buffer.alloc(6), le(4, attributes, offset), name, central.extra];
    directory.push(join('PK\x01\x02', le(1, 20, system), start(central, sums(central)), rest));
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
