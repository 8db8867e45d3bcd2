// Writers for StuffIt, Compact Pro, PackIt, NDIF and UDIF. An item is a file `{ name, data, rsrc, type, method }` or a folder
// `{ name, items }`.

import { deflateSync } from 'node:zlib';
import { crc16, crc16Arc, ndifCrc } from '../../src/codecs/crc.js';
import { buildResourceFork } from '../../src/mac/resource-fork.js';
import * as pack from './compressors.js';
import { crc32 } from './container-builders.js';

export const [CREATED, MODIFIED] = [0x96a0_0000, 0xa000_0000];

const NONE = Buffer.alloc(0);
const latin1 = (text) => Buffer.from(text, 'latin1');
const zeros = (count) => Buffer.alloc(count);
const join = (...parts) => Buffer.concat(parts.flat());

function be(size, ...values) {
  return Buffer.from(values.map((value) => value.toString(16).padStart(2 * size, '0')).join(''), 'hex');
}

const STUFFIT_PACKERS = {
  1: pack.packRle90,
  2: pack.packLzw,
  3: pack.packHuffman,
  13: pack.packLzss,
  15: pack.packArsenic,
};

/** `options` goes to the encoder, and `spoil` changes what it wrote. */
function stuffItForks({ data = NONE, rsrc = NONE, method = 13, options, spoil = (packed) => packed }) {
  return [rsrc, data].map((bytes) => ({
    size: bytes.length,
    crc: method === 15 ? 0 : crc16Arc(bytes),
    method: bytes.length > 0 ? method : 0,
    packed: bytes.length > 0 ? spoil(Buffer.from(STUFFIT_PACKERS[method]?.(bytes, options) ?? bytes)) : NONE,
  }));
}

const codesOf = ({ type = 'TEXT' }) => latin1(`${type}test`);

export function stuffIt(items) {
  const header = (item, forks) => {
    const each = (size, field) => be(size, ...forks.map(field));
    const fields = join(
      [each(1, ({ method }) => method), be(1, item.name.length), latin1(item.name.padEnd(63, '\0'))],
      [codesOf(item), be(2, 0x2000), be(4, CREATED, MODIFIED), each(4, ({ size }) => item.statedSize ?? size)],
      [each(4, ({ packed }) => packed.length), each(2, ({ crc }) => crc), zeros(6)],
    );
    return join(fields, be(2, crc16Arc(fields)));
  };
  const mark = (item, method) => header(item, Array(2).fill({ method, size: 0, packed: NONE, crc: 0 }));
  const entry = (item) => {
    if (item.items) return join(mark(item, 32), item.items.map(entry), mark(item, 33));
    const forks = stuffItForks(item);
    return join(header(item, forks), forks[0].packed, forks[1].packed);
  };
  const body = join(items.map(entry));
  return join(latin1('SIT!'), be(2, items.length), be(4, 22 + body.length), latin1('rLau\x01'), zeros(7), body);
}

export function stuffIt5(items) {
  const parts = [];
  let end = 100;
  const put = (...some) => {
    parts.push(join(...some));
    end += parts.at(-1).length;
  };
  const sealed = (bytes, at) => bytes.fill(be(2, crc16Arc(bytes)), at, at + 2);
  const header = (name, flags, parent, fork) => {
    const start = [be(4, 0xa5a5a5a5), be(2, 0x100, 48 + name.length, flags), be(4, CREATED, MODIFIED, 0, 0, parent)];
    return sealed(join(start, be(2, name.length, 0), fork, latin1(name)), 32);
  };
  const forkFields = ({ size, packed, crc, method }) => join(be(4, size, packed.length), be(2, crc, 0, method << 8));
  const add = (item, parent) => {
    const [offset, [rsrc, data]] = [end, stuffItForks(item)];
    const fork = item.items ? join(zeros(12), be(2, item.items.length)) : forkFields(data);
    const macFields = [be(2, rsrc.size ? 1 : 0, 0), codesOf(item), be(2, 0x2000), zeros(22)];
    put(header(item.name, item.items ? 0x40 : item.isEncrypted ? 0x20 : 0, parent, fork));
    put(sealed(join(macFields, rsrc.size ? forkFields(rsrc) : []), 2), rsrc.packed, data.packed);
    if (item.items) put(header('', 0x40, offset, join(be(4, 0xffff_ffff), zeros(10))));
    for (const inner of item.items ?? []) add(inner, offset);
  };
  for (const item of items) add(item, 0);
  const banner = 'StuffIt (c)1997-1998 Aladdin Systems, Inc., http://www.aladdinsys.com/StuffIt/\r\n\x1a\0\x05\0';
  return join(sealed(join(latin1(banner), be(4, end, 100), be(2, items.length), be(4, 100), zeros(2)), 98), parts);
}

/** A file's `flags` are 1 for encryption, and 2 and 4 for LZH in its resource and data forks. */
export function compactPro(items) {
  const forks = [];
  let end = 8;
  const countOf = (some) => some.reduce((sum, item) => sum + 1 + countOf(item.items ?? []), 0);
  const entry = (item) => {
    const { name, data = NONE, rsrc = NONE, flags = 6, volume = 1, spoil = (bytes) => bytes } = item;
    const label = [be(1, name.length | (item.items ? 0x80 : 0)), latin1(name)];
    if (item.items) return join(label, be(2, countOf(item.items)), item.items.map(entry));
    const packed = [rsrc, data].map((bytes, index) => {
      const runs = pack.packCompactProRuns(bytes);
      return bytes.length === 0 ? NONE : spoil(flags & (2 << index) ? pack.packCompactProLzh(runs) : runs);
    });
    const offset = end;
    forks.push(...packed);
    end += join(packed).length;
    return join(
      [...label, be(1, volume), be(4, offset), codesOf(item), be(4, CREATED, MODIFIED), be(2, 0x2000)],
      [be(4, ~crc32(join(rsrc, data)) >>> 0), be(2, flags)],
      be(4, rsrc.length, data.length, packed[0].length, packed[1].length),
    );
  };
  const directory = join(be(2, countOf(items)), zeros(1), items.map(entry));
  return join(be(2, 0x0101, 0), be(4, end), forks, be(4, ~crc32(directory) >>> 0), directory);
}

/** A file's `mark` is `PMag` for stored, or `PMa4` for Huffman. Any other leaves noise, as encryption would. */
export function packIt(items) {
  const sealed = (...parts) => join(...parts, be(2, crc16(join(...parts))));
  const entry = (item) => {
    const { name, data = NONE, rsrc = NONE, mark = 'PMa4', spoil = (bytes) => bytes } = item;
    const header = [be(1, name.length), latin1(name.padEnd(63, '\0')), codesOf(item), be(2, 0x2000, 0)];
    const plain = join(sealed(header, be(4, data.length, rsrc.length, CREATED, MODIFIED)), sealed(data, rsrc));
    const packed = mark === 'PMag' ? plain : Buffer.from(pack.packHuffman(plain));
    return join(latin1(mark), spoil(/PMa[g4]/.test(mark) ? packed : packed.map((byte) => byte ^ 0xa5)));
  };
  return join(items.map(entry), latin1('PEnd'));
}

/** Cuts a disk into chunks. One that is blank is left out, and the others are packed by `codings` in turn. */
function chunksOf(sectors, codings, chunkSectors) {
  const packers = { adc: pack.packAdc, zlib: deflateSync, zero: () => NONE };
  const chunks = [];
  for (let first = 0, offset = 0; first * 512 < sectors.length; first += chunkSectors) {
    const bytes = sectors.subarray(first * 512, (first + chunkSectors) * 512);
    const coding = bytes.some(Boolean) ? codings[chunks.length % codings.length] : 'zero';
    chunks.push({ first, count: bytes.length / 512, coding, offset, packed: packers[coding]?.(bytes) ?? bytes });
    offset += chunks.at(-1).packed.length;
  }
  return { chunks, data: join(chunks.map(({ packed }) => packed)) };
}

/** The two forks of a Disk Copy 6 image. */
export function ndif(sectors, codings = ['raw', 'adc'], { crc = ndifCrc(sectors), segmented = 0 } = {}) {
  const types = { zero: 0, raw: 2, kencode: 0x80, adc: 0x83 };
  const { chunks, data } = chunksOf(sectors, codings, 64);
  const table = join(
    [be(2, 11, 0), zeros(64), be(4, sectors.length / 512, 65, 0, crc, segmented), zeros(36), be(4, chunks.length + 1)],
    chunks.map(({ first, coding, offset, packed }) => be(4, first * 256 + types[coding], offset, packed.length)),
    be(4, (sectors.length / 512) * 256 + 0xff, data.length, 0),
  );
  return { data, rsrc: Buffer.from(buildResourceFork([{ type: 'bcem', id: 128, attributes: 0, data: table }])) };
}

/** Images from before Mac OS X 10.2 keep their tables in a resource fork, and not in XML. */
export function udif(sectors, codings = ['raw', 'adc', 'zlib'], { hasXml = true, segments = 1 } = {}) {
  const types = { zero: 0, raw: 1, adc: 0x8000_0004, zlib: 0x8000_0005, lzfse: 0x8000_0007 };
  const { chunks, data } = chunksOf(sectors, codings, 64);
  const checksum = (bytes) => join(be(4, 2, 32, crc32(bytes)), zeros(124));
  const rows = chunks.map(({ coding, first, count, offset, packed }) =>
    join(be(4, types[coding], 0), be(8, first, count, offset, packed.length)),
  );
  const table = join(
    [latin1('mish'), be(4, 1), be(8, 0, sectors.length / 512, 0), be(4, 65, 0), zeros(24), checksum(sectors)],
    [be(4, rows.length + 1), ...rows, be(4, 0xffff_ffff, 0), be(8, sectors.length / 512, 0, data.length, 0)],
  );
  const xml = `<?xml version="1.0" encoding="UTF-8"?>
<plist version="1.0"><dict><key>resource-fork</key><dict><key>blkx</key><array><dict>
<key>Data</key><data>\n${table.toString('base64')}\n</data><key>Name</key><string>whole disk</string>
</dict></array></dict></dict></plist>\n`;
  const index = hasXml ? latin1(xml) : buildResourceFork([{ type: 'blkx', id: 0, attributes: 0, data: table }]);
  const place = be(8, data.length, index.length);
  return join(
    [data, index, latin1('koly'), be(4, 4, 512, 1), be(8, 0, 0, data.length), hasXml ? zeros(16) : place],
    [be(4, 1, segments), zeros(16), checksum(data), hasXml ? place : zeros(16), zeros(120)],
    [checksum(be(4, crc32(sectors))), be(4, 1), be(8, sectors.length / 512), zeros(12)],
  );
}
