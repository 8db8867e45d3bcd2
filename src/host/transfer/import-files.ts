// From the files and folders of the host, and of other volumes, to the Mac files and folders that they stand for.

import { basename } from 'node:path';
import { contentsOf, imageFileIn, openTowards } from '../../api/open.js';
import { type OpenVolume, ownerOf } from '../../api/open-volume.js';
import { macFileIn, PLAIN_CODES, type PlainFile, splitMail, unwrapAny } from '../../api/plain-file.js';
import { verdictOnNodes } from '../../api/select.js';
import { NO_BYTES } from '../../base/bytes.js';
import { groupBy } from '../../base/collections.js';
import { about, attempt, ifPossible, MfsError } from '../../base/errors.js';
import { UnpackBudget } from '../../base/limits.js';
import { type ByteSource, bytesSource } from '../../base/source.js';
import { type ImageFile, imageFileOf } from '../../disk/disk-format.js';
import { macFromDate } from '../../mac/dates.js';
import { isFinderDesktop, ROOT_FOLDER } from '../../mac/desktop.js';
import { type Encoding, encodingNamed } from '../../mac/encodings.js';
import { creatorOf, withCodes } from '../../mac/finder-info.js';
import { placedIn } from '../../mac/icon-places.js';
import { loadWrappedFile, type MacFile } from '../../mac/mac-file.js';
import { encodeMacText } from '../../mac/text.js';
import { splitBinHex } from '../../mac/wrappers/binhex.js';
import { type Unwrapped, utf8NameOf } from '../../mac/wrappers/names.js';
import { hasMacParts } from '../../mac/wrappers/unwrap.js';
import { isAllowed } from '../../open/contents.js';
import { isDeadEnd } from '../../open/finds.js';
import { fromHostName } from '../../path/host-names.js';
import { descendantsOf, entryOf, fileOf, lineageOf, type VolumeNode } from '../../path/volume-tree.js';
import { STANDARD_INPUT } from '../files/host-file.js';
import type { ImportAdvice } from './import-advice.js';
import { readPlainFile } from './import-file.js';
import { findHostFiles, type HostItem, hiddenFileWarnings } from './import-walk.js';

export interface ImportOptions {
  /** Take each file as plain bytes: no sidecar, no unwrapping. */
  raw?: boolean;
  /** Convert plain files from UTF-8 or UTF-16 to the disk's encoding, with CR line ends. */
  text?: boolean;
  /** Take the files in an archive, instead of the archive. */
  unpack?: boolean;
  type?: string;
  creator?: string;
  encoding?: string;
  /** The name on the volume, instead of the file's own. */
  name?: string;
  /** The date for files that bring none, instead of the host's modification time. */
  date?: Date;
  warn?(message: string): void;
}

export interface ImportedFolder {
  /** Mac names, outermost first. */
  path: string[];
  /** Seconds since 1904. */
  created: number;
  modified: number;
}

export interface ImportedTree {
  files: (MacFile & { folderPath: string[] })[];
  /** Each once, and after the one that it is in. */
  folders: ImportedFolder[];
}

/** A file or folder in an image or archive. */
export interface VolumeSource {
  node: VolumeNode;
  /** False if a pattern found it. */
  isNamed: boolean;
  /** For a folder: take what is in it, and not the folder itself. */
  isOpened: boolean;
}

interface SourceOptions extends ImportOptions {
  /** Leave out a DeskTop on another volume, unless it is named. */
  leavesDesktops?: boolean;
  advice?: ImportAdvice;
}

/** One file, from the host or from a volume. */
interface Input {
  /** The image whose icon positions it has. Unset for the host and for what `unpack` opens. */
  origin?: string;
  /** What warnings call it. */
  label: string;
  folderPath: string[];
  /** The Mac file, unless there is no more to it than `source`. */
  file?: Unwrapped;
  source: ByteSource;
  /** What holds it calls it this. */
  outerName: string;
  /** The name and dates for a file that brings none. */
  nameBytes(): Uint8Array;
  created: number;
  modified: number;
}

const TEXT_CODES = { type: 'TEXT', creator: 'ttxt' };
const STAND_IN_CHARACTER = '_';
/** Of System 7's `Desktop DB` and `Desktop DF`. */
const DESKTOP_MANAGER = 'DMGR';

/**
 * Undefined if the file is a disk image, or in no known format. Throws if it is an archive that lacks files or cannot
 * be opened, or is in a format that mfsutil only names: putting that on the disk would not be what was asked.
 */
function openArchive(file: ImageFile, encoding?: string): OpenVolume | undefined {
  const contents = contentsOf(file);
  if (!contents.archive()) {
    const [first] = contents.finds();
    if (!first || !isDeadEnd(first) || first.isGuess) return undefined;
    const { code, reason, subject, hint = 'without --unpack it goes on the disk as it is' } = first.error;
    throw new MfsError(code, `not unpacked: ${reason.replace(/^not an MFS volume: /, '')}`, { subject, hint });
  }
  const archive = openTowards(contents, { filesystem: 'any', archive: true, encoding }, {});
  const [loss] = verdictOnNodes([archive.root], { lists: true }).errors;
  if (loss) throw loss;
  return archive;
}

function isDisk({ filesystem }: OpenVolume): boolean {
  return isAllowed(filesystem, 'mfs') || isAllowed(filesystem, 'hfs');
}

class Import {
  readonly files: ImportedTree['files'] = [];
  readonly folders = new Map<string, ImportedFolder>();
  readonly #origins: (string | undefined)[] = [];
  readonly #options: SourceOptions;
  readonly #encoding: Encoding;
  readonly #warn: (message: string) => void;
  readonly #budget = new UnpackBudget();

  constructor(options: SourceOptions) {
    this.#options = options;
    this.#encoding = encodingNamed(options.encoding);
    this.#warn = (message): void => options.warn?.(message);
  }

  addHostFolder(names: readonly string[], mtime: Date): void {
    const date = macFromDate(this.#options.date ?? mtime);
    this.#addFolder({ path: names.map(macFolderName), created: date, modified: date });
  }

  addHostFile(item: HostItem): void {
    const plain = readPlainFile(item.path, this.#options.raw);
    for (const one of this.#options.raw ? [plain] : splitMail(plain)) this.#addPlainFile(one, item);
  }

  #addPlainFile(plain: PlainFile, { path, folders, isNamed }: HostItem): void {
    const { raw, date } = this.#options;
    const { source = bytesSource(NO_BYTES), modified: mtime } = plain;
    const file = raw ? undefined : macFileIn(plain, this.#warn);
    const [folderPath, outerName] = [folders.map(macFolderName), basename(path)];
    const known = {
      name: outerName,
      finderInfo: (): Uint8Array | undefined => file?.finderInfo,
      rsrc: (): ByteSource | undefined => file?.rsrc,
    };
    if (this.#unpack(imageFileOf(file?.data ?? source, known), path, folderPath, isNamed)) return;
    const nameBytes = (): Uint8Array => {
      if (path !== STANDARD_INPUT) return this.#encoding.encode(fromHostName(outerName));
      throw new MfsError('EUSAGE', 'standard input has no name', { hint: 'give one with --as NAME' });
    };
    const modified = macFromDate(date ?? mtime);
    this.#addFile({ label: path, folderPath, file, source, outerName, nameBytes, created: modified, modified });
  }

  addFromVolume({ node: top, isNamed, isOpened }: VolumeSource): void {
    const image = ownerOf(top);
    const isContent = top.kind === 'directory' && (isOpened || !top.parent);
    const depth = lineageOf(top).length - Number(!isContent);
    for (const node of [...(isContent ? [] : [top]), ...descendantsOf(top)]) {
      const label = `${image.label ?? ''}${image.pathOf(node)}`;
      const path = lineageOf(node)
        .slice(depth)
        .map(({ name }) => name);
      if (node.kind === 'file') {
        const isThisNamed = isNamed && node === top;
        if (!isThisNamed && this.#isStrangeDesktop(node)) {
          this.#warn(`${label}: left out, since it does not describe this disk`);
          continue;
        }
        // What is on a disk was of use there, so copying a whole one earns no advice.
        const isLookedAt = this.#options.unpack || isThisNamed || !isDisk(image);
        if (
          isLookedAt &&
          about(label, () => this.#unpack(imageFileIn({ image, node }), label, path.slice(0, -1), isThisNamed))
        )
          continue;
      }
      about(image.label ?? label, () => this.#addMember(node, label, path, image.label));
    }
  }

  /** Icons from elsewhere would lie on those that the first DeskTop has places for, or hide in its folders. */
  unplaceStrangers(): void {
    const desktop = this.files.findIndex(({ nameBytes, finderInfo }) =>
      isFinderDesktop(this.#encoding.decode(nameBytes), finderInfo),
    );
    if (desktop < 0) return;
    for (const [index, file] of this.files.entries()) {
      if (this.#origins[index] !== this.#origins[desktop]) file.finderInfo = placedIn(file.finderInfo, ROOT_FOLDER);
    }
  }

  /** The desktop files of HFS mean nothing on another disk. */
  #isStrangeDesktop(node: VolumeNode): boolean {
    const { finderInfo } = fileOf(node);
    if (!isFinderDesktop(node.name, finderInfo))
      return /^Desktop D[BF]$/.test(node.name) && creatorOf(finderInfo) === DESKTOP_MANAGER;
    return this.#options.leavesDesktops || isAllowed(ownerOf(node).filesystem, 'hfs');
  }

  /** Takes the files in `file` if it is an archive and that was asked for. Otherwise the caller stores it. */
  #unpack(file: ImageFile, label: string, base: readonly string[], isNamed: boolean): boolean {
    const { unpack, encoding, advice } = this.#options;
    const archive = unpack ? openArchive(file, encoding) : undefined;
    if (!archive) {
      if (unpack && isNamed) this.#warn(`${label}: not an archive, so it is not unpacked`);
      advice?.consider(label, file);
      return false;
    }
    for (const node of descendantsOf(archive.root)) {
      this.#addMember(node, `${label}: ${archive.labelOf(node)}`, [
        ...base,
        ...lineageOf(node).map(({ name }) => name),
      ]);
      if (node.kind === 'file')
        advice?.consider(label + archive.pathOf(node), imageFileIn({ image: archive, node }), true);
    }
    return true;
  }

  /** An archive's member with nothing of a Mac about it, as in most zips, is taken as the same file on the host would be. */
  #addMember(node: VolumeNode, label: string, path: string[], origin?: string): void {
    const archive = ownerOf(node);
    const entry = entryOf(node);
    const { created, modified } = entry;
    if (entry.kind === 'directory') {
      this.#addFolder({ path, created, modified });
      return;
    }
    if (node.name === '.DS_Store' && !isDisk(archive)) return;
    this.#budget.spend(entry.data.length + entry.rsrc.length);
    const { data, rsrc, nameBytes: stored, ...info } = archive.readFile(node);
    const source = bytesSource(data);
    const member = { ...info, data: source, rsrc: bytesSource(rsrc) };
    const isStoredAsText = this.#encoding.decode(stored) !== node.name;
    const nameBytes = (): Uint8Array => (isStoredAsText ? this.#encodeInnerName(node.name, label) : stored);
    about(archive.labelOf(node), () => {
      const isMacFile = isDisk(archive) || hasMacParts(member);
      const wrapped = this.#options.raw || isMacFile ? [undefined] : splitBinHex(source).map(unwrapAny);
      const folderPath = path.slice(0, -1);
      for (const file of isMacFile ? [{ ...member, nameBytes: nameBytes() }] : wrapped)
        this.#addFile({ origin, label, folderPath, file, source, outerName: node.name, nameBytes, created, modified });
    });
  }

  #addFolder(folder: ImportedFolder): void {
    const key = JSON.stringify(folder.path);
    if (folder.path.length === 0 || this.folders.has(key)) return;
    this.#addFolder({ ...folder, path: folder.path.slice(0, -1) });
    this.folders.set(key, folder);
  }

  #addFile(input: Input): void {
    const { text } = this.#options;
    const { folderPath, created, modified } = input;
    const file = input.file ?? {
      finderInfo: withCodes(NO_BYTES, text ? TEXT_CODES : PLAIN_CODES),
      data: input.source,
      rsrc: bytesSource(NO_BYTES),
    };
    const nameBytes = this.#nameOf(file, input);
    const loaded = loadWrappedFile(file, { nameBytes, created, modified });
    const isMacText = input.file?.nameBytes !== undefined;
    const data = text && !isMacText ? encodeMacText(loaded.data, this.#encoding) : loaded.data;
    this.#addFolder({ path: folderPath, created, modified });
    this.#origins.push(input.origin);
    this.files.push({
      ...loaded,
      nameBytes,
      data,
      finderInfo: withCodes(loaded.finderInfo, this.#options),
      folderPath,
    });
  }

  #nameOf(file: Unwrapped, input: Input): Uint8Array {
    const { name } = this.#options;
    if (name !== undefined) return this.#encoding.encode(name);
    const unicode = utf8NameOf(file, this.#encoding, input.outerName);
    return unicode === undefined ? (file.nameBytes ?? input.nameBytes()) : this.#encodeInnerName(unicode, input.label);
  }

  /** A name inside a wrapper or an archive cannot be changed first, so it is not refused as a host file's is. */
  #encodeInnerName(name: string, label: string): Uint8Array {
    const exact = attempt(() => this.#encoding.encode(name));
    if (!(exact instanceof MfsError)) return exact;
    const usable = [...name]
      .map((one) => (ifPossible(() => this.#encoding.encode(one)) ? one : STAND_IN_CHARACTER))
      .join('');
    this.#warn(`${label}: named "${usable}", since ${exact.reason}`);
    return this.#encoding.encode(usable);
  }
}

function macFolderName(hostName: string): string {
  return fromHostName(hostName).normalize('NFC');
}

/** `importTree`, where a source may also be inside a volume. The caller answers for the doubts about that. */
export function importSources(sources: readonly (string | VolumeSource)[], options: SourceOptions): ImportedTree {
  const imported = new Import(options);
  const paths = sources.filter((source) => typeof source === 'string');
  const { files, folders } = findHostFiles(paths, options.raw, sources.length === 1);
  const filesUnder = groupBy(files, ({ operand }) => operand);
  for (const { names, modified } of folders) imported.addHostFolder(names, modified);
  for (const source of new Set(sources)) {
    if (typeof source !== 'string') imported.addFromVolume(source);
    else for (const item of filesUnder.get(source) ?? []) about(item.path, () => imported.addHostFile(item));
    if (options.name !== undefined && imported.files.length > 1)
      throw new MfsError('EUSAGE', '--as names one file, and there are several');
  }
  imported.unplaceStrangers();
  if (options.warn && !options.raw && options.name === undefined) {
    for (const warning of hiddenFileWarnings(paths)) options.warn(warning);
  }
  return { files: imported.files, folders: [...imported.folders.values()] };
}

/**
 * Reads files and folders, and keeps their tree. A named folder is a folder of the tree, and `folder/.` stands for
 * what is in it. So does a folder that is named alone and holds a DeskTop file, since that is a whole disk.
 */
export function importTree(paths: readonly string[], options: ImportOptions = {}): ImportedTree {
  return importSources(paths, options);
}

/** Reads files, and all the files in folders. A sidecar is read with its file, and is never a file itself. */
export function importFiles(paths: readonly string[], options: ImportOptions = {}): MacFile[] {
  return importTree(paths, options).files.map(({ folderPath: _, ...file }) => file);
}
