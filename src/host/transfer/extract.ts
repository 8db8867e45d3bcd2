import { entryOf, type MfsImage, type Target } from '../../api/open-volume.js';
import { MfsError } from '../../base/errors.js';
import { counted } from '../../base/phrases.js';
import { findSuspectBytes } from '../../formats/mfs/check/check.js';
import { describeForkDamage, salvageError } from '../../formats/mfs/fork.js';
import { dateFromMac } from '../../mac/dates.js';
import type { MacFile } from '../../mac/mac-file.js';
import { encodeAppleDouble, encodeAppleSingle } from '../../mac/wrappers/applesingle.js';
import { encodeBinHex } from '../../mac/wrappers/binhex.js';
import { encodeMacBinary } from '../../mac/wrappers/macbinary.js';
import { hostPathPlanner, SIDECAR_PREFIX, withAffixes } from '../../path/host-names.js';
import { descendantsOf, type VolumeNode } from '../../path/volume-tree.js';
import { sourceOf } from '../namespace/namespace.js';
import { type OutputFile, OutputFolder, type OutputOptions } from './output-folder.js';

export const EXTRACT_FORMATS = ['appledouble', 'macbinary', 'applesingle', 'binhex', 'data'] as const;
export type ExtractFormat = (typeof EXTRACT_FORMATS)[number];

interface Format {
  extension: string;
  encode(file: MacFile): Uint8Array;
  encodeSidecar?(file: MacFile): Uint8Array;
}

const FORMATS: Record<ExtractFormat, Format> = {
  appledouble: { extension: '', encode: ({ data }): Uint8Array => data, encodeSidecar: encodeAppleDouble },
  macbinary: { extension: '.bin', encode: encodeMacBinary },
  applesingle: { extension: '.as', encode: encodeAppleSingle },
  binhex: { extension: '.hqx', encode: encodeBinHex },
  data: { extension: '', encode: ({ data }): Uint8Array => data },
};

export interface ExtractOptions extends OutputOptions {
  /** Files and folders to write. Default: the whole volume. */
  targets?: readonly Target[];
  format?: ExtractFormat;
  /** Write damaged files too, with zeros for what is unreadable. They are still listed in `errors`. */
  salvage?: boolean;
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

/** The targets and everything below them, once each. A fork stands for its whole file. */
export function selectNodes(image: MfsImage, targets: readonly Target[] = [image.root]): VolumeNode[] {
  const named = targets.map((target) => image.lookupInode(image.resolve(target).inode));
  return [...new Set(named.flatMap((node) => [node, ...descendantsOf(node)]))].filter((node) => node.parent);
}

/** The host files that hold `file` in a format. */
export function encodeForHost(file: MacFile, formatName: ExtractFormat, path: readonly string[]): OutputFile[] {
  const { extension, encode, encodeSidecar } = FORMATS[formatName];
  const modified = dateFromMac(file.modified);
  const main = { path: withAffixes(path, extension), bytes: encode(file), modified };
  return encodeSidecar
    ? [main, { path: withAffixes(path, '', SIDECAR_PREFIX), bytes: encodeSidecar(file), modified }]
    : [main];
}

function readForExtraction(image: MfsImage, node: VolumeNode, options: ExtractOptions, errors: MfsError[]): MacFile {
  return image.readFile(node, (fork, holes) => {
    if (fork === 'rsrc' && options.format === 'data') return;
    if (options.salvage) {
      errors.push(salvageError(node.name, fork, holes));
      return;
    }
    const reason = `not extracted: ${describeForkDamage(fork, holes, 3)}`;
    throw new MfsError('EIO', reason, { subject: node.name, hint: '--salvage writes the readable part' });
  });
}

function suspicionsAbout(image: MfsImage, names: ReadonlySet<string>): string[] {
  return findSuspectBytes(image.volume)
    .filter(({ file }) => file !== undefined && names.has(file))
    .map(({ file, message }) => `${file}: ${message}`);
}

/** Writes files to the host. One file's failure is reported in `errors` and does not stop the rest. */
export function extractFiles(image: MfsImage, options: ExtractOptions = {}): WriteReport {
  const { format = 'appledouble' } = options;
  if (!EXTRACT_FORMATS.includes(format)) throw new MfsError('EUSAGE', 'unknown format', { subject: format });
  const nodes = selectNodes(image, options.targets);
  const folder = new OutputFolder(options, image.name, sourceOf(image)?.stats);
  const report: WriteReport = { output: folder.path, files: [], warnings: [], errors: folder.errors };
  const hostPathOf = hostPathPlanner([FORMATS[format].extension]);
  for (const node of nodes.filter(({ kind }) => kind === 'file')) {
    folder.attempt(() => {
      const file = readForExtraction(image, node, options, folder.errors);
      const outputs = folder.write(encodeForHost(file, format, hostPathOf(node)));
      report.files.push({ name: node.name, path: image.pathOf(node), outputs });
      const dropped = format === 'data' ? entryOf(node).rsrc.length : 0;
      if (dropped > 0) report.warnings.push(`${node.name}: dropped its resource fork of ${counted(dropped, 'byte')}`);
    });
  }
  for (const node of nodes.filter(({ kind }) => kind === 'directory').reverse()) {
    folder.attempt(() => folder.setDirectoryTime(hostPathOf(node), image.getattr(node).modified));
  }
  report.warnings.push(...suspicionsAbout(image, new Set(report.files.map(({ name }) => name))));
  return report;
}
