// Runs `extract`, `export` or `recover` into one file to download.

import { exportTo } from '../../api/export.js';
import { extractTo, SALVAGE_HINT } from '../../api/extract.js';
import { madeUpVolume } from '../../api/made-up-volume.js';
import { recoveredNames, saveForks } from '../../api/recover/plain-forks.js';
import { wholeFilesOf } from '../../api/recover/whole-files.js';
import type { OutputFile, Sink, Writing } from '../../api/sink.js';
import { piecesOf } from '../../base/source.js';
import type { Verdict } from '../../base/verdict.js';
import { toHostName } from '../../path/host-names.js';
import type { VolumeNode } from '../../path/volume-tree.js';
import type { Download, DownloadRequest } from '../protocol.js';
import type { ShownVolume } from './shown-volume.js';
import { blobOf, ZipWriter } from './zip-writer.js';

type HeldFile = OutputFile & { bytes: Uint8Array[] };

/** A zip of one folder. With `folder` unset it is for one file, which is zipped only if it has a sidecar. */
class DownloadSink implements Sink {
  readonly path: string;
  readonly #folder: string | undefined;
  readonly #zip = new ZipWriter();
  #files: readonly HeldFile[] = [];

  constructor(folder?: string) {
    this.path = folder ?? '';
    this.#folder = folder;
  }

  write(files: readonly OutputFile[]): void {
    // A zip cannot take back a file that fails half-way, so all its pieces are made first.
    const held = files.map((file) => ({ ...file, bytes: [...piecesOf(file.bytes)] }));
    if (this.#folder === undefined) this.#files = held;
    else for (const file of held) this.#add([this.#folder, ...file.path], file);
  }

  finishFolder(path: readonly string[], modified = new Date()): void {
    if (this.#folder !== undefined) this.#zip.addFolder([this.#folder, ...path], modified);
  }

  finish(): Download['file'] {
    const [first, second] = this.#files;
    const name = this.#folder ?? first?.path.at(-1);
    if (name === undefined) return undefined;
    if (first && !second) return { name, blob: blobOf(first.bytes) };
    for (const file of this.#files) this.#add(file.path.slice(-1), file);
    return { name: `${name}.zip`, blob: this.#zip.finish() };
  }

  #add(path: readonly string[], { bytes, modified = new Date() }: HeldFile): void {
    this.#zip.addFile(path, bytes, modified);
  }
}

function* write(
  sink: Sink,
  { image, nodes, recovered }: ShownVolume,
  node: VolumeNode,
  { format, salvage }: DownloadRequest,
): Writing<Verdict> {
  if (format === 'converted') return yield* exportTo(sink, image, [node], {});
  const isWanted = (_: unknown, index: number): boolean => node === image.root || nodes[index] === node;
  if (format === 'recovered')
    return saveForks(sink, recovered.filter(isWanted), recoveredNames(recovered).filter(isWanted));
  if (recovered.length === 0) return yield* extractTo(sink, image, [node], { format, salvage });
  const wanted = new Set(recovered.filter(isWanted));
  const files = wholeFilesOf(recovered).filter(({ parts }) => parts.some((part) => wanted.has(part)));
  const whole = madeUpVolume(image.name, files, image.encoding);
  return yield* extractTo(sink, whole, [whole.root], { format });
}

export function* pack(volume: ShownVolume, request: DownloadRequest): Writing<Download> {
  const { image } = volume;
  const node = request.inode === undefined ? image.root : volume.file(request.inode);
  const sink = new DownloadSink(node === image.root ? toHostName(image.name) : undefined);
  const { warnings, errors } = yield* write(sink, volume, node, request);
  sink.finishFolder([], image.getattr(image.root).modified);
  return {
    file: sink.finish(),
    warnings,
    // The form has its own box for salvage.
    errors: errors.map(({ message }) => message.replace(`; ${SALVAGE_HINT}`, '')),
    canSalvage: errors.some(({ hint }) => hint === SALVAGE_HINT),
  };
}
