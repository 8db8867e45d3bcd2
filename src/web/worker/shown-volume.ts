// A volume on show, whose files are converted as the page asks for them.

import type { PlacedOutput } from '../../api/export-paths.js';
import { VolumeExporter } from '../../api/export-volume.js';
import { contentsOf, imageFileIn } from '../../api/open.js';
import type { OpenVolume } from '../../api/open-volume.js';
import type { Recovery } from '../../api/recover/recover.js';
import type { FileStat } from '../../api/volume-stat.js';
import { errno, ifPossible } from '../../base/errors.js';
import { MEDIA_TYPES } from '../../export/conversion.js';
import type { Outcome } from '../../export/page/index-model.js';
import type { Contents } from '../../open/contents.js';
import { isDeadEnd } from '../../open/finds.js';
import { descendantsOf, type VolumeNode } from '../../path/volume-tree.js';
import type { Converted } from '../protocol.js';
import { blobOf } from './zip-writer.js';

/** A larger file is read only when it is opened. */
export const MOST_PREVIEWED_BYTES = 4 * 1024 * 1024;

/** A file whose start is unreadable shows none either. */
function showsNoFormat(contents: Contents): boolean {
  const [first] = contents.finds();
  const isUnreadable = first && isDeadEnd(first) && first.error.code === 'EIO' && first.containers.length === 0;
  return isUnreadable || contents.isOrdinaryFile();
}

export class ShownVolume {
  readonly image: OpenVolume;
  readonly exporter: VolumeExporter;
  /** Every file and folder but the root. */
  readonly nodes: readonly VolumeNode[];
  /** For the volume of deleted or lost files: the fork that each node stands for. */
  readonly recovered: readonly Recovery[];
  readonly #withResources: VolumeExporter;
  readonly #byInode: ReadonlyMap<number, VolumeNode>;

  constructor(image: OpenVolume, recovered: readonly Recovery[] = []) {
    this.recovered = recovered;
    this.image = image;
    this.exporter = new VolumeExporter(image);
    this.nodes = descendantsOf(image.root);
    this.#withResources = new VolumeExporter(image, { resources: true });
    this.#byInode = new Map(this.nodes.filter(({ kind }) => kind === 'file').map((node) => [node.inode, node]));
  }

  file(inode: number): VolumeNode {
    const node = this.#byInode.get(inode);
    if (!node) throw errno('ENOENT');
    return node;
  }

  preview(inode: number): Converted {
    const node = this.file(inode);
    const { dataSize, rsrcSize } = this.image.stat(node);
    const isSmall = dataSize + rsrcSize <= MOST_PREVIEWED_BYTES;
    // Opening the file says why there is no preview.
    const outcome = isSmall ? ifPossible(() => this.exporter.exportFile(node)) : undefined;
    return outcome ? this.#converted(node, outcome) : { outputs: [], problems: [], omissions: [], mayBeImage: false };
  }

  inspect(inode: number): Converted & { stat: FileStat } {
    const node = this.file(inode);
    return { ...this.#converted(node, this.#withResources.exportFile(node)), stat: this.image.stat(node) };
  }

  #converted(node: VolumeNode, outcome: Outcome<PlacedOutput>): Converted {
    const outputs = outcome.outputs.map(({ bytes, ...link }) => ({
      ...link,
      blob: blobOf([bytes], MEDIA_TYPES[link.extension]),
    }));
    return { ...outcome, outputs, mayBeImage: this.#mayBeImage(node) };
  }

  /** One that is over a limit counts, so that opening it says so. */
  #mayBeImage(node: VolumeNode): boolean {
    const { image } = this;
    if (image.stat(node).dataSize === 0) return false;
    return !ifPossible(() => showsNoFormat(contentsOf(imageFileIn({ image, node }))));
  }
}
