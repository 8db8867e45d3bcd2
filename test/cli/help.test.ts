import { mkdirSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { flagsOf } from '../../src/cli/command.js';
import { commandHelp } from '../../src/cli/command-help.js';
import { loadCommands } from '../../src/cli/command-table.js';
import { DEMO, lines, workspace } from '../support/cli.js';
import { ROOT, testWith } from '../support/needs.js';

const COMMANDS = [...loadCommands()];

test('the help fits a screen of 24 lines of 80, and still names every command', () => {
  const space = workspace();
  const help = space.ok('--help');
  expect(help).toMatch(/Everyday:\n {2}ls /);
  // The prompt takes the last line.
  expect(lines(help).length).toBeLessThan(24);
  expect(lines(help).filter((line) => line.length > 80)).toEqual([]);
  expect(COMMANDS.filter(([name]) => !help.split(/\s/).includes(name))).toEqual([]);
  expect([space.ok('-h'), space.ok('help')]).toEqual([help, help]);
  expect(space.run()).toMatchObject({ status: 2, out: '', err: help });
  expect(space.ok('--version').trim()).toBe(JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8')).version);
});

test('the full help is one step further', () => {
  const space = workspace();
  const help = space.ok('help', '--all');
  expect(COMMANDS.filter(([name]) => !help.includes(`\n  ${name} `))).toEqual([]);
  expect(help).toMatch(/-L IMAGE.*Exit codes/s);
  expect(space.ok('help', 'ls')).toBe(space.ok('ls', '--help'));
  expect(space.run('help', 'list')).toMatchObject({ status: 2, err: expect.stringContaining('help --all') });
});

test("a command's own options come first, and those of ls fit the screen", () => {
  const space = workspace();
  const help = space.ok('ls', '--help');
  expect(help).toMatch(/-l, --long.*Shared options.*--volume/s);
  expect(lines(help).length).toBeLessThan(24);
  expect(space.ok('help', 'options')).toMatch(/--volume <n> +which volume/);
  expect(space.ok('--help')).toMatch(/^ {2}convert .*^ {2}add .*--each/ms);
});

test.each(COMMANDS)('the help of %s names every option, in lines that fit', (name, spec) => {
  const [help] = commandHelp(name, spec).split(/\nExamples?:/);
  expect(spec.options.flatMap(flagsOf).filter((flag) => !help.split(/[\s,]/).includes(flag))).toEqual([]);
  expect(lines(help).filter((line) => line.length > 80)).toEqual([]);
});

/** They stay, mount or open a browser, and have tests of their own. */
const NOT_RUN = ['mount', 'unmount', 'serve', 'view'];

/** Where the output is a listing, the summary of --each goes to standard error. */
const SUMMARIES = {
  'mfsutil ls --each captures/': 'Listed 7 items from 1 volume\n',
  'mfsutil dupes captures/': 'Compared 1 volume: no copies\n',
  'mfsutil recover --each captures/': 'Found 0 forks from 1 volume\n',
};

test.each(COMMANDS)('the help of %s has examples that work', (name, { examples }) => {
  const space = workspace({ 'disk.dsk': DEMO, 'captures/a.dsk': DEMO, 'notes.txt': 'notes\n' });
  symlinkSync('disk.dsk', space.path('link-to-disk'));
  mkdirSync(space.path('mnt'));
  expect(space.ok(name, '--help')).toContain(examples.join('\n  '));
  for (const example of NOT_RUN.includes(name) ? [] : examples) {
    space.write('disk.dsk', DEMO);
    const err = SUMMARIES[example] ?? '';
    expect(space.sh(example), example).toMatchObject({ status: 0, err });
  }
});

testWith('man')('the man page renders cleanly, with every command', () => {
  const { out, err } = workspace().exec('man', ['--warnings', '-l', join(ROOT, 'dist/man/mfsutil.1')]);
  expect([err, COMMANDS.filter(([name]) => !out.includes(`mfsutil ${name} `))]).toEqual(['', []]);
});

const TYPED = [
  ['mfsutil extr', 'mfsutil extract'],
  ['mfsutil extract --sal', 'mfsutil extract --salvage'],
  ['mfsutil extract --format mac', 'mfsutil extract --format macbinary'],
  ['mfsutil cat my', 'mfsutil cat my\\ disk'],
  ['mfsutil cat my\\ disk Rea', 'mfsutil cat my\\ disk Read\\ Me'],
  ['mfsutil cat --folders "my disk" Pictures/Sp', 'mfsutil cat --folders "my disk" Pictures/Sphere'],
  ['mfsutil cat my\\ disk/Gr', 'mfsutil cat my\\ disk/Greeter'],
];

const SHELLS = {
  bash: ['bash --norc +o history', 'source <(mfsutil completion bash)'],
  zsh: ['zsh -f', 'autoload compinit; compinit -u -D; source <(mfsutil completion zsh)'],
  fish: ['fish --no-config', 'set -g fish_autosuggestion_enabled 0; mfsutil completion fish | source'],
};

for (const [shell, [start, setup]] of Object.entries(SHELLS)) {
  testWith(shell, 'tmux')(
    `Tab in ${shell} completes commands, options, files and the names inside an image`,
    async () => {
      const space = workspace({ 'my disk': DEMO });
      const tmux = (...args) =>
        space.exec('tmux', ['-f', '/dev/null', '-S', join(space.home, 'tmux'), ...args], {
          env: { HOME: space.home, HISTFILE: '' },
        });
      const screen = () => lines(tmux('capture-pane', '-p').out).map((line) => line.trimEnd());
      tmux('new-session', '-d', '-x', '200', '-y', '50', start);
      onTestFinished(() => tmux('kill-server'));
      tmux('send-keys', `${setup}; echo rea''dy`, 'Enter');
      await expect.poll(screen, { timeout: 30_000 }).toContain('ready');
      for (const [typed, completed] of TYPED) {
        tmux('send-keys', 'C-u', typed, 'Tab');
        await expect
          .poll(() => screen().findLast(Boolean).slice(-completed.length), { timeout: 30_000 })
          .toBe(completed);
      }
    },
  );
}
