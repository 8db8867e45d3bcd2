import fc from 'fast-check';
import { expect, test } from 'vitest';
import { crc16, crc16Arc, crc32, ndifCrc } from '../../src/codecs/crc.js';

function bitByBit(bytes, polynomial, start) {
  let crc = start;
  for (const byte of bytes) {
    crc ^= byte;
    for (let bit = 0; bit < 8; bit++) crc = (crc >>> 1) ^ (crc & 1 ? polynomial : 0);
  }
  return crc >>> 0;
}

test('the CRCs give their published check values', () => {
  const digits = Buffer.from('123456789');
  expect([crc32(digits), crc16(digits), crc16Arc(digits)]).toEqual([0xcbf43926, 0x31c3, 0xbb3d]);
  expect(crc16Arc(digits, 0xffff) ^ 0xffff).toBe(0xb4c8);
});

test('a CRC taken in two parts is the one taken bit by bit', () => {
  fc.assert(
    fc.property(fc.uint8Array({ maxLength: 64 }), fc.nat(64), (bytes, cut) => {
      const inParts = (crc) => crc(bytes.subarray(cut), crc(bytes.subarray(0, cut)));
      expect(inParts(crc32)).toBe(~bitByBit(bytes, 0xedb88320, -1) >>> 0);
      expect(inParts(crc16Arc)).toBe(bitByBit(bytes, 0xa001, 0));
      expect(inParts(ndifCrc)).toBe(bitByBit(bytes, 0x04c11db7, -1));
    }),
  );
});
