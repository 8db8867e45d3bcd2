// Copies the files of a volume to a sink, with both forks and all metadata.

import { NO_BYTES } from '../base/bytes.js';
import { about, MfsError } from '../base/errors.js';
import { counted } from '../base/phrases.js';
import type { SizedPieces } from '../base/source.js';
import type { ForkName, StreamedFile } from '../mac/mac-file.js';
import type { FilesystemChoice } from '../open/contents.js';
import { hostPathPlanner } from '../path/host-names.js';
import type { VolumeNode } from '../path/volume-tree.js';
import { describeForkDamage, type Hole, salvageError } from '../volume/fork.js';
import { encodeForHost, extensionOf, type PortableFormat } from './extract-formats.js';
import { folderOfNested, NestedWalk } from './nested.js';
import type { OpenVolume } from './open-volume.js';
import { selectNodes, verdictOnNodes } from './select.js';
import { type Sink, type WriteReport, Writer, type Writing } from './sink.js';

export interface ExtractSettings {
  /** Write damaged files too, with zeros for what is unreadable. They are still listed in `errors`. */
  salvage?: boolean;
  /** Write a file that holds a volume as a folder, with that volume's files in it. */
  nested?: boolean;
  /** With `nested`: what counts as a volume. Default: `any`. */
  filesystem?: FilesystemChoice;
}

interface Settings extends ExtractSettings {
  format: PortableFormat;
  /** With `data`: stores the rest of the file, on a host that has forks of its own. */
  addNativeParts?(temporary: string, file: StreamedFile): void;
}

export const SALVAGE_HINT = '--salvage writes the readable part';

class Extraction {
  readonly files: WriteReport['files'] = [];
  readonly #image: OpenVolume;
  readonly #settings: Settings;
  readonly #writer: Writer;
  readonly #walk: NestedWalk | undefined;

  constructor(image: OpenVolume, writer: Writer, settings: Settings) {
    const { filesystem = 'any', nested } = settings;
    this.#image = image;
    this.#settings = settings;
    this.#writer = writer;
    this.#walk = nested
      ? new NestedWalk(image, { filesystem, encoding: image.encoding, folders: image.folders })
      : undefined;
  }

  /** Writes the targets and all below them, under the host names `base`. */
  *write(targets: readonly VolumeNode[], base: readonly string[] = []): Writing<void> {
    const [writer, nodes] = [this.#writer, selectNodes(targets)];
    const plan = hostPathPlanner([extensionOf(this.#settings.format)]);
    const hostPathOf = (node: VolumeNode): string[] => [...base, ...plan(node)];
    const written: VolumeNode[] = [];
    writer.add(verdictOnNodes(targets, { lists: true }));
    for (const node of nodes.filter(({ kind }) => kind === 'file')) {
      const volumes = this.#walk?.enter(node, writer.errors) ?? [];
      for (const volume of volumes) {
        const folder = folderOfNested(hostPathOf(node), volume);
        yield* this.write([volume.image.root], folder);
        writer.attempt(() => writer.sink.finishFolder(folder));
      }
      if (volumes.length === 0 && writer.attempt(() => this.#writeFile(node, hostPathOf(node)))) written.push(node);
      yield;
    }
    for (const node of nodes.filter(({ kind }) => kind === 'directory').reverse()) {
      writer.attempt(() => writer.sink.finishFolder(hostPathOf(node), this.#image.getattr(node).modified));
    }
    writer.add(verdictOnNodes(written, { reads: true }));
  }

  #writeFile(node: VolumeNode, hostPath: readonly string[]): true {
    const [image, { format, addNativeParts }] = [this.#image, this.#settings];
    const [label, dropsFork] = [image.labelOf(node), format === 'data' && !addNativeParts];
    const data = this.#streamOf(node, 'data');
    const rsrc = dropsFork ? NO_BYTES : this.#streamOf(node, 'rsrc');
    const file = Object.assign(image.fileInfo(node), { data, rsrc });
    const complete =
      addNativeParts && ((temporary: string): void => about(hostPath.join('/'), () => addNativeParts(temporary, file)));
    const outputs = this.#writer.write(
      encodeForHost(file, format, hostPath).map((output) => ({ complete, ...output })),
    );
    this.files.push({ name: node.name, path: image.pathOf(node), outputs });
    const dropped = dropsFork ? image.stat(node).rsrcSize : 0;
    if (dropped > 0) this.#writer.warnings.push(`${label}: dropped its resource fork of ${counted(dropped, 'byte')}`);
    return true;
  }

  #streamOf(node: VolumeNode, fork: ForkName): SizedPieces {
    const [label, { salvage = false }] = [this.#image.labelOf(node), this.#settings];
    const onHoles = (holes: Hole[]): void => {
      if (salvage) return void this.#writer.errors.push(salvageError(label, fork, holes));
      const context = { subject: label, hint: SALVAGE_HINT };
      throw new MfsError('EIO', `not extracted: ${describeForkDamage(fork, holes, 3)}`, context);
    };
    return this.#image.forkOf(node, fork).stream(onHoles, salvage);
  }
}

export function* extractTo(
  sink: Sink,
  image: OpenVolume,
  targets: readonly VolumeNode[],
  settings: Settings,
): Writing<WriteReport> {
  const writer = new Writer(sink);
  const extraction = new Extraction(image, writer, settings);
  yield* extraction.write(targets);
  return { output: sink.path, files: extraction.files, warnings: writer.warnings, errors: writer.errors };
}
