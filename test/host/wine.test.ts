// The built command on Windows' own Node, under Wine. `.ci/install-wine` sets that up.

import { spawn, spawnSync } from 'node:child_process';
import { mkdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, expect, onTestFinished } from 'vitest';
import { stuffIt } from '../support/archive-builders.js';
import { BIN, DEMO, lines, workspace } from '../support/cli.js';
import { hfsVolume } from '../support/hfs-builder.js';
import { has, ROOT, testWith, WINE } from '../support/needs.js';
import { TestVolume } from '../support/volume-builder.js';

const NODE = join(WINE, 'node.exe');
const ENV = { WINEPREFIX: join(WINE, 'prefix'), WINEDEBUG: '-all', WINEDLLOVERRIDES: 'mscoree=;mshtml=' };

/** Wine shows the whole Unix tree as Z:. */
const onZ = (path) => `Z:${path.replaceAll('/', '\\')}`;

/** A workspace that is also the drive W: and the share \\nas\box. */
function windowsSpace(files) {
  const space = workspace(files);
  const devices = join(ENV.WINEPREFIX, 'dosdevices');
  mkdirSync(join(devices, 'unc/nas'), { recursive: true });
  for (const link of ['w:', 'unc/nas/box'].map((name) => join(devices, name))) {
    rmSync(link, { force: true });
    symlinkSync(space.home, link);
    onTestFinished(() => rmSync(link));
  }
  const options = { cwd: space.dir, env: { ...space.env, ...ENV }, stdio: 'ignore', timeout: 150_000 };
  /** Runs each command line, and gives its result. */
  const onWindows = (...commands) => {
    const job = join(space.home, 'job.json');
    writeFileSync(job, JSON.stringify(commands));
    const args = [NODE, onZ(join(ROOT, 'test/support/wine-driver.cjs')), onZ(BIN), onZ(job)];
    expect(spawnSync('wine', args, options).status).toBe(0);
    return JSON.parse(readFileSync(job, 'utf8'));
  };
  /** Each case is a command line that succeeds, and its whole output or a pattern for it. */
  const expectOutputs = (cases) => {
    for (const [index, result] of onWindows(...cases.map(([args]) => args)).entries()) {
      const [args, output] = cases[index];
      const out = output instanceof RegExp ? expect.stringMatching(output) : output;
      const err = args[0] === 'check' ? expect.stringMatching(/^(Checked 2 volumes: 2 sound.*\n)?$/) : '';
      expect.soft(result, args.join(' ')).toMatchObject({ status: 0, out, err });
    }
  };
  return { ...space, options, onWindows, expectOutputs };
}

afterAll(() => {
  if (has('wine')) spawnSync('wineserver', ['--kill'], { env: { ...process.env, ...ENV } });
});

testWith('wine')('drives, shares and both separators lead into an image, and paths print natively', () => {
  const space = windowsSpace({ 'Dir/x.dsk': DEMO });
  const [listing, text] = [space.ok('ls', 'Dir/x.dsk'), space.ok('cat', '--text', 'Dir/x.dsk/Café menu')];
  space.expectOutputs([
    [['ls', 'W:/work/Dir/x.dsk'], listing],
    [['ls', '\\\\nas\\box\\work\\Dir\\x.dsk'], listing],
    [['ls', 'Dir\\x.dsk\\R*'], 'Read Me\n'],
    [['cat', '--text', 'Dir\\x.dsk\\Café menu'], text],
    [['stat', '--folders', '--json', 'Dir\\x.dsk', 'Pictures\\Sphere'], /"path": "\/Pictures\/Sphere"/],
    [['realpath', 'w:/WORK/dir/X.DSK/read me'], 'W:\\work\\Dir\\x.dsk\\Read Me\n'],
    [['realpath', '//nas/box/work/Dir/../new'], '\\\\nas\\box\\work\\new\n'],
    [['getcwd'], 'W:\\work\n'],
    [['getcwd', '--folders', 'Dir\\x.dsk\\Pictures'], 'W:\\work\\Dir\\x.dsk\\Pictures\n'],
    [['df', 'Dir\\x.dsk'], /W:\\work\\Dir\\x\.dsk\n/],
  ]);
});

testWith('wine')('a disk goes out and comes back, with wildcards, and can be changed', () => {
  const space = windowsSpace({ 'x.dsk': DEMO, 'note.txt': 'one\r\ntwo\r\n' });
  space.expectOutputs([
    [['info', 'x.dsk'], space.ok('info', 'x.dsk')],
    [['tree', 'x.dsk'], space.ok('tree', 'x.dsk')],
    [['extract', 'x.dsk'], 'Extracted 7 files to Demo\n'],
    [['export', 'x.dsk', '-o', 'W:\\work\\site'], /Open W:\\work\\site\\index\.html/],
    [['create', 'new.dc42', 'Demo/*'], ''],
    [['add', '--text', 'new.dc42', '*.txt'], ''],
    [['mv', 'new.dc42', 'note.txt', 'Note'], ''],
    [['rm', 'new.dc42\\Sphere'], ''],
    [['recover', 'new.dc42', '-o', 'found'], /1 complete/],
    [['convert', '--to', 'dc42', 'new.dc42', 'new.dsk'], ''],
    [['check', '*.dsk'], /^new\.dsk: ok.*\nx\.dsk: ok/s],
  ]);
  expect(space.ok('cat', 'new.dsk', 'Note')).toBe('one\rtwo\r');
  expect(lines(space.ok('ls', 'new.dsk')).sort()).toEqual(
    lines(space.ok('ls', 'x.dsk').replace('Sphere', 'Note')).sort(),
  );
  const [fork, several] = space.onWindows(['cat', '--rsrc', 'new.dsk', 'Greeter'], ['convert', '-f', '*.dsk', 'out']);
  expect(fork.hex).toBe(space.run('cat', '--rsrc', 'x.dsk', 'Greeter').bytes.toString('hex'));
  expect(several).toMatchObject({ status: 2, err: expect.stringContaining('matches 2 files') });
});

testWith('wine', 'hformat')('folders of images, HFS, nested paths and the names of devices', () => {
  const space = windowsSpace({
    'box/é/a.dsk': DEMO,
    'box/odd.dsk': new TestVolume(['CONIN$', 'conout$', 'NUL', 'a\\b'].map((name) => ({ name, data: name }))).raw(),
    'hard.img': hfsVolume([{ folder: 'Old' }, { path: 'Old:a.sit', data: stuffIt([{ name: 'Disk', data: DEMO }]) }]),
  });
  const nested = 'hard.img\\Old\\a.sit\\Disk';
  space.expectOutputs([
    [['check', 'box\\'], /^box\\odd\.dsk: ok.*\nbox\\é\\a\.dsk: ok/s],
    [['catalog', '--hash', '--format', 'csv', 'box'], /box\\é\\a\.dsk.*Sphere/],
    [['extract', '--each', '--jobs', '2', 'box\\é', 'box\\*.dsk', '-o', 'all'], /./],
    [['ls', '-R', 'hard.img'], space.ok('ls', '-R', 'hard.img')],
    [['cat', '--text', `${nested}\\Read Me`], space.ok('cat', '--text', 'box/é/a.dsk/Read Me')],
    [['check', nested, 'box\\é'], /Disk: ok/],
    [['cat', 'box\\odd.dsk', 'a\\b'], 'a\\b'],
    [['extract', '--format', 'data', 'box\\odd.dsk', '-o', 'odd'], 'Extracted 4 files to odd\n'],
  ]);
  expect(space.list('all').filter((path) => /\/(Sphere|%4EUL)$/.test(path)).length).toBe(2);
  expect(space.list('odd')).toEqual(['%43ONIN$', '%4EUL', '%63onout$', 'a%5Cb']);
});

testWith('wine', 'script')('output reaches a file that cannot be examined, and a console as Unicode', () => {
  const space = windowsSpace({ 'x.dsk': DEMO });
  const command = `wine '${NODE}' '${onZ(BIN)}'`;
  // Wine hands on a Unix file as a handle that takes writes, and fails fstat.
  const redirected = space.exec('sh', ['-c', `${command} ls -l x.dsk >out 2>&1`], { env: ENV });
  expect([redirected.status, space.read('out').toString()]).toEqual([0, space.ok('ls', '-l', 'x.dsk')]);
  expect(space.terminal(`stty rows 30; ${command} cat x.dsk 'Café menu'`, ENV).out).toContain('Café crème — 2 francs');
});

testWith('wine')('mount serves names that Windows allows, and prints the line that mounts them', async () => {
  const space = windowsSpace({ 'x.dsk': DEMO });
  const server = spawn('wine', [NODE, onZ(BIN), 'mount', 'x.dsk', 'M:'], { ...space.options, stdio: 'pipe' });
  onTestFinished(() => void server.kill('SIGKILL'));
  const line = await new Promise((resolve) => server.stdout.once('data', resolve));
  const [, port, root] = /^net use M: \\\\127\.0\.0\.1@(\d+)\\(\S+) /.exec(line);
  const reply = await fetch(`http://127.0.0.1:${port}/${root}/${encodeURIComponent('Notes 1%2F84')}`);
  expect(Buffer.from(await reply.arrayBuffer())).toEqual(space.run('cat', 'x.dsk', 'Notes 1/84').bytes);
});
