// The browser's files as images, read by range.

import { asOnePiece, NO_BYTES } from '../../base/bytes.js';
import { MfsError } from '../../base/errors.js';
import { lazy } from '../../base/lazy.js';
import type { ByteSource } from '../../base/source.js';
import { imageFileOf } from '../../disk/disk-format.js';
import { fitsRole, ownerOfSidecar, resourceForkBeside } from '../../mac/wrappers/sidecars.js';
import type { DroppedFile } from '../protocol.js';
import { pathBeside, type Source } from '../shelf.js';

/** Each read is a round trip to the browser, so small ones are served from blocks. */
const BLOCK_SIZE = 256 * 1024;
const MOST_BLOCKS = 128;

function readRange(file: File, start: number, end: number): Uint8Array {
  try {
    return new Uint8Array(new FileReaderSync().readAsArrayBuffer(file.slice(start, end)));
  } catch {
    throw new MfsError('EHOST', 'the browser cannot read it', { hint: 'if it has changed or moved, open it again' });
  }
}

/** `blocks` is shared by all files, with the one used last at its end. */
function rangeSource({ file, path }: DroppedFile, blocks: Map<string, Uint8Array>): ByteSource {
  const blockAt = (start: number): Uint8Array => {
    const key = `${start} ${path}`;
    const block = blocks.get(key) ?? readRange(file, start, start + BLOCK_SIZE);
    blocks.delete(key);
    blocks.set(key, block);
    if (blocks.size > MOST_BLOCKS) blocks.delete(blocks.keys().next().value as string);
    return block;
  };
  const read = (offset: number, length: number): Uint8Array => {
    const end = Math.min(file.size, offset + length);
    if (end <= offset) return NO_BYTES;
    if (end - offset > BLOCK_SIZE) return readRange(file, offset, end);
    const parts: Uint8Array[] = [];
    for (let start = offset - (offset % BLOCK_SIZE); start < end; start += BLOCK_SIZE) {
      parts.push(blockAt(start).subarray(Math.max(0, offset - start), end - start));
    }
    return asOnePiece(parts);
  };
  return { size: file.size, read };
}

/** Files that were dropped together are each other's neighbours. A sidecar is part of its file, and is left out. */
export function sourcesOf(dropped: readonly DroppedFile[]): Source[] {
  const blocks = new Map<string, Uint8Array>();
  const byPath = new Map(dropped.map((each) => [each.path, rangeSource(each, blocks)]));
  const isSidecar = (path: string): boolean => {
    const role = ownerOfSidecar(path.split('/'));
    return role !== undefined && byPath.has(role.owner.join('/')) && fitsRole(role, () => byPath.get(path));
  };
  return dropped
    .filter(({ path }) => !isSidecar(path))
    .map(({ file: { name, lastModified }, path, doubts = [] }) => {
      const neighbour = (other: string): ByteSource | undefined => byPath.get(pathBeside(path, other));
      const rsrc = lazy(() => resourceForkBeside(name, neighbour, path.split('/').slice(0, -1)));
      const file = imageFileOf(byPath.get(path) as ByteSource, { name, neighbour, rsrc, doubts: () => doubts });
      return { file, name, path, modified: new Date(lastModified) };
    });
}
