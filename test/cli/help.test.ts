import { mkdirSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { loadCommands } from '../../src/cli/command-table.js';
import { DEMO, lines, workspace } from '../support/cli.js';
import { ROOT, testWith } from '../support/needs.js';

const COMMANDS = [...(await loadCommands())];

test('top-level help has every command, the everyday ones first', () => {
  const space = workspace();
  const help = space.ok('--help');
  expect(help).toMatch(/Everyday:\n {2}ls /);
  expect(COMMANDS.filter(([name]) => !help.includes(`\n  ${name} `))).toEqual([]);
  expect(space.ok('--version').trim()).toBe(JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8')).version);
  expect(space.run().status).toBe(2);
});

test.each(COMMANDS)('the help of %s has examples that work', (name, { examples }) => {
  const space = workspace({ 'disk.dsk': DEMO, 'captures/a.dsk': DEMO, 'notes.txt': 'notes\n' });
  symlinkSync('disk.dsk', space.path('link-to-disk'));
  mkdirSync(space.path('mnt'));
  expect(space.ok(name, '--help')).toContain(examples.join('\n  '));
  // The FUSE tests cover mounting.
  for (const example of name.endsWith('mount') ? [] : examples) {
    space.write('disk.dsk', DEMO);
    expect(space.sh(example), example).toMatchObject({ status: 0, err: '' });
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
