import { expect } from 'vitest';
import { testWith } from '../support/needs.js';
import { excelSheet } from '../support/sheet-builder.js';
import { withViewer } from '../support/viewer.js';
import { TestVolume } from '../support/volume-builder.js';

const data = excelSheet([['Rent <b>', { value: 1234.5, format: 6 }]]);

testWith('chromium')('a sheet has a preview and a page, and saves as the command exports it', () =>
  withViewer({ 'disk.dsk': new TestVolume([{ name: 'Accounts', type: 'XLBN', data }]).raw() }, async (viewer) => {
    const { page, space } = viewer;
    await viewer.pick('disk.dsk');
    expect(await viewer.texts('.preview td')).toEqual(['Rent <b>', '$1,234.50']);
    await viewer.press('Accounts');
    expect(await page.frameLocator('iframe').locator('td.right').textContent()).toBe('$1,234.50 ');
    space.ok('export', 'disk.dsk', '-o', 'out');
    for (const name of ['Save CSV (.csv)', 'Save Excel (.xlsx)']) {
      const saved = await viewer.saved(() => page.getByRole('link', { name }).click());
      expect(space.read(saved)).toEqual(space.read(`out/${saved}`));
    }
  }),
);
