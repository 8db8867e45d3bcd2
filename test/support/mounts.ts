import { mkdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished } from 'vitest';
import { lines, workspace } from './cli.js';
import { corpusJson, sha256 } from './corpus.js';

/** A workspace with a mount point, from which no mount or server survives the test, whatever its outcome. */
export function mountSpace(files) {
  const space = workspace(files);
  const mnt = space.path('my, mnt');
  mkdirSync(mnt);
  const servers = () => lines(space.exec('pgrep', ['-f', `mount .*${space.dir}`]).out);
  const isMounted = () => readFileSync('/proc/self/mounts', 'utf8').includes(space.dir);
  onTestFinished(() => {
    if (isMounted()) space.exec('fusermount3', ['-uz', mnt]);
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

/** A folder holds every file of a corpus HFS disk, with a sidecar. */
export function expectHfsTree(folder, disk) {
  const { files } = corpusJson('hfs/expected.json')[disk];
  const found = files.map(({ path, rsrcSize }) => {
    const names = path.map((name) => name.replaceAll('/', ':'));
    const read = (prefix) => readFileSync(join(folder, ...names.slice(0, -1), prefix + names.at(-1)));
    const sidecar = read('._');
    return { path, dataSha256: sha256(read('')), rsrcSha256: sha256(sidecar.subarray(sidecar.length - rsrcSize)) };
  });
  expect(files).toMatchObject(found);
}
