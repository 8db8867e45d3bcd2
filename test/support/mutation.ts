import fc from 'fast-check';
import { checkImage, convertFile, convertImage, MfsError, mapImage, openImage, recoverImage } from '../../src/core.js';

/** The MfsError that `work` throws. Fails if it throws nothing, or anything else. */
export function errorOf(work) {
  const outcome = resultOrError(work);
  if (!(outcome instanceof MfsError)) throw new Error('expected an MfsError');
  return outcome;
}

export function resultOrError(work) {
  try {
    return work();
  } catch (error) {
    if (error instanceof MfsError) return error;
    throw error;
  }
}

/** Copies of `original` with a few bytes changed, mostly within the `[start, end]` ranges, and sometimes cut short. */
export function mutationsOf(original, ranges = []) {
  const offset = fc.oneof(
    ...[...ranges, [0, original.length]].map(([start, end]) => fc.noBias(fc.integer({ min: start, max: end - 1 }))),
  );
  const value = fc.oneof(fc.constantFrom(0, 1, 0x7f, 0x80, 0xff), fc.nat(255));
  const edits = fc.array(fc.tuple(offset, value, fc.constantFrom(1, 1, 2, 4)), { minLength: 1, maxLength: 8 });
  return fc.tuple(edits, fc.option(offset, { freq: 2 }), fc.nat(2)).map(([changes, cut, dice]) => {
    const copy = Buffer.from(original);
    for (const [at, byte, width] of changes) copy.fill(byte, at, Math.min(copy.length, at + width));
    return cut !== null && dice === 0 ? copy.subarray(0, cut) : copy;
  });
}

const MAX_RESULT = 300 * 1024 * 1024;

/** Does all that the library can with an image. Throws on an untyped error or an absurd allocation. */
export function exercise(bytes) {
  const bounded = (result) => {
    if (result.length > MAX_RESULT) throw new Error(`a result of ${result.length} bytes`);
  };
  resultOrError(() => checkImage(bytes));
  resultOrError(() => mapImage(bytes));
  resultOrError(() => recoverImage(bytes).map((fork) => bounded(fork.read())));
  resultOrError(() => bounded(convertImage(bytes, { format: 'dc42', salvage: true }).bytes));
  const image = resultOrError(() => openImage(bytes, { folders: true }));
  if (image instanceof MfsError) return;
  image.info();
  for (const { path, inode, kind } of image.list('/', { recursive: true })) {
    if (image.resolve(path).inode !== inode) throw new Error(`${path} leads elsewhere`);
    if (kind !== 'file') continue;
    resultOrError(() => image.readFork(path));
    resultOrError(() => image.extents(path));
    const file = image.readFile(path, () => {});
    bounded(file.data);
    convertFile(file, { resources: true });
  }
}

/** A copy with one bit changed. */
export const flipped = (bytes, at) => Buffer.from(bytes).fill(bytes[at] ^ 1, at, at + 1);
