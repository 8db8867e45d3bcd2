import { INDEX_NAME } from '../../api/export-paths.js';
import { type ExporterOptions, VolumeExporter } from '../../api/export-volume.js';
import { type OpenVolume, ownerOf, type Target } from '../../api/open-volume.js';
import { selectNodes } from '../../api/select.js';
import { utf8 } from '../../base/bytes.js';
import { MfsError } from '../../base/errors.js';
import { abridged } from '../../base/phrases.js';
import { type Outcome, reasonsOf, thumbnailOf } from '../../export/page/index-model.js';
import { indexPage } from '../../export/page/index-page.js';
import type { VolumeNode } from '../../path/volume-tree.js';
import { sourceOf } from '../namespace/open-file.js';
import type { WriteReport } from './extract.js';
import { OutputFolder, type OutputOptions } from './output-folder.js';

export interface ExportOptions extends OutputOptions, ExporterOptions {
  /** Files and folders to convert. Default: the whole volume. */
  targets?: readonly Target[];
}

interface ReportedFile {
  name: string;
  path: string;
  /** The Finder's Get Info text. */
  comment?: string;
}

export interface ExportReport extends WriteReport {
  /** `thumbnail` is the one of `outputs` that best shows the file, if any is a picture. */
  files: (ReportedFile & { outputs: string[]; thumbnail?: string })[];
  /** Sound files of which nothing was converted. */
  skipped: (ReportedFile & { type: string; reason: string })[];
  /** What a converter knew and left out, of a file in either list. */
  omissions: { name: string; path: string; reason: string }[];
  /** The index page, relative to `output`, if it was written. */
  index?: string;
}

const MOST_PROBLEMS = 3;

/** Writes one file's outputs and reports on it. What it returns has no bytes, so that a large volume fits in memory. */
function exportNode(
  image: OpenVolume,
  node: VolumeNode,
  exporter: VolumeExporter,
  folder: OutputFolder,
  report: ExportReport,
): Outcome {
  const { name, path, type, comment } = image.stat(node);
  const outcome = exporter.exportFile(node);
  const { outputs, problems, omissions } = outcome;
  const file = { name, path, ...(comment && { comment }) };
  report.omissions.push(...omissions.map((reason) => ({ name, path, reason })));
  if (problems.length > 0) {
    folder.errors.push(new MfsError('EIO', abridged(problems, MOST_PROBLEMS, '; '), { subject: image.labelOf(node) }));
  } else if (outputs.length === 0) {
    report.skipped.push({ ...file, type, reason: abridged(reasonsOf(outcome), MOST_PROBLEMS, '; ') });
  }
  if (outputs.length === 0) return outcome;
  let result: Outcome = { problems, omissions, outputs: [], unconverted: 'it could not be written' };
  folder.attempt(() => {
    const { modified } = ownerOf(node).getattr(node);
    const written = folder.write(outputs.map((output) => ({ path: output.path, bytes: output.bytes, modified })));
    const thumbnail = thumbnailOf(outcome)?.path.join('/');
    report.files.push({ ...file, outputs: written, ...(thumbnail && { thumbnail }) });
    result = { ...outcome, outputs: outputs.map(({ bytes: _, ...link }) => link) };
  });
  return result;
}

/** Writes documents, pictures and fonts in today's formats, with an index page. Damage is reported in `errors`. */
export function exportFiles(image: OpenVolume, options: ExportOptions = {}): ExportReport {
  const nodes = selectNodes(image, options.targets).filter(({ kind }) => kind === 'file');
  // Paths can lead into the volume in a file. If all lead into one, that is the volume to show.
  const [owner = image, ...otherOwners] = new Set(nodes.map(ownerOf));
  const shown = otherOwners.length === 0 ? owner : image;
  const exporter = new VolumeExporter(shown, options);
  const folder = new OutputFolder(options, image.name, sourceOf(image)?.stats);
  const report: ExportReport = {
    output: folder.path,
    files: [],
    skipped: [],
    omissions: [],
    warnings: [],
    errors: folder.errors,
  };
  const outcomes = new Map<number, Outcome>();
  for (const node of nodes) {
    folder.attempt(() => {
      const outcome = exportNode(image, node, exporter, folder, report);
      if (ownerOf(node) === shown) outcomes.set(node.inode, outcome);
    });
  }
  folder.attempt(() => {
    [report.index] = folder.write([{ path: [INDEX_NAME], bytes: utf8(indexPage(exporter.describe(outcomes))) }]);
  });
  return report;
}
