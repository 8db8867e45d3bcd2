import { encodeForHost, extensionOf, PORTABLE_FORMATS, type PortableFormat } from '../../api/extract-formats.js';
import { NestedWalk } from '../../api/nested.js';
import { type OpenVolume, ownerOf, type Target } from '../../api/open-volume.js';
import { damageOf, selectNodes } from '../../api/select.js';
import { groupBy } from '../../base/collections.js';
import { about, attempt, MfsError } from '../../base/errors.js';
import { counted } from '../../base/phrases.js';
import type { MacFile } from '../../mac/mac-file.js';
import type { FilesystemChoice } from '../../open/contents.js';
import { hostPathPlanner, toHostName } from '../../path/host-names.js';
import { descendantsOf, type VolumeNode } from '../../path/volume-tree.js';
import { describeForkDamage, salvageError } from '../../volume/fork.js';
import { nativeFiles } from '../files/native.js';
import { writeNativeParts } from '../files/native-parts.js';
import { sourceOf } from '../namespace/open-file.js';
import { type OutputFile, OutputFolder, type OutputOptions } from './output-folder.js';

export type ExtractFormat = PortableFormat | 'native';
export const EXTRACT_FORMATS: readonly ExtractFormat[] = [...PORTABLE_FORMATS, 'native'];

export interface ExtractOptions extends OutputOptions {
  /** Files and folders to write. Default: the whole volume. */
  targets?: readonly Target[];
  format?: ExtractFormat;
  /** Write damaged files too, with zeros for what is unreadable. They are still listed in `errors`. */
  salvage?: boolean;
  /** Write a file that holds a volume as a folder, with that volume's files in it. */
  nested?: boolean;
  /** With `nested`: what counts as a volume. Default: `any`. */
  filesystem?: FilesystemChoice;
}

export interface WriteReport {
  /** The folder that was written into. */
  output: string;
  /** Each with the files made from it, relative to `output`. */
  files: { name: string; path: string; outputs: string[] }[];
  warnings: string[];
  /** EIO for damage; anything else is a failure to write. */
  errors: MfsError[];
}

interface Writer {
  extension: string;
  encode(file: MacFile, path: readonly string[]): OutputFile[];
}

function writerFor(format: ExtractFormat): Writer {
  if (!EXTRACT_FORMATS.includes(format)) throw new MfsError('EUSAGE', 'unknown format', { subject: format });
  if (format !== 'native')
    return { extension: extensionOf(format), encode: (file, path) => encodeForHost(file, format, path) };
  const native = nativeFiles();
  if (!native) {
    const hint = 'leave it out, and each fork is kept in a sidecar';
    throw new MfsError('EUSAGE', 'only macOS has resource forks of its own', { subject: '--format native', hint });
  }
  const encode = (file: MacFile, path: readonly string[]): OutputFile[] =>
    encodeForHost(file, 'data', path).map((output) => ({
      ...output,
      complete: (temporary: string): void => about(path.join('/'), () => writeNativeParts(native, temporary, file)),
    }));
  return { extension: '', encode };
}

function readForExtraction(image: OpenVolume, node: VolumeNode, options: ExtractOptions, errors: MfsError[]): MacFile {
  const label = image.labelOf(node);
  return image.readFile(node, (fork, holes) => {
    if (fork === 'rsrc' && options.format === 'data') return;
    if (options.salvage) {
      errors.push(salvageError(label, fork, holes));
      return;
    }
    const reason = `not extracted: ${describeForkDamage(fork, holes, 3)}`;
    throw new MfsError('EIO', reason, { subject: label, hint: '--salvage writes the readable part' });
  });
}

class Extraction {
  readonly report: WriteReport;
  readonly #image: OpenVolume;
  readonly #options: ExtractOptions;
  readonly #writer: Writer;
  readonly #folder: OutputFolder;
  readonly #walk: NestedWalk | undefined;

  constructor(image: OpenVolume, writer: Writer, options: ExtractOptions) {
    this.#image = image;
    this.#options = options;
    this.#writer = writer;
    this.#folder = new OutputFolder(options, image.name, sourceOf(image)?.stats);
    this.report = { output: this.#folder.path, files: [], warnings: [], errors: this.#folder.errors };
    const { filesystem = 'any', nested } = options;
    this.#walk = nested
      ? new NestedWalk(image, { filesystem, encoding: image.encoding, folders: image.folders })
      : undefined;
  }

  /** Writes nodes below the host names `base`. */
  write(nodes: readonly VolumeNode[], base: readonly string[] = []): void {
    const plan = hostPathPlanner([this.#writer.extension]);
    const hostPathOf = (node: VolumeNode): string[] => [...base, ...plan(node)];
    const written: VolumeNode[] = [];
    for (const node of nodes.filter(({ kind }) => kind === 'file')) {
      this.#folder.attempt(() => {
        if (this.#writeNested(node, hostPathOf(node))) return;
        this.#writeFile(node, hostPathOf(node));
        written.push(node);
      });
    }
    for (const node of nodes.filter(({ kind }) => kind === 'directory').reverse()) {
      this.#folder.attempt(() => this.#folder.setDirectoryTime(hostPathOf(node), this.#image.getattr(node).modified));
    }
    for (const [owner, files] of groupBy(written, ownerOf)) {
      const labels = new Set(files.map((node) => owner.labelOf(node)));
      for (const { file, message } of owner.suspectBytes(labels)) {
        if (file !== undefined && labels.has(file)) this.report.warnings.push(`${file}: ${message}`);
      }
    }
  }

  #writeFile(node: VolumeNode, hostPath: readonly string[]): void {
    const image = this.#image;
    const file = readForExtraction(image, node, this.#options, this.#folder.errors);
    const outputs = this.#folder.write(this.#writer.encode(file, hostPath));
    this.report.files.push({ name: node.name, path: image.pathOf(node), outputs });
    const dropped = this.#options.format === 'data' ? image.stat(node).rsrcSize : 0;
    if (dropped > 0)
      this.report.warnings.push(`${image.labelOf(node)}: dropped its resource fork of ${counted(dropped, 'byte')}`);
  }

  /** False if the file is to be written as it is. */
  #writeNested(node: VolumeNode, hostPath: readonly string[]): boolean {
    const volumes = attempt(() => this.#walk?.volumesIn(node) ?? []);
    if (volumes instanceof MfsError) {
      this.#folder.errors.push(
        new MfsError(volumes.code, `not entered: ${volumes.message}`, { subject: this.#image.pathOf(node) }),
      );
      return false;
    }
    for (const { image, number } of volumes) {
      const base = number ? [...hostPath, toHostName(`${number} ${image.name}`)] : hostPath;
      for (const loss of damageOf(image)) this.#folder.errors.push(loss.within(this.#image.pathOf(node)));
      this.#folder.makeDirectory(base);
      this.write(descendantsOf(image.root), base);
    }
    return volumes.length > 0;
  }
}

/** Writes files to the host. One file's failure is reported in `errors` and does not stop the rest. */
export function extractFiles(image: OpenVolume, options: ExtractOptions = {}): WriteReport {
  const writer = writerFor(options.format ?? 'appledouble');
  const nodes = selectNodes(image, options.targets);
  const extraction = new Extraction(image, writer, options);
  extraction.write(nodes);
  return extraction.report;
}
