import { cpSync, mkdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished } from 'vitest';
import { DEMO, exitOf, lines, workspace } from '../support/cli.js';
import { corpusPath, EXPECTED, sha256 } from '../support/corpus.js';
import { ROOT, testWith } from '../support/needs.js';
import { noise, TestVolume, THREE_FILES } from '../support/volume-builder.js';

const WAIT = { timeout: 20_000 };

/** A workspace with a mount point, from which no mount or server survives the test, whatever its outcome. */
function mountSpace(files) {
  const space = workspace(files);
  const mnt = space.path('my, mnt');
  mkdirSync(mnt);
  const servers = () => lines(space.exec('pgrep', ['-f', `mount .*${space.dir}`]).out);
  const isMounted = () => readFileSync('/proc/self/mounts', 'utf8').includes(space.dir);
  onTestFinished(() => {
    space.exec('fusermount3', ['-uz', mnt]);
    for (const pid of servers()) space.exec('kill', ['-9', pid]);
  });
  return {
    ...space,
    mnt,
    servers,
    isMounted,
    inMount: (script, ...args) => space.sh(`cd 'my, mnt' && ${script}`, ...args),
  };
}

testWith(
  'fuse',
  'corpus',
  'getfattr',
  'pgrep',
)('a corpus disk serves the right bytes to ordinary tools', () => {
  const space = mountSpace();
  const { files, freeBlocks } = EXPECTED['mfs/system-2.0.dsk'];
  const hostName = ({ name }) => name.replace('/', ':');
  space.ok('mount', corpusPath('mfs/system-2.0.dsk'), space.mnt);

  expect(lines(space.inMount('ls -U').out)).toEqual(files.map(hostName));
  expect(lines(space.inMount('find . -type f -printf "%i %m %s %T@\\n"').out)).toEqual(
    files.map(
      ({ inode, dataSize, modified }) =>
        `${inode} 444 ${dataSize} ${Math.max(0, Date.parse(modified) / 1000)}.0000000000`,
    ),
  );
  expect(space.inMount('stat -c "%i %a %h" .').out).toBe(`2 555 ${files.length + 2}\n`);
  expect(lines(space.inMount('df -B1024 --output=size,avail,iavail .').out)[1].trim().split(/ +/)).toEqual([
    '391',
    `${freeBlocks}`,
    '96',
  ]);
  expect(space.json('df').find(({ mountedOn }) => mountedOn === space.mnt)).toMatchObject({
    mountedFrom: corpusPath('mfs/system-2.0.dsk'),
    files: 13,
    freeBlocks,
  });

  space.sh('cp -r "$1" copy', space.mnt);
  for (const file of files) {
    expect(sha256(space.read(`copy/${hostName(file)}`))).toBe(file.dataSha256);
    const attribute = (name) => space.inMount(`getfattr --only-values -n user.com.apple.${name} "$1"`, hostName(file));
    expect(attribute('FinderInfo').bytes.toString('hex')).toBe(file.finderInfo.padEnd(64, '0'));
    if (file.rsrcSize > 65_536 || file.rsrcSize === 0) expect(attribute('ResourceFork').status).toBe(1);
    else expect(sha256(attribute('ResourceFork').bytes)).toBe(file.rsrcSha256);
  }
  for (const write of ['touch new', 'echo >> Finder', 'rm Finder', 'mkdir d'])
    expect(space.inMount(write).err).toContain('Read-only file system');

  space.ok('unmount', space.mnt);
  expect([space.isMounted(), space.servers()]).toEqual([false, []]);
});

testWith(
  'fuse',
  'corpus',
  'pgrep',
)('eight readers at once get the right bytes, in folders and with sidecars', () => {
  const space = mountSpace();
  const files = EXPECTED['mfs/cw-graphics.dc42'].files;
  const pathOf = ({ folder, name }, prefix = '') => join(...folder, prefix + name.replaceAll('/', ':'));
  space.ok('mount', '--folders', '--sidecars', corpusPath('mfs/cw-graphics.dc42'), space.mnt);
  const script =
    'for n in 1 2 3 4 5 6 7 8; do (for f; do dd if="$f" iflag=direct bs=$((n * 1000)) status=none | sha256sum; done > ../sums$n) & done; wait';
  space.inMount(script, ...files.map((file) => pathOf(file)));
  for (let reader = 1; reader <= 8; reader++) {
    expect(lines(space.read(`sums${reader}`).toString())).toEqual(files.map(({ dataSha256 }) => `${dataSha256}  -`));
  }
  for (const file of files.filter(({ rsrcSize }) => rsrcSize > 0)) {
    expect(sha256(readFileSync(join(space.mnt, pathOf(file, '._'))).subarray(-file.rsrcSize))).toBe(file.rsrcSha256);
  }
});

testWith('fuse', 'pgrep')('damage is EIO, and odd names stay apart', () => {
  const odd = ['..', '._x', 'a\0', 'twin', 'twin', '\xaa'.repeat(255)].map((name, index) => ({
    name,
    data: noise(9, index),
  }));
  const space = mountSpace({ disk: new TestVolume([...THREE_FILES, ...odd]).link(2, 2).raw() });
  space.ok('mount', 'disk', space.mnt);
  expect(space.inMount('cat One').err).toContain('Input/output error');
  expect(space.inMount('cat two').bytes).toEqual(THREE_FILES[1].data);
  expect(
    lines(space.inMount('ls -UA').out)
      .slice(3)
      .map((name) => readFileSync(join(space.mnt, name))),
  ).toEqual(odd.map(({ data }) => data));
});

testWith('fuse', 'pgrep')('--foreground stays until Ctrl-C, and a server ends with its mount', async () => {
  const space = mountSpace({ disk: DEMO });
  const server = space.start('mount', '--foreground', 'disk', space.mnt);
  await expect.poll(space.isMounted, WAIT).toBe(true);
  expect(statSync(join(space.mnt, 'Read Me')).size).toBe(140);
  server.kill('SIGINT');
  expect([await exitOf(server), space.isMounted()]).toEqual([0, false]);

  space.ok('mount', 'disk', space.mnt);
  expect(space.run('mount', 'disk', space.mnt).err).toContain('already mounted');
  expect(space.inMount('mfsutil unmount "$PWD"').err).toContain('busy');
  space.exec('fusermount3', ['-u', space.mnt]);
  await expect.poll(space.servers, WAIT).toEqual([]);
});

testWith('fuse', 'pgrep')('a mount whose server was killed can be unmounted', async () => {
  const space = mountSpace({ disk: DEMO });
  space.ok('mount', 'disk', space.mnt);
  space.exec('kill', ['-9', ...space.servers()]);
  await expect.poll(space.servers, WAIT).toEqual([]);
  space.ok('unmount', space.mnt);
  expect(space.isMounted()).toBe(false);
});

testWith('linux')('without the binding, mount says what to install and the rest works', () => {
  const space = workspace({ disk: DEMO, text: 'text' });
  for (const folder of ['bin', 'dist']) cpSync(join(ROOT, folder), space.path(folder), { recursive: true });
  const run = (...args) => space.exec(process.execPath, ['bin/mfsutil.js', ...args], { env: { NODE_PATH: '' } });
  mkdirSync(space.path('mnt'));
  expect(run('mount', 'disk', 'bin').err).toContain('not empty');
  expect(run('mount', 'disk', 'mnt')).toMatchObject({
    status: 1,
    err: expect.stringMatching(/not installed.*fuse3.*fuse-native/),
  });
  expect(run('mount', 'text', 'bin').status).toBe(3);
  expect(run('unmount', 'bin').err).toContain('not an mfsutil mount');
  expect(run('ls', 'disk').status).toBe(0);
});
