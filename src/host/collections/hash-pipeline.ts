// Hashes the forks of one image on a second thread while the first reads and parses the next.
//
// Images are read into slots of shared memory, so handing over a fork is just its offset and length. Either thread
// may take a slot that is ready, so the results never depend on the second one starting, or on there being two cores.

import * as crypto from 'node:crypto';
import * as os from 'node:os';
import * as threads from 'node:worker_threads';

/** How many images may be under way at once. */
export const HASH_SLOTS = 12;

/** Holds any floppy. */
const SLOT_SIZE = 2 * 1024 * 1024;
const MAX_PARTS = 512;
const HEX_SIZE = 64;
/** Starting a thread costs more than hashing a handful of images, and waking it as much as hashing a fork. */
const IMAGES_BEFORE_THREAD = 8;
const IMAGES_PER_WAKING = 4;

// A slot's table is its state, then for each fork its count of parts and each part's offset and length, then a zero.
const STATE = 0;
const [IDLE, READY, TAKEN] = [0, 1, 2];

const THREAD_SOURCE = `
const sha256 = (${hashParts.toString()}).bind(undefined, require('node:crypto'));
const slots = require('node:worker_threads').workerData;
for (;;) {
  for (const { bytes, table, digests } of slots) {
    Atomics.wait(table, ${STATE}, ${IDLE});
    if (Atomics.compareExchange(table, ${STATE}, ${READY}, ${TAKEN}) !== ${READY}) continue;
    const text = Buffer.from(digests.buffer);
    for (let at = ${STATE} + 1, fork = 0; table[at] > 0; fork++) {
      const parts = [];
      for (let count = table[at++]; count > 0; count--, at += 2) parts.push(bytes.subarray(table[at], table[at] + table[at + 1]));
      text.write(sha256(parts), fork * ${HEX_SIZE});
    }
    Atomics.store(table, ${STATE}, ${IDLE});
    Atomics.notify(table, ${STATE});
  }
}`;

/** The second thread runs this function's source, so it uses nothing but its arguments. */
function hashParts({ hash, createHash }: typeof crypto, parts: readonly Uint8Array[]): string {
  // The one-shot form is much quicker on small forks, and came with Node 20.12.
  if (hash && parts[0] && parts.length === 1) return hash('sha256', parts[0]);
  return parts.reduce((state, part) => state.update(part), createHash('sha256')).digest('hex');
}

export function sha256(parts: readonly Uint8Array[]): string {
  return hashParts(crypto, parts);
}

export class HashSlot {
  /** Where to read the image. */
  readonly bytes: Uint8Array = new Uint8Array(new SharedArrayBuffer(SLOT_SIZE));
  readonly table: Int32Array = new Int32Array(new SharedArrayBuffer(4 * (2 + 3 * MAX_PARTS)));
  readonly digests: Uint8Array = new Uint8Array(new SharedArrayBuffer(HEX_SIZE * MAX_PARTS));
  #forks: { parts: readonly Uint8Array[]; deliver(hash: string): void }[] = [];
  #partCount = 0;

  /** Calls `deliver` by the end of `finish`; at once if the bytes were unpacked or made up, and so lie elsewhere. */
  hash(parts: readonly Uint8Array[], deliver: (hash: string) => void): void {
    const fits = parts.length > 0 && this.#partCount + parts.length <= MAX_PARTS;
    if (fits && parts.every(({ buffer }) => buffer === this.bytes.buffer)) {
      this.#forks.push({ parts, deliver });
      this.#partCount += parts.length;
    } else {
      deliver(sha256(parts));
    }
  }

  start(): void {
    let at = STATE + 1;
    for (const { parts } of this.#forks) {
      this.table[at++] = parts.length;
      for (const { byteOffset, length } of parts) {
        this.table[at++] = byteOffset;
        this.table[at++] = length;
      }
    }
    this.table[at] = 0;
    Atomics.store(this.table, STATE, READY);
  }

  finish(): void {
    const isOurs = Atomics.compareExchange(this.table, STATE, READY, IDLE) === READY;
    while (Atomics.load(this.table, STATE) === TAKEN) Atomics.wait(this.table, STATE, TAKEN);
    const text = Buffer.from(this.digests.buffer);
    this.#forks.forEach(({ parts, deliver }, index) => {
      deliver(isOurs ? sha256(parts) : text.toString('latin1', index * HEX_SIZE, (index + 1) * HEX_SIZE));
    });
    this.#forks = [];
    this.#partCount = 0;
  }
}

export class HashPipeline {
  readonly #slots = Array.from({ length: HASH_SLOTS }, () => new HashSlot());
  #used = 0;
  #thread: threads.Worker | undefined;

  /** The slots in turn. The caller has finished each before it comes round again. */
  nextSlot(): HashSlot {
    if (this.#used === IMAGES_BEFORE_THREAD && os.availableParallelism() > 1) {
      const workerData = this.#slots.map(({ bytes, table, digests }) => ({ bytes, table, digests }));
      this.#thread = new threads.Worker(THREAD_SOURCE, {
        eval: true,
        workerData,
        execArgv: [],
      }).on('error', () => {});
      this.#thread.unref();
    }
    if (this.#used % IMAGES_PER_WAKING === 0) for (const { table } of this.#slots) Atomics.notify(table, STATE);
    return this.#slots[this.#used++ % HASH_SLOTS] as HashSlot;
  }

  close(): void {
    void this.#thread?.terminate();
  }
}
