import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { buildImage, convertImage, openImage } from '../../src/core.js';
import { partitioned, zip } from '../support/container-builders.js';
import { macFile } from '../support/mac-builders.js';
import { moof } from '../support/moof-builder.js';
import { errorOf } from '../support/mutation.js';
import { diskCopy, noise, TestVolume } from '../support/volume-builder.js';
import { encodeMacBinary } from '../support/wrappers.js';

function file(size, patches) {
  const bytes = Buffer.alloc(size);
  for (const [at, text] of Object.entries(patches)) bytes.write(text, Number(at), 'latin1');
  return bytes;
}

const HFS = file(819_200, { 1024: 'BD', 1046: '\x02', 1060: '\x05Games' });
const FAT = file(737_280 + 5, { 0: '\xeb\x3c\x90MSDOS5.0\0\x02\x01\x01\0\x02' });

test.each([
  ['an HFS volume named "Games"; hfsutils', HFS],
  ['an HFS+ volume; ', file(4096, { 1024: 'H+\0\x04' })],
  ['a ProDOS volume named "APPLE"; ', file(819_200, { 1026: '\x03\0\xf5APPLE' })],
  ['a FAT (MS-DOS) volume; ', FAT],
  ['a Lisa disk; ', file(409_600, { 0: 'N\xfa\0\x0e\xaa\xaa' })],
  ['a StuffIt X archive; ', gzipSync(file(999, { 0: 'StuffIt!' }))],
  ['one part of a split StuffIt archive; ', file(999, { 0: '\xb0\x56\0\x01\x05a.sit' })],
  ['a DiskDoubler file; ', file(999, { 0: '\xab\xcd\0\x54' })],
  ['a compressed Disk Copy 6 (NDIF) image that has lost', encodeMacBinary(macFile({ type: 'rohd', data: noise(999) }))],
  ['an encrypted .dmg image; ', file(999, { 0: 'encrcdsa' })],
  ['a MAME hard disk or CD image; convert', Buffer.from(HFS).fill('MComprHD\0\0\0\x7c\0\0\0\x05', 0, 16)],
  ['a MAME floppy image (MFI); convert', file(999, { 0: 'MAMEFLOPPYIMAGE' })],
  ['a FluxEngine flux capture; have', file(999, { 0: '\x08\xf8\xea\xb1\xb3\x04\x10\x02' })],
  ['a FluxEngine flux capture; have', file(4096, { 0: 'SQLite format 3', 3000: 'CREATE TABLE zdata' })],
  ['an EnCase (E01) evidence file; export', file(999, { 0: 'EVF\t\r\n\xff' })],
  ['a Twiggy disk, ', Buffer.concat([new TestVolume().mdb(18, 2, 840).raw()], 871_424)],
  ['a Twiggy disk, ', diskCopy(Buffer.alloc(871_424)).fill(0x54, 80, 81)],
  ['an HFS+ volume; ', file(4096, { 1024: 'BD', 1046: '\x02', 1148: 'H+' })],
  ['an ISO 9660 CD with no HFS volume; ', file(65_536, { 32768: '\x01CD001' })],
  ['an A2R flux capture; ', file(999, { 0: 'A2R3\xff\n\r\n' })],
  ['a SuperCard Pro (SCP) flux capture; ', file(999, { 0: 'SCP\x19' })],
  ['a KryoFlux stream; ', file(999, { 0: '\x0d\x04\x2f\0host_date=2020' })],
  ['a MOOF with Twiggy tracks; ', moof(['1010'], { diskType: 4 })],
  ['a partitioned disk with an HFS volume named "Games"', partitioned([['Apple_MFS', HFS]])],
  [
    'an archive of 2 files, none a disk image: "a", "b"',
    zip([
      ['a', noise(9)],
      ['b', noise(99)],
    ]),
  ],
  ['an empty zip archive', zip([])],
  ['a Macintosh file of type "ZSYS"', encodeMacBinary(macFile({ type: 'ZSYS', rsrc: noise(300) }))],
  ['an empty file', Buffer.alloc(0)],
  ['a text file', Buffer.from('Grüße\n'.repeat(999))],
  ['409,600 bytes with a blank start', Buffer.alloc(409_600)],
  ['5,000 bytes in no format', noise(5000)],
])('%s is named', (what, bytes) => {
  expect(errorOf(() => openImage(bytes))).toMatchObject({
    code: 'EFTYPE',
    message: expect.stringContaining(`this is ${what}`),
  });
});

test("a volume of a Twiggy disk's size is no Twiggy disk", () => {
  expect(openImage(buildImage({ size: 871_424 })).name).toBe('Untitled');
});

test('an encrypted zip entry says so', () => {
  expect(errorOf(() => openImage(zip([['a', HFS, { flags: 1 }]]))).message).toContain('encrypted');
});

test('a disk converts whatever its file system, and a text file does not', () => {
  expect(Buffer.from(convertImage(gzipSync(HFS), { format: 'raw' }).bytes).equals(HFS)).toBe(true);
  expect(Buffer.from(convertImage(FAT, { format: 'raw' }).bytes).equals(FAT.subarray(0, 737_280))).toBe(true);
  expect(errorOf(() => convertImage(Buffer.from('hello'), { format: 'raw' })).code).toBe('EFTYPE');
});
