import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { inPageWords } from '../../src/web/page/page-words.js';
import { DEMO } from '../support/cli.js';
import { testWith } from '../support/needs.js';
import { withViewer } from '../support/viewer.js';
import { TestVolume, THREE_FILES } from '../support/volume-builder.js';

const inChromium = testWith('chromium');
const DAMAGED = new TestVolume(THREE_FILES, 'Torn').fill(16, 1, '-=[BAD SECTOR]=-').raw();
const BOX = {
  'box/a': DEMO,
  'box/b': new TestVolume([{ name: 'Art', type: 'PNTG', data: Buffer.alloc(600) }], '<b>Odd').raw(),
  'box/c': DAMAGED,
  'box/d': new TestVolume([{ name: 'Note', data: 'Some cr\x8fme, <u>please' }], 'Last').raw(),
  'box/e.gz': gzipSync(DEMO).subarray(0, 900),
};

inChromium('a box shows every volume with its verdict, and Find searches them all', () =>
  withViewer(BOX, async ({ page, drop, idle, press, texts, names }) => {
    await drop('box');
    expect([await texts('#overview button'), await texts('#overview b'), await texts('#overview .count')]).toEqual([
      ['Demo', '<b>Odd', 'Torn', 'Last', 'e.gz'],
      ['No damage found', 'Doubtful', 'Damaged', 'No damage found', 'Not read'],
      ['4 volumes: 2 sound, 1 doubtful, 1 damaged; 1 file not read'],
    ]);
    await press('<b>Odd');
    expect([await names(), await texts('.summary a.warning')]).toEqual([['Art'], [expect.stringMatching(/^Doubtful/)]]);
    await page.fill('#find', 'CREME');
    await idle();
    expect([await texts('#found button'), await texts('#found td:last-child')]).toEqual([
      ['Café menu', 'Note'],
      [expect.stringMatching(/crème/i), 'Some crème, <u>please'],
    ]);
    await press('Note');
    expect(await texts('dialog h2')).toEqual(['Note']);
    await press('Close');
    await press('All volumes');
    expect(await texts('#overview b')).toHaveLength(5);
  }),
);

inChromium('the disk is saved as convert writes it, and a damaged one only as salvage', () =>
  withViewer({ 'demo.gz': gzipSync(DEMO), torn: DAMAGED }, async ({ page, space, pick, press, download, texts }) => {
    await pick('demo.gz');
    await press('Save disk…');
    for (const format of ['raw', 'dc42']) {
      space.ok('convert', 'demo.gz', format, '--to', format);
      expect(space.read(await download(format)).equals(space.read(format)), format).toBe(true);
    }
    await pick('torn');
    await press('Save disk…');
    await press('Download');
    expect(await texts('output p')).toEqual(['Nothing was downloaded', expect.stringMatching(/sector 16.*; Salvage/)]);
    await page.check('dialog input');
    expect([await download(), await texts('output .problem')]).toEqual([
      'Torn.dsk',
      [expect.stringContaining('zeros')],
    ]);
  }),
);

test.each([
  [
    'Part of no file. "mfsutil recover" can save the content.',
    'Part of no file; what can be recovered is under Lost files or Deleted files.',
  ],
  ['a: no disk; "mfsutil export" converts documents, and "mfsutil create" makes disks', 'a: no disk'],
  ['encrypted; unpack it first with "unar -p PASSWORD"', 'encrypted; unpack it first with "unar -p PASSWORD"'],
])('case %#: a message points to the page, and to no command', (message, words) => {
  expect(inPageWords(message)).toBe(words);
});
