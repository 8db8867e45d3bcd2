// What `extract`, `export` and `recover` would write, as one file to download.

import { INDEX_NAME } from '../../api/export-paths.js';
import { encodeForHost, extensionOf, type PortableFormat } from '../../api/extract-formats.js';
import { lossesOf } from '../../api/select.js';
import { utf8 } from '../../base/bytes.js';
import { attempt, MfsError } from '../../base/errors.js';
import { abridged, counted } from '../../base/phrases.js';
import type { Outcome } from '../../export/page/index-model.js';
import { indexPage } from '../../export/page/index-page.js';
import { hostPathPlanner, toHostName } from '../../path/host-names.js';
import type { VolumeNode } from '../../path/volume-tree.js';
import { describeForkDamage, salvageError } from '../../volume/fork.js';
import type { Download, DownloadRequest } from '../protocol.js';
import { blobOf } from './blobs.js';
import type { ShownVolume } from './shown-volume.js';
import { ZipWriter } from './zip-writer.js';

interface Output {
  path: readonly string[];
  bytes: Uint8Array;
}

const MOST_PROBLEMS = 3;

export class Packing {
  readonly #volume: ShownVolume;
  readonly #request: DownloadRequest;
  readonly #report: Download = { errors: [], warnings: [], canSalvage: false };
  readonly #outcomes = new Map<number, Outcome>();
  readonly #extracted = new Set<string>();
  readonly #pathOf: (node: VolumeNode) => string[];

  constructor(volume: ShownVolume, request: DownloadRequest) {
    this.#volume = volume;
    this.#request = request;
    const { format } = request;
    this.#pathOf = hostPathPlanner([format === 'converted' || format === 'recovered' ? '' : extensionOf(format)]);
  }

  /** A file with a sidecar is two files, and so a zip. */
  one(node: VolumeNode): Download {
    const [first, ...others] = this.#outputsOf(node);
    if (!first) return this.#finished();
    const name = first.path.at(-1) ?? '';
    if (others.length === 0) return this.#finished({ name, blob: blobOf([first.bytes]) });
    const zip = new ZipWriter();
    for (const { path, bytes } of [first, ...others]) zip.addFile(path.slice(-1), bytes, this.#modified(node));
    return this.#finished({ name: `${name}.zip`, blob: zip.finish() });
  }

  /** A zip of one folder, named after the volume. It yields how many nodes are done, so that it can be paused. */
  *all(): Generator<number, Download> {
    const { image, nodes, exporter } = this.#volume;
    const isExport = this.#request.format === 'converted';
    const folder = toHostName(image.name);
    const zip = new ZipWriter();
    this.#report.errors.push(...lossesOf(image).map(({ message }) => message));
    for (const [index, node] of nodes.entries()) {
      const modified = this.#modified(node);
      if (node.kind === 'file') {
        for (const { path, bytes } of this.#outputsOf(node)) zip.addFile([folder, ...path], bytes, modified);
      } else if (!isExport) zip.addFolder([folder, ...this.#pathOf(node)], modified);
      yield index + 1;
    }
    if (isExport) zip.addFile([folder, INDEX_NAME], utf8(indexPage(exporter.describe(this.#outcomes))), new Date());
    zip.addFolder([folder], this.#modified(image.root));
    return this.#finished({ name: `${folder}.zip`, blob: zip.finish() });
  }

  #modified(node: VolumeNode): Date {
    return this.#volume.image.getattr(node).modified;
  }

  #outputsOf(node: VolumeNode): readonly Output[] {
    const { format } = this.#request;
    if (format === 'recovered') return [this.#onlyFork(node)];
    const outputs = attempt(() => (format === 'converted' ? this.#export(node) : this.#extract(node, format)));
    if (!(outputs instanceof MfsError)) return outputs;
    this.#report.errors.push(outputs.message);
    return [];
  }

  #onlyFork(node: VolumeNode): Output {
    const { data, rsrc } = this.#volume.image.readFile(node);
    return { path: this.#pathOf(node), bytes: data.length > 0 ? data : rsrc };
  }

  #export(node: VolumeNode): readonly Output[] {
    const { image, exporter } = this.#volume;
    const outcome = exporter.exportFile(node);
    const { outputs, problems } = outcome;
    if (problems.length > 0)
      this.#report.errors.push(`${image.labelOf(node)}: ${abridged(problems, MOST_PROBLEMS, '; ')}`);
    this.#outcomes.set(node.inode, { ...outcome, outputs: outputs.map(({ bytes: _, ...link }) => link) });
    return outputs;
  }

  #extract(node: VolumeNode, format: PortableFormat): Output[] {
    const { image } = this.#volume;
    const label = image.labelOf(node);
    const file = image.readFile(node, (fork, holes) => {
      if (fork === 'rsrc' && format === 'data') return;
      if (this.#request.salvage) return void this.#report.errors.push(salvageError(label, fork, holes).message);
      this.#report.canSalvage = true;
      throw new MfsError('EIO', `not extracted: ${describeForkDamage(fork, holes, MOST_PROBLEMS)}`, { subject: label });
    });
    const dropped = format === 'data' ? image.stat(node).rsrcSize : 0;
    if (dropped > 0) this.#report.warnings.push(`${label}: dropped its resource fork of ${counted(dropped, 'byte')}`);
    this.#extracted.add(label);
    return encodeForHost(file, format, this.#pathOf(node));
  }

  #finished(file?: Download['file']): Download {
    const { image } = this.#volume;
    for (const { file: label = '', message } of image.suspectBytes()) {
      if (this.#extracted.has(label)) this.#report.warnings.push(`${label}: ${message}`);
    }
    this.#report.errors.push(...image.hiddenDamage().map(({ message }) => message));
    return { ...this.#report, file };
  }
}
