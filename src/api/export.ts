// Writes the conversions of a volume's files, and its page, to a sink.

import { utf8 } from '../base/bytes.js';
import { MfsError } from '../base/errors.js';
import { abridged } from '../base/phrases.js';
import type { Condition } from '../base/verdict.js';
import { type Damage, type IndexLink, type Outcome, reasonsOf, thumbnailOf } from '../export/page/index-model.js';
import { indexPage } from '../export/page/index-page.js';
import type { FilesystemChoice } from '../open/contents.js';
import type { VolumeNode } from '../path/volume-tree.js';
import { checkOf, doubtsOfCheck } from './check.js';
import { INDEX_NAME } from './export-paths.js';
import { damageOn, type ExporterOptions, VolumeExporter } from './export-volume.js';
import { folderOfNested, type NestedVolume, NestedWalk } from './nested.js';
import { type OpenVolume, ownerOf } from './open-volume.js';
import { selectNodes, verdictOnNodes } from './select.js';
import { type Sink, type WriteReport, Writer, type Writing } from './sink.js';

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

export interface ExportSettings extends ExporterOptions {
  /** Export each file that holds a volume into a folder, with a page of its own. */
  nested?: boolean;
  /** With `nested`: what counts as a volume. Default: `any`. */
  filesystem?: FilesystemChoice;
  /** Is told the verdict on each volume that gets a page, the outermost last. @internal */
  onChecked?(condition: Condition): void;
}

const MOST_PROBLEMS = 3;

/** Writes one file's outputs and reports on it. What it returns has no bytes, so that a large volume fits in memory. */
function exportNode(
  image: OpenVolume,
  node: VolumeNode,
  exporter: VolumeExporter,
  writer: Writer,
  report: ExportReport,
): Outcome {
  const { name, path, type, comment } = image.stat(node);
  const outcome = exporter.exportFile(node);
  const { outputs, problems, omissions } = outcome;
  const file = { name, path, ...(comment && { comment }) };
  report.omissions.push(...omissions.map((reason) => ({ name, path, reason })));
  if (problems.length > 0) {
    writer.errors.push(new MfsError('EIO', abridged(problems, MOST_PROBLEMS, '; '), { subject: image.labelOf(node) }));
  } else if (outputs.length === 0) {
    report.skipped.push({ ...file, type, reason: abridged(reasonsOf(outcome), MOST_PROBLEMS, '; ') });
  }
  if (outputs.length === 0) return outcome;
  let result: Outcome = { problems, omissions, outputs: [], unconverted: 'it could not be written' };
  writer.attempt(() => {
    const { modified } = ownerOf(node).getattr(node);
    const written = writer.write(outputs.map((output) => ({ path: output.path, bytes: output.bytes, modified })));
    const thumbnail = thumbnailOf(outcome)?.path.join('/');
    report.files.push({ ...file, outputs: written, ...(thumbnail && { thumbnail }) });
    result = { ...outcome, outputs: outputs.map(({ bytes: _, ...link }) => link) };
  });
  return result;
}

/** What `check` finds, for the page. Damage in a file that has no converter costs no output, so it is only a warning. */
function damageFor(image: OpenVolume, exported: readonly VolumeNode[], writer: Writer): Damage {
  const damage = damageOn(image, checkOf(doubtsOfCheck(image)));
  const inodes = new Set(exported.filter((node) => ownerOf(node) === image).map(({ inode }) => inode));
  const files = new Set(
    damage.findings.flatMap(({ severity, inode = 0, file }) =>
      severity === 'error' && inodes.has(inode) ? `"${file}"` : [],
    ),
  );
  if (files.size > 0 && writer.errors.length === 0)
    writer.warnings.push(
      `damage in ${abridged([...files])} touches nothing that was converted; ${INDEX_NAME} has the findings`,
    );
  return damage;
}

function sinkBelow(sink: Sink, folder: readonly string[]): Sink {
  return {
    path: sink.path,
    write: (files): void => sink.write(files.map((file) => ({ ...file, path: [...folder, ...file.path] }))),
    finishFolder: (path, modified): void => sink.finishFolder([...folder, ...path], modified),
  };
}

/** Adds the report on a volume inside the file at `holder`, whose outputs went into `folder`. */
function addNested(report: ExportReport, writer: Writer, inner: ExportReport, holder: string, folder: string): void {
  const placed = <File extends { path: string }>(file: File): File => ({ ...file, path: holder + file.path });
  for (const { thumbnail, ...file } of inner.files) {
    const outputs = file.outputs.map((output) => `${folder}/${output}`);
    report.files.push({ ...placed(file), outputs, ...(thumbnail && { thumbnail: `${folder}/${thumbnail}` }) });
  }
  for (const file of inner.skipped) report.skipped.push(placed(file));
  for (const omission of inner.omissions) report.omissions.push(placed(omission));
  const warnings = inner.warnings.map((warning) => `${holder}: ${warning}`);
  writer.add({ warnings, errors: inner.errors.map((error) => error.within(holder)) });
}

export function* exportTo(
  sink: Sink,
  image: OpenVolume,
  targets: readonly VolumeNode[],
  options: ExportSettings,
  walk: NestedWalk | undefined = options.nested
    ? new NestedWalk(image, {
        filesystem: options.filesystem ?? 'any',
        encoding: image.encoding,
        folders: image.folders,
      })
    : undefined,
): Writing<ExportReport> {
  const nodes = selectNodes(targets).filter(({ kind }) => kind === 'file');
  // Paths can lead into the volume in a file. If all lead into one, that is the volume to show.
  const [owner = image, ...otherOwners] = new Set(nodes.map(ownerOf));
  const shown = otherOwners.length === 0 ? owner : image;
  const [exporter, writer] = [new VolumeExporter(shown, options), new Writer(sink)];
  const { warnings, errors } = writer;
  const report: ExportReport = { output: sink.path, files: [], skipped: [], omissions: [], warnings, errors };
  const outcomes = new Map<number, Outcome>();
  const converted: VolumeNode[] = [];
  function* exportVolumes(node: VolumeNode, volumes: readonly NestedVolume[]): Writing<Outcome> {
    const outputs: IndexLink[] = [];
    for (const volume of volumes) {
      const folder = folderOfNested(exporter.folderFor(node), volume);
      const inner = yield* exportTo(sinkBelow(sink, folder), volume.image, [volume.image.root], options, walk);
      addNested(report, writer, inner, image.pathOf(node), folder.join('/'));
      if (inner.index)
        outputs.push({ path: [...folder, inner.index], extension: '.html', group: 'main', label: node.name });
    }
    return { outputs, problems: [], omissions: [] };
  }
  writer.add(verdictOnNodes(targets, { lists: true }));
  for (const node of nodes) {
    const volumes = walk?.enter(node, errors) ?? [];
    const outcome =
      volumes.length > 0
        ? yield* exportVolumes(node, volumes)
        : writer.attempt(() => exportNode(image, node, exporter, writer, report));
    if (outcome && ownerOf(node) === shown) outcomes.set(node.inode, outcome);
    if (outcome?.outputs.length) converted.push(node);
    yield;
  }
  writer.add(verdictOnNodes(converted, { reads: true }));
  const damage = writer.attempt(() => damageFor(shown, nodes, writer));
  if (damage) options.onChecked?.(damage.condition);
  writer.attempt(() => {
    [report.index] = writer.write([
      { path: [INDEX_NAME], bytes: utf8(indexPage(exporter.describe(outcomes), damage)) },
    ]);
  });
  return report;
}
