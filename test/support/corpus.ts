import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { CORPUS, has, testWith } from './needs.js';

export const EXPECTED = has('corpus') ? JSON.parse(readFileSync(join(CORPUS, 'expected.json'), 'utf8')) : {};

export const corpusPath = (name) => join(CORPUS, name);
export const corpusBytes = (name) => readFileSync(corpusPath(name));
export const corpusJson = (name) => JSON.parse(readFileSync(corpusPath(name), 'utf8'));
export const sha256 = (bytes) => createHash('sha256').update(bytes).digest('hex');

/** The data fork of a MacBinary file. */
export function macBinaryData(name) {
  const wrapped = corpusBytes(name);
  return wrapped.subarray(128, 128 + wrapped.readUInt32BE(83));
}

/** The files of a volume, in the form that an `expected.json` gives them. */
export function filesIn(volume) {
  const found = volume.list('/', { recursive: true }).filter(({ kind }) => kind === 'file');
  return found.map(({ path, type, creator, dataSize, rsrcSize }) => {
    const { data, rsrc } = volume.readFile(path);
    const names = path
      .split('/')
      .slice(1)
      .map((part) => part.replaceAll(':', '/'));
    return { path: names, type, creator, dataSize, rsrcSize, dataSha256: sha256(data), rsrcSha256: sha256(rsrc) };
  });
}

/** One test for each corpus file whose name matches. With no corpus, one that skips or fails. */
export function testEachDisk(pattern, title, body, ...needs) {
  const names = Object.keys(EXPECTED).filter((name) => pattern.test(name));
  if (has('corpus') && names.length === 0) throw new Error(`nothing in the corpus matches ${pattern}`);
  for (const name of names.length > 0 ? names : ['corpus']) {
    testWith('corpus', ...needs)(`${name}: ${title}`, () => body(name, EXPECTED[name]));
  }
}
