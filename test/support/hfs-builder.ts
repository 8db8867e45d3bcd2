// HFS volumes made by hfsutils, and ways to find their parts so that a test can break them.

import { spawnSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

const padded = (bytes) => Buffer.concat([bytes], Math.ceil(bytes.length / 128) * 128);

function macBinary({ data = '', rsrc = '', type = 'TEXT' }) {
  const [header, forks] = [Buffer.alloc(128), [data, rsrc].map((fork) => Buffer.from(fork))];
  header.write('\x01x', 1);
  header.write(`${type}test`, 65);
  for (const [at, value] of [
    [83, forks[0].length],
    [87, forks[1].length],
    [91, 0x9800_0000],
    [95, 0x9900_0000],
  ])
    header.writeUInt32BE(value, at);
  header.set([129, 129], 122);
  let crc = 0;
  for (const byte of header.subarray(0, 124)) {
    crc ^= byte << 8;
    for (let bit = 0; bit < 8; bit++) crc = ((crc << 1) ^ (crc & 0x8000 ? 0x1021 : 0)) & 0xffff;
  }
  header.writeUInt16BE(crc, 124);
  return Buffer.concat([header, ...forks.map(padded)]);
}

/** A step is `{ folder }`, `{ path, data, rsrc, type }` or `{ remove }`, with names joined by colons. */
export function hfsVolume(steps, { name = 'Hard', size = 819_200 } = {}) {
  const home = mkdtempSync(join(tmpdir(), 'mfsutil-hfs-'));
  const quoted = (text) => `'${text.replaceAll("'", "'\\''")}'`;
  const script = steps.map((step, index) => {
    if (step.folder) return `hmkdir ${quoted(`:${step.folder}`)}`;
    if (step.remove) return `hdel ${quoted(`:${step.remove}`)}`;
    writeFileSync(join(home, `${index}.bin`), macBinary(step));
    return `hcopy -m ${index}.bin ${quoted(`:${step.path}`)}`;
  });
  try {
    writeFileSync(join(home, 'disk'), Buffer.alloc(size));
    const input = Buffer.from([`hformat -l ${quoted(name)} disk`, ...script, ''].join('\n'), 'latin1');
    const { status, stderr } = spawnSync('sh', ['-e'], {
      input,
      cwd: home,
      env: { ...process.env, HOME: home, TZ: 'UTC' },
    });
    if (status !== 0) throw new Error(`hfsutils failed: ${stderr}`);
    return readFileSync(join(home, 'disk'));
  } finally {
    rmSync(home, { recursive: true });
  }
}

/** The nodes in the first extent of the catalog, as views that a test can change. */
export function catalogNodes(volume) {
  const [blockSize, first, count] = [volume.readUInt32BE(1044), volume.readUInt16BE(1174), volume.readUInt16BE(1176)];
  const start = volume.readUInt16BE(1052) * 512 + first * blockSize;
  return Array.from({ length: (count * blockSize) / 512 }, (_, index) =>
    volume.subarray(start + 512 * index, start + 512 * (index + 1)),
  );
}

/** The leaves in order, each with its number and its records. */
export function catalogLeaves(volume) {
  const nodes = catalogNodes(volume);
  const leaves = [];
  for (let number = nodes[0].readUInt32BE(24); number !== 0; number = nodes[number].readUInt32BE(0)) {
    const node = nodes[number];
    const records = Array.from({ length: node.readUInt16BE(10) }, (_, index) => {
      const key = node.subarray(node.readUInt16BE(510 - 2 * index));
      const data = key.subarray((key[0] + 2) & ~1);
      return { key, data, name: key.toString('latin1', 7, 7 + key[6]), kind: [0, 'folder', 'file', 'thread'][data[0]] };
    });
    leaves.push({ number, node, records });
  }
  return leaves;
}

export const recordNamed = (volume, name) =>
  catalogLeaves(volume)
    .flatMap(({ records }) => records)
    .find((record) => record.name === name);
