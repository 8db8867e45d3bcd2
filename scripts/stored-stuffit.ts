// A StuffIt archive of one uncompressed file, for the build to open.

import { crc16Arc } from '../src/codecs/crc.js';

const HEADER_SIZE = 22;
const ENTRY_SIZE = 112;

export function storedStuffIt(name: string, data: Uint8Array): Buffer {
  const [header, entry] = [Buffer.alloc(HEADER_SIZE), Buffer.alloc(ENTRY_SIZE)];
  header.write('SIT!\0\x01\0\0\0\0rLau');
  header.writeUInt32BE(HEADER_SIZE + ENTRY_SIZE + data.length, 6);
  entry.write(String.fromCharCode(name.length) + name, 2);
  for (const sizeOffset of [88, 96]) entry.writeUInt32BE(data.length, sizeOffset);
  entry.writeUInt16BE(crc16Arc(data), 102);
  entry.writeUInt16BE(crc16Arc(entry.subarray(0, -2)), ENTRY_SIZE - 2);
  return Buffer.concat([header, entry, data]);
}
