import { existsSync, mkdirSync, readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { FINDING_CODES } from '../../src/base/findings.js';
import { flagsOf } from '../../src/cli/command.js';
import { loadCommands } from '../../src/cli/command-table.js';
import * as library from '../../src/index.js';
import { DEMO, lines, workspace } from '../support/cli.js';
import { ROOT } from '../support/needs.js';

const PAGES = [
  'README.md',
  ...readdirSync(join(ROOT, 'docs'))
    .filter((name) => name.endsWith('.md'))
    .map((name) => `docs/${name}`),
];
const read = (page) => readFileSync(join(ROOT, page), 'utf8');
const blocksIn = (page, language) =>
  [...read(page).matchAll(new RegExp(`^\`\`\`${language}\n(.*?)^\`\`\``, 'gms'))].map(([, block]) => block);
const pagesWith = (language) => PAGES.filter((page) => blocksIn(page, language).length > 0);

test.each(pagesWith('console'))('the commands in %s print what it shows', (page) => {
  const space = workspace({ 'fixtures/demo.dsk': DEMO });
  for (const [, command, output] of blocksIn(page, 'console')
    .join('')
    .matchAll(/^\$ (.*)\n((?:(?!\$ ).*\n)*)/gm)) {
    expect(space.sh(`set -o pipefail; ${command}`), command).toMatchObject({ status: 0, out: output, err: '' });
  }
});

test.each(pagesWith('js'))('the programs in %s print what their comments say', (page) => {
  const space = workspace({ 'fixtures/demo.dsk': DEMO });
  mkdirSync(space.path('node_modules'));
  symlinkSync(ROOT, space.path('node_modules/mfsutil'));
  for (const program of blocksIn(page, 'js')) {
    space.write('example.mjs', program);
    const { out, err } = space.exec(process.execPath, ['example.mjs']);
    expect([lines(out), err]).toEqual([[...program.matchAll(/; \/\/ (.*)/g)].map(([, printed]) => printed), '']);
  }
});

test('every command, option and export is documented', async () => {
  const text = PAGES.map(read).join('\n');
  const commands = [...loadCommands()].flatMap(([name, { options }]) => [name, ...options.flatMap(flagsOf)]);
  expect([...commands, ...Object.keys(library)].filter((word) => !new RegExp(`\`${word}[\` (]`).test(text))).toEqual(
    [],
  );
});

test('every finding code is documented', () => {
  const text = PAGES.map(read).join('\n');
  expect(FINDING_CODES.filter((code) => !text.includes(`\`${code}\``))).toEqual([]);
});

test('links between pages lead somewhere', () => {
  const targets = PAGES.flatMap((page) =>
    [...read(page).matchAll(/(?:\]\(|src=")(?!https:)([^)#"]+)/g)].map(([, link]) => join(ROOT, dirname(page), link)),
  );
  expect([targets.length > 8, targets.filter((target) => !existsSync(target))]).toEqual([true, []]);
});
