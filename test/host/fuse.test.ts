import { cpSync, mkdirSync, readFileSync, statSync, symlinkSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { expect } from 'vitest';
import { stuffIt } from '../support/archive-builders.js';
import { DEMO, exitOf, lines, workspace } from '../support/cli.js';
import { corpusPath, EXPECTED, sha256 } from '../support/corpus.js';
import { expectHfsTree, mountSpace } from '../support/mounts.js';
import { ROOT, testWith } from '../support/needs.js';
import { noise, TestVolume, THREE_FILES } from '../support/volume-builder.js';

const WAIT = { timeout: 20_000 };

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
  const odd = ['..', '._x', 'a\0', 'twin', 'twin', '.mfsutil-server', '\xaa'.repeat(255)].map((name, index) => ({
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

testWith(
  'fuse',
  'corpus',
  'pgrep',
)('an HFS volume mounts, with its folders and both forks', () => {
  const space = mountSpace();
  space.ok('mount', '--sidecars', corpusPath('hfs/diskworld.dc42'), space.mnt);
  expectHfsTree(space.mnt, 'diskworld.dc42');
  expect(space.json('df').find(({ mountedOn }) => mountedOn === space.mnt).filesystem).toBe('HFS');
});

testWith('fuse', 'pgrep')('an archive mounts, and so does an image inside it', () => {
  const items = [
    { name: 'Folder', items: [{ name: 'Note', data: noise(5000) }] },
    { name: 'Disk', data: DEMO },
  ];
  const space = mountSpace({ 'a.sit': stuffIt(items) });
  space.ok('mount', '--archive', 'a.sit', space.mnt);
  expect(space.inMount('cat Folder/Note').bytes).toEqual(noise(5000));
  space.ok('unmount', space.mnt);
  space.ok('mount', 'a.sit/Disk', space.mnt);
  expect(space.inMount('cat "Read Me"').bytes).toEqual(space.run('cat', 'a.sit/Disk/Read Me').bytes);
});

/** Prints what each call answers for buffers of no size, too small by any amount, and just large enough. */
const SMALL_BUFFERS = `
import ctypes, errno, json
libc = ctypes.CDLL(None, use_errno=True)
def answers(call, *args):
    def ask(size):
        result = call(*args, ctypes.create_string_buffer(size), ctypes.c_size_t(size))
        return result if result >= 0 else errno.errorcode[ctypes.get_errno()]
    size = ask(0)
    return [size, sorted({ask(small) for small in range(1, size)}), ask(size)]
print(json.dumps([
    answers(libc.listxattr, b'Greeter'),
    answers(libc.getxattr, b'Greeter', b'user.com.apple.FinderInfo'),
    answers(libc.getxattr, b'Greeter', b'user.com.apple.ResourceFork'),
    libc.readlink(b'.mfsutil-server', ctypes.create_string_buffer(1), ctypes.c_size_t(1)),
]))`;

testWith(
  'fuse',
  'pgrep',
  'python3',
)('a buffer that is too small is ERANGE, and the mount lives on', () => {
  const space = mountSpace({ disk: DEMO });
  space.ok('mount', 'disk', space.mnt);
  const names = 'user.com.apple.FinderInfo\0user.com.apple.ResourceFork\0';
  expect(JSON.parse(space.inMount('python3 -c "$1"', SMALL_BUFFERS).out)).toEqual([
    ...[names.length, 32, 748].map((size) => [size, ['ERANGE'], size]),
    1,
  ]);
  expect(space.inMount('dd if="Read Me" iflag=direct bs=1 status=none').bytes.length).toBe(140);
});

testWith('fuse', 'pgrep')('paths too long for the binding are shortened or refused, never cut', () => {
  const deep = Array(5).fill(','.repeat(220)).join('/');
  const space = mountSpace({ [`${deep}/disk`]: DEMO });
  space.ok('mount', `${deep}/disk`, space.mnt);
  expect(space.json('df').find(({ mountedOn }) => mountedOn === space.mnt).mountedFrom).toMatch(/^….*,\/disk$/);
  mkdirSync(space.path(`${deep}/mnt`));
  expect(space.run('mount', `${deep}/disk`, `${deep}/mnt`).err).toContain('name too long');
});

/** A copy of the command with no packages near it, and a home and global folder of its own. */
function installedAlone(space) {
  for (const folder of ['bin', 'dist']) cpSync(join(ROOT, folder), space.path(`app/${folder}`), { recursive: true });
  const env = { NODE_PATH: '', HOME: space.path('home'), npm_config_prefix: space.path('global') };
  return (...args) => space.exec(process.execPath, ['app/bin/mfsutil.js', ...args], { env });
}

testWith('linux')('without the binding, mount says what to install and the rest works', () => {
  const space = workspace({ disk: DEMO, text: 'text' });
  const run = installedAlone(space);
  mkdirSync(space.path('mnt'));
  expect(run('mount', 'disk', 'app').err).toContain('not empty');
  expect(run('mount', 'disk', 'mnt')).toMatchObject({
    status: 1,
    err: expect.stringMatching(/not installed.*fuse3.*npm install.*fuse-native.*mfsutil serve/),
  });
  expect(run('mount', 'text', 'app').status).toBe(3);
  expect(run('unmount', 'app').err).toContain('not an mfsutil mount');
  expect(run('ls', 'disk').status).toBe(0);

  space.write('app/node_modules/fuse-native/index.js', 'throw new Error("for another processor")');
  expect(run('mount', 'disk', 'mnt').err).toMatch(/does not load here.*mfsutil serve/);
});

for (const folder of ['app', 'home', 'global/lib']) {
  testWith('fuse', 'pgrep')(`the binding is found in ${folder}/node_modules`, () => {
    const space = mountSpace({ disk: DEMO });
    mkdirSync(space.path(`${folder}/node_modules`), { recursive: true });
    const binding = dirname(createRequire(import.meta.url).resolve('fuse-native'));
    symlinkSync(binding, space.path(`${folder}/node_modules/fuse-native`));
    expect(installedAlone(space)('mount', 'disk', space.mnt)).toMatchObject({ status: 0, err: '' });
    expect(statSync(join(space.mnt, 'Read Me')).size).toBe(140);
  });
}
