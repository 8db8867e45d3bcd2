import { Zip, ZipDeflate, type ZipInputFile, ZipPassThrough } from 'fflate';
import { NO_BYTES } from '../../base/bytes.js';
import { clipTo1970 } from '../../mac/dates.js';

const EXTENDED_TIMESTAMP = 0x5455;
const HAS_MODIFIED_TIME = 1;
const FIRST_ZIP_YEAR = 1980;
/** What is written goes into a Blob this often, which the browser may keep on disk. */
const MOST_HELD_BYTES = 16 * 1024 * 1024;

/** A zip's own date is a wall clock's, as a Mac's is. The extra field has the instant that `extract` would set. */
function datesOf(modified: Date): Pick<ZipInputFile, 'mtime' | 'extra'> {
  const wallClock = new Date(modified.toISOString().slice(0, -1));
  const field = new DataView(new ArrayBuffer(5));
  field.setUint8(0, HAS_MODIFIED_TIME);
  field.setUint32(1, clipTo1970(modified).getTime() / 1000, true);
  return {
    mtime: wallClock.getFullYear() < FIRST_ZIP_YEAR ? new Date(FIRST_ZIP_YEAR, 0, 1) : wallClock,
    extra: { [EXTENDED_TIMESTAMP]: new Uint8Array(field.buffer) },
  };
}

export function blobOf(parts: readonly (Uint8Array | Blob)[], type = 'application/octet-stream'): Blob {
  // No array here is on shared memory, which is all that the types of `Blob` rule out.
  return new Blob(parts as BlobPart[], { type });
}

export class ZipWriter {
  readonly #blobs: Blob[] = [];
  #held: Uint8Array[] = [];
  #heldBytes = 0;
  readonly #zip = new Zip((error, chunk) => {
    if (error) throw error;
    this.#held.push(chunk);
    this.#heldBytes += chunk.length;
    if (this.#heldBytes < MOST_HELD_BYTES) return;
    this.#blobs.push(blobOf(this.#held));
    [this.#held, this.#heldBytes] = [[], 0];
  });

  addFile(path: readonly string[], pieces: readonly Uint8Array[], modified: Date): void {
    this.#add(new ZipDeflate(path.join('/'), { level: 1 }), pieces, modified);
  }

  addFolder(path: readonly string[], modified: Date): void {
    this.#add(new ZipPassThrough(`${path.join('/')}/`), [], modified);
  }

  finish(): Blob {
    this.#zip.end();
    return blobOf([...this.#blobs, ...this.#held], 'application/zip');
  }

  #add(entry: ZipDeflate | ZipPassThrough, pieces: readonly Uint8Array[], modified: Date): void {
    this.#zip.add(Object.assign(entry, datesOf(modified)));
    for (const piece of pieces) if (piece.length > 0) entry.push(piece);
    entry.push(NO_BYTES, true);
  }
}
