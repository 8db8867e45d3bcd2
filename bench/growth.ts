// Inputs that invite work in proportion to the square of their size. Each is timed against a tenth of itself.

import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { joined } from '../src/base/source.js';
import { buildImage, buildResourceFork, type MacFile, newFile } from '../src/core.js';
import { streamBinHex } from '../src/mac/wrappers/binhex.js';
import { zipOf } from './data.js';
import { at, type Command, compareTimes, formatHfs, mfsutil, report } from './measure.js';

const TARGET = 12;
const ROUNDS = 3;
const OUTPUT = at('grown');
const TEXT = Buffer.from('text');
const GIF = Buffer.from('GIF89a\x01\0\x01\0\0\0\0;', 'latin1');

function saved(name: string, bytes: Uint8Array): string {
  writeFileSync(at(name), bytes);
  return at(name);
}

function zipOfNames(count: number, nameOf: (index: number) => string, content: Uint8Array = TEXT): string {
  return saved(`${count}.zip`, zipOf([content], count, { nameOf }));
}

function diskWith(file: MacFile, count: number): string {
  return saved(`${count}.dsk`, buildImage({ size: 4 * 2 ** 20, files: [file] }));
}

function exiting(status: number, command: Command): Command {
  return ['sh', '-c', `"$@" 2>/dev/null; test $? = ${status}`, 'sh', ...command];
}

function onTerminal(command: Command): Command {
  return ['script', '-qec', `stty cols 200; ${command.map((word) => `'${word}'`).join(' ')}`, '/dev/null'];
}

/** One word, with the bits of `index` as its capitals. */
function inSomeCase(index: number): string {
  return [...'abcdefghijklmnop'].map((letter, bit) => (index & (1 << bit) ? letter.toUpperCase() : letter)).join('');
}

/** Word 1, with all its text in the page header. Each table of formats is one page with one entry. */
function wordHeader(text: string): Uint8Array {
  const [textEnd, page] = [128 + text.length, 1 + Math.ceil(text.length / 128)];
  const bytes = Buffer.alloc(128 * (page + 2));
  bytes.write('\xfe\x32\0\0\xab\0', 'latin1');
  bytes.writeUInt32BE(textEnd, 14);
  for (let field = 0; field < 6; field++) bytes.writeUInt16BE(page + Math.min(field + 1, 2), 18 + 2 * field);
  bytes.write(text, 128);
  for (const [index, formatPlace] of [0xffff, 6].entries()) {
    const table = bytes.subarray(128 * (page + index));
    table.writeUInt32BE(textEnd, 4);
    table.writeUInt16BE(formatPlace, 8);
    table.set([17, ...Array(16).fill(0), 0x60], 10);
    table[127] = 1;
  }
  return bytes;
}

/** The offsets of a resource map allow about 5,000 resources. */
function bundles(count: number): Uint8Array {
  const data = new Uint8Array(8);
  return buildResourceFork(Array.from({ length: count }, (_, id) => ({ type: 'BNDL', id, attributes: 0, data })));
}

/** An empty HFS volume whose extents tree lists `count` runs of bad blocks. The tree has leaves and no index. */
function withBadBlocks(count: number): string {
  const [path, runsPerRecord, recordsPerNode, firstBlock] = [at(`${count}.hfs`), 3, 20, 2000];
  formatHfs(path, 65_000 * 512);
  const volume = readFileSync(path);
  const [bitmap, tree] = [14, 28].map((field) => volume.subarray(512 * volume.readUInt16BE(1024 + field))) as [
    Buffer,
    Buffer,
  ];
  const nodeCount = count / runsPerRecord / recordsPerNode;
  for (let run = 0; run < count; run++) {
    const [record, block] = [Math.floor(run / runsPerRecord), firstBlock + 2 * run];
    const [number, slot] = [1 + Math.floor(record / recordsPerNode), record % recordsPerNode];
    const [node, start] = [tree.subarray(512 * number), 14 + 20 * slot];
    node.writeUInt32BE(number < nodeCount ? number + 1 : 0);
    node.set([0xff, 1, 0, recordsPerNode], 8);
    node.set([7, 0, 0, 0, 0, 5], start);
    node.writeUInt16BE(record * runsPerRecord, start + 6);
    node.writeUInt32BE(block * 2 ** 16 + 1, start + 8 + 4 * (run % runsPerRecord));
    node.writeUInt32BE((start + 20) * 2 ** 16 + start, 508 - 2 * slot);
    (bitmap[block >> 3] as number) |= 0x80 >> (block & 7);
  }
  tree.writeUInt32BE(count / runsPerRecord, 14 + 6);
  tree.writeUInt32BE(1, 14 + 10);
  return saved(`${count}.hfs`, volume);
}

function measure(label: string, count: number, commandFor: (count: number) => Command): void {
  const reset = (): void => rmSync(OUTPUT, { recursive: true, force: true });
  const figures = compareTimes(commandFor(count), commandFor(count / 10), ROUNDS, reset);
  report(`${label.replace('N', count.toLocaleString('en'))} / a tenth`, figures, TARGET);
}

export function measureGrowth(): void {
  const extract = (...args: string[]): Command => mfsutil('extract', '--format', 'data', '-o', OUTPUT, ...args);
  const convert = (image: string): Command => mfsutil('export', '-o', OUTPUT, image);
  const lineEnds = (count: number): string => `a${'\r'.repeat(count)}b\r`;
  measure('ls -l of N files on a terminal', 20_000, (count) =>
    onTerminal(mfsutil('ls', '-l', zipOfNames(count, String))),
  );
  measure('extract of N members with bad CRCs', 60_000, (count) =>
    exiting(4, extract(saved(`${count}.zip`, zipOf([TEXT], count, { nameOf: String, crc: 1 })))),
  );
  measure('export of N .gif files', 5000, (count) => convert(zipOfNames(count, (index) => `${index}.gif`, GIF)));
  measure('extract of N names that differ in case', 10_000, (count) => extract(zipOfNames(count, inSomeCase)));
  measure('extract of N names that share 251 characters', 10_000, (count) =>
    extract(zipOfNames(count, (index) => 'a'.repeat(251) + index)),
  );
  measure('extract --each of a name of N characters', 65_000, (length) => {
    const nameOf = (): string => `${'a'.repeat(length)}.dsk`;
    return extract('--each', saved(`${length}.zip`, zipOf([buildImage({})], 1, { nameOf })));
  });
  measure('export of N BNDL resources', 5000, (count) =>
    convert(diskWith(newFile({ name: 'Bundles', type: 'APPL', rsrc: bundles(count) }), count)),
  );
  measure('export of N line ends in Word 1', 150_000, (count) =>
    convert(
      diskWith(newFile({ name: 'Ends', type: 'WDBN', creator: 'WORD', data: wordHeader(lineEnds(count)) }), count),
    ),
  );
  measure('create --text of N line ends', 150_000, (count) =>
    mfsutil('create', '--text', OUTPUT, saved(`${count}.txt`, Buffer.from(lineEnds(count)))),
  );
  measure('check of N runs of bad blocks', 30_000, (count) =>
    exiting(4, mfsutil('check', '--filesystem', 'hfs', withBadBlocks(count))),
  );
  measure('ls of N bytes of dashes in BinHex', 1_000_000, (size) => {
    const start = joined(streamBinHex(newFile({ name: 'Dashes', data: buildImage({}) }))).subarray(0, 100);
    return exiting(4, mfsutil('ls', saved(`${size}.hqx`, Buffer.concat([start, Buffer.alloc(size, '--- ')]))));
  });
}
