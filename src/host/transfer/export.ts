import type { OpenVolume, Target } from '../../api/open-volume.js';
import { selectNodes } from '../../api/select.js';
import { utf8 } from '../../base/bytes.js';
import { MfsError } from '../../base/errors.js';
import { abridged } from '../../base/phrases.js';
import { type ConvertedOutput, convertFile, hasConverter } from '../../export/converters.js';
import { findIcons } from '../../export/page/finder-icons.js';
import { type IndexFile, type IndexFolder, indexPage } from '../../export/page/index-page.js';
import { FINDER_INFO, INVISIBLE_FLAG } from '../../mac/finder-info.js';
import type { ForkName } from '../../mac/mac-file.js';
import { HostNames, hostPathPlanner, withAffixes } from '../../path/host-names.js';
import { descendantsOf, type VolumeNode } from '../../path/volume-tree.js';
import { describeForkDamage, type Hole } from '../../volume/fork.js';
import { sourceOf } from '../namespace/open-file.js';
import type { WriteReport } from './extract.js';
import { type OutputFile, OutputFolder, type OutputOptions } from './output-folder.js';

export interface ExportOptions extends OutputOptions {
  /** Files and folders to convert. Default: the whole volume. */
  targets?: readonly Target[];
  /** Also convert icons, cursors, patterns and strings from resource forks. */
  resources?: boolean;
}

export interface ExportReport extends WriteReport {
  /** Files with no converter. */
  skipped: { name: string; path: string; type: string }[];
  /** The index page, relative to `output`, if it was written. */
  index?: string;
}

type Outcome = Pick<IndexFile, 'links' | 'problems'>;

const INDEX_NAME = 'index.html';
const RESOURCES_EXTENSION = '.resources';
const EXTENSIONS = ['.txt', '.html', '.png', RESOURCES_EXTENSION];

function placeOutputs(outputs: readonly ConvertedOutput[], path: readonly string[], modified: Date): OutputFile[] {
  const resourceNames = new HostNames();
  return outputs.map(({ extension, bytes, resource }) => {
    if (!resource) return { path: withAffixes(path, extension), bytes, modified };
    const name = resourceNames.claim(`${resource.type.trimEnd()}_${resource.id}`, [extension]);
    return { path: [...withAffixes(path, RESOURCES_EXTENSION), name + extension], bytes, modified };
  });
}

/** Converts what can be read. A hole is a problem only in a fork that the conversion uses. */
function convertNode(image: OpenVolume, node: VolumeNode, resources = false): ReturnType<typeof convertFile> {
  const holes = new Map<ForkName, Hole[]>();
  const file = image.readFile(node, (fork, found) => holes.set(fork, found));
  const { outputs, problems } = convertFile(file, { encoding: image.encoding, resources });
  const lost = [...holes]
    .filter(([fork]) => (fork === 'data' ? hasConverter(file) : resources))
    .map(([fork, found]) => describeForkDamage(fork, found, 3));
  return { outputs, problems: [...lost, ...problems] };
}

/** The index shows every file in its Finder folder, whichever view and files were exported. */
function buildIndex(exported: OpenVolume, outcomes: ReadonlyMap<number, Outcome>): string {
  const image = exported.withFolders();
  const nodes = descendantsOf(image.root).filter(({ kind }) => kind === 'file');
  const icons = findIcons(
    nodes.map((node) => ({ finderInfo: image.fileInfo(node).finderInfo, rsrc: image.salvageFork(node, 'rsrc').bytes })),
  );
  const described = new Map(
    nodes.map((node, index): [VolumeNode, IndexFile] => {
      const { name, type, dataSize, rsrcSize, modified } = image.stat(node);
      const isInvisible = (FINDER_INFO.read(image.fileInfo(node).finderInfo).flags & INVISIBLE_FLAG) !== 0;
      const outcome = outcomes.get(node.inode) ?? { links: [], problems: [] };
      return [node, { name, type, size: dataSize + rsrcSize, modified, isInvisible, icon: icons[index], ...outcome }];
    }),
  );
  const folderOf = ({ name, children }: VolumeNode): IndexFolder => ({
    name,
    files: children.flatMap((child) => described.get(child) ?? []),
    folders: children.filter(({ kind }) => kind === 'directory').map(folderOf),
  });
  const { blockSize, usedBlocks, freeBlocks } = image.statfs();
  const space = { usedBytes: usedBlocks * blockSize, freeBytes: freeBlocks * blockSize };
  return indexPage({ ...folderOf(image.root), created: image.info().created, ...space });
}

/** Writes documents and pictures in today's formats, with an index page. Damage is reported in `errors`. */
export function exportFiles(image: OpenVolume, options: ExportOptions = {}): ExportReport {
  const nodes = selectNodes(image, options.targets).filter(({ kind }) => kind === 'file');
  const folder = new OutputFolder(options, image.name, sourceOf(image)?.stats);
  const report: ExportReport = { output: folder.path, files: [], skipped: [], warnings: [], errors: folder.errors };
  const hostPathOf = hostPathPlanner(EXTENSIONS, [INDEX_NAME]);
  const outcomes = new Map<number, Outcome>();
  for (const node of nodes) {
    const { name, path, type } = image.stat(node);
    const { outputs, problems } = convertNode(image, node, options.resources);
    // The page shows one volume, and another's inodes are not its own.
    const record = (outcome: Outcome): unknown => node.fs === image && outcomes.set(node.inode, outcome);
    record({ links: [], problems });
    if (problems.length > 0) folder.errors.push(new MfsError('EIO', abridged(problems, 3, '; '), { subject: name }));
    if (outputs.length === 0 && problems.length === 0) report.skipped.push({ name, path, type });
    if (outputs.length === 0) continue;
    folder.attempt(() => {
      const placed = placeOutputs(outputs, hostPathOf(node), image.getattr(node).modified);
      report.files.push({ name, path, outputs: folder.write(placed) });
      const links = placed.map((file, index) => ({
        path: file.path,
        isResource: outputs[index]?.resource !== undefined,
      }));
      record({ links, problems });
    });
  }
  folder.attempt(() => {
    [report.index] = folder.write([{ path: [INDEX_NAME], bytes: utf8(buildIndex(image, outcomes)) }]);
  });
  return report;
}
