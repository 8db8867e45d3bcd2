// Converts the files of a volume and describes its page. It writes nothing, so it serves a browser too.

import { lazy } from '../base/lazy.js';
import { isText } from '../export/conversion.js';
import { convertAmong, type FileConversion } from '../export/converters.js';
import { withoutRunningHeads } from '../export/documents/document-text.js';
import { withoutControls } from '../export/fonts/characters.js';
import { type FontResource, fontResources } from '../export/fonts/font-resources.js';
import { findIcons, ICON_RESOURCE_TYPES } from '../export/page/finder-icons.js';
import type { Damage, IndexFile, IndexFolder, IndexVolume, Outcome } from '../export/page/index-model.js';
import { encodingNamed } from '../mac/encodings.js';
import { FINDER_INFO, INVISIBLE_FLAG, typeOf } from '../mac/finder-info.js';
import type { ForkName } from '../mac/mac-file.js';
import { type Resource, readableResources } from '../mac/resource-fork.js';
import { descendantsOf, type VolumeNode } from '../path/volume-tree.js';
import { describeForkDamage, type Hole } from '../volume/fork.js';
import type { VolumeCheck } from './check.js';
import { OutputPlanner, type PlacedOutput } from './export-paths.js';
import type { OpenVolume } from './open-volume.js';

export interface ExporterOptions {
  /** Also convert the pictures, fonts, icons, cursors, patterns and strings of resource forks. */
  resources?: boolean;
}

export interface FileText {
  /** All its texts and sheets, one after another. Unset if it has none. */
  text?: string;
  /** The damage that may have cost some of it. */
  problems: string[];
  /** Whether it may be a document, in a format that has no converter. */
  isUnread: boolean;
}

const DECODER = new TextDecoder('utf-8', { ignoreBOM: true });

/** A font in the System file is the one that the Mac would have used. */
const FONT_HOLDERS = ['ZSYS', 'zsys', 'FFIL', 'ffil'];
const SHARED_TYPES = [...ICON_RESOURCE_TYPES, 'FONT', 'NFNT', 'FOND'];
const EXCERPT_BYTES = 600;
const MOST_HOLES = 3;

function excerptOf(outputs: readonly PlacedOutput[]): string | undefined {
  const text = outputs.find(({ extension, group }) => extension === '.txt' && group !== 'resources');
  // As a stream, a character that is cut in two is dropped.
  const start = new TextDecoder().decode(text?.bytes.subarray(0, EXCERPT_BYTES), { stream: true });
  return (
    withoutControls(withoutRunningHeads(start))
      .replace(/\n\s*\n/g, '\n\n')
      .trim() || undefined
  );
}

function copyOf({ data, nameBytes, ...resource }: Resource): Resource {
  return { ...resource, data: Uint8Array.from(data), nameBytes: nameBytes && Uint8Array.from(nameBytes) };
}

/** A check's findings, each with the inode of the file that it names. */
export function damageOn(image: OpenVolume | undefined, { condition, findings }: VolumeCheck): Damage {
  const nodes = image && findings.length > 0 ? descendantsOf(image.root).filter(({ kind }) => kind === 'file') : [];
  const inodes = new Map(nodes.map((node) => [image?.labelOf(node), node.inode]));
  return { condition, findings: findings.map((found) => ({ ...found, inode: inodes.get(found.file) })) };
}

export class VolumeExporter {
  readonly #image: OpenVolume;
  readonly #options: ExporterOptions;
  readonly #planner = new OutputPlanner((node) => this.#convert(node).outputs);
  /** By inode: the resources that one file lends to others. */
  readonly #shared = new Map<number, Resource[]>();
  readonly #fonts = lazy(() => this.#findFonts());

  constructor(image: OpenVolume, options: ExporterOptions = {}) {
    this.#image = image;
    this.#options = options;
  }

  /** Converts what can be read of a file, with the volume's fonts. Damage goes into `problems`, never thrown. */
  exportFile(node: VolumeNode): Outcome<PlacedOutput> {
    const { outputs, problems, omissions, unconverted } = this.#convert(node);
    const placed = this.#planner.place(node, outputs);
    const cells = outputs.find(({ excerpt }) => excerpt)?.excerpt;
    return { outputs: placed, problems, omissions, unconverted, excerpt: cells ?? excerptOf(placed) };
  }

  /** Where the files of a volume in this file go, as host names from the index page down. */
  folderFor(node: VolumeNode): string[] {
    return this.#planner.pathOf(node);
  }

  /** A file's text, as `exportFile` would give it, without the cost of its pictures. */
  textOf(node: VolumeNode): FileText {
    const { outputs, problems, isUnread } = this.#convert(node, true);
    const texts = outputs
      .filter(({ extension }) => isText(extension))
      .map(({ bytes, text }) => text ?? DECODER.decode(bytes));
    const ended = (text: string, index: number): string =>
      index === texts.length - 1 || text.endsWith('\n') ? text : `${text}\n`;
    return { text: texts.length > 0 ? texts.map(ended).join('') : undefined, problems, isUnread };
  }

  /** Every file in its Finder folder, whichever view was exported. `outcomes` is by inode, and may lack files. */
  describe(outcomes: ReadonlyMap<number, Outcome>): IndexVolume {
    const image = this.#image.withFolders();
    const nodes = descendantsOf(image.root).filter(({ kind }) => kind === 'file');
    const finderInfoOf = (node: VolumeNode): Uint8Array => image.fileInfo(node).finderInfo;
    const icons = findIcons(nodes.map((node) => ({ finderInfo: finderInfoOf(node), resources: this.#sharedOf(node) })));
    const described = new Map(
      nodes.map((node, index): [VolumeNode, IndexFile] => {
        const { name, path, inode, type, dataSize, rsrcSize, modified, comment } = image.stat(node);
        const isInvisible = (FINDER_INFO.read(finderInfoOf(node)).flags & INVISIBLE_FLAG) !== 0;
        const outcome = outcomes.get(inode) ?? { outputs: [], problems: [], omissions: [] };
        const facts = { name, path, inode, type, size: dataSize + rsrcSize, modified, isInvisible, comment };
        return [node, { ...facts, icon: icons[index], ...outcome }];
      }),
    );
    const folderOf = (folder: VolumeNode): IndexFolder => ({
      name: folder.name,
      comment: image.stat(folder).comment,
      files: folder.children.flatMap((child) => described.get(child) ?? []),
      folders: folder.children.filter(({ kind }) => kind === 'directory').map(folderOf),
    });
    const { blockSize, usedBlocks, freeBlocks } = image.statfs();
    const { created, sectors } = image.info();
    const space = { usedBytes: usedBlocks * blockSize, freeBytes: freeBlocks * blockSize };
    return { ...folderOf(image.root), disk: sectors > 0 ? { created, ...space } : undefined };
  }

  /** A hole is a problem only in a fork that the conversion uses. */
  #convert(node: VolumeNode, isTextOnly = false): FileConversion {
    const holes = new Map<ForkName, Hole[]>();
    const file = this.#image.readFile(node, (fork, found) => holes.set(fork, found));
    const around = { name: node.name, fonts: this.#fonts, isTextOnly };
    const conversion = convertAmong(file, around, {
      encoding: this.#image.encoding,
      resources: this.#options.resources,
    });
    const lost = [...holes]
      .filter(([fork]) => conversion.forksUsed.includes(fork))
      .map(([fork, found]) => describeForkDamage(fork, found, MOST_HOLES));
    return { ...conversion, problems: [...lost, ...conversion.problems] };
  }

  #sharedOf(node: VolumeNode): Resource[] {
    const known = this.#shared.get(node.inode);
    if (known) return known;
    const fork = this.#image.salvageFork(node, 'rsrc').bytes;
    const wanted = readableResources(fork).filter(({ type }) => SHARED_TYPES.includes(type));
    // Copies let go of the rest of the fork, unless the resources overlap and would be the larger.
    const isSmaller = wanted.reduce((sum, { data }) => sum + data.length, 0) < fork.length;
    const shared = isSmaller ? wanted.map(copyOf) : wanted;
    this.#shared.set(node.inode, shared);
    return shared;
  }

  #findFonts(): FontResource[] {
    const rankOf = (node: VolumeNode): number =>
      FONT_HOLDERS.indexOf(typeOf(this.#image.fileInfo(node).finderInfo)) + 1 || FONT_HOLDERS.length + 1;
    return descendantsOf(this.#image.root)
      .filter(({ kind }) => kind === 'file')
      .sort((a, b) => rankOf(a) - rankOf(b))
      .flatMap((node) => fontResources(this.#sharedOf(node), encodingNamed(this.#image.encoding)));
  }
}
