import { expect } from 'vitest';
import { buildImage, openImage } from '../../src/core.js';
import { workspace } from '../support/cli.js';
import { corpusBytes, corpusPath, sha256, testEachDisk } from '../support/corpus.js';

testEachDisk(/^mfs\//, 'extract then create gives the same files, and check finds nothing', (name, { files }) => {
  const space = workspace();
  const { sectors, containers } = space.json('info', corpusPath(name));
  space.ok('extract', '-o', 'out', corpusPath(name));
  space.sh(
    'mfsutil create new --size "$1" --to "$2" out/*',
    `${sectors / 2}K`,
    containers[0] === 'raw' ? 'raw' : 'dc42',
  );
  const image = openImage(space.read('new'));
  expect(image.list()).toHaveLength(files.length);
  for (const { inode: _inode, folder: _folder, ...file } of files) {
    const [dataSha256, rsrcSha256] = ['data', 'rsrc'].map((fork) => sha256(image.readFork(file.name, fork)));
    expect({ ...image.stat(file.name), dataSha256, rsrcSha256 }).toMatchObject(file);
  }
  expect(space.json('check', 'new')).toEqual({ ok: true, findings: [] });
});

testEachDisk(/system-2|additions/, "a blank volume's header equals its format-time backup", (name) => {
  const real = corpusBytes(name);
  const backup = real.subarray(-1024);
  const date = new Date(Date.UTC(1904, 0) + 1000 * backup.readUInt32BE(2));
  const blank = Buffer.from(
    buildImage({ size: real.length, date, name: backup.toString('latin1', 37, 37 + backup[36]) }),
  );
  expect(blank.subarray(1024, 2048).toString('hex')).toBe(backup.toString('hex'));
});
