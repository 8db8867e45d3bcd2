// From host files and folders to the Mac files and folders that they stand for.

import { basename } from 'node:path';
import { contentsOf, openTowards } from '../../api/open.js';
import type { OpenVolume } from '../../api/open-volume.js';
import { macFileIn, PLAIN_CODES, type PlainFile, splitMail, unwrapAny } from '../../api/plain-file.js';
import { verdictOnNodes } from '../../api/select.js';
import { NO_BYTES } from '../../base/bytes.js';
import { about, attempt, ifPossible, MfsError } from '../../base/errors.js';
import { UnpackBudget } from '../../base/limits.js';
import { type ByteSource, bytesSource } from '../../base/source.js';
import { type ImageFile, imageFileOf } from '../../disk/disk-format.js';
import { macFromDate } from '../../mac/dates.js';
import { type Encoding, encodingNamed } from '../../mac/encodings.js';
import { withCodes } from '../../mac/finder-info.js';
import { loadWrappedFile, type MacFile } from '../../mac/mac-file.js';
import { encodeMacText } from '../../mac/text.js';
import { splitBinHex } from '../../mac/wrappers/binhex.js';
import { type Unwrapped, utf8NameOf } from '../../mac/wrappers/names.js';
import { hasMacParts } from '../../mac/wrappers/unwrap.js';
import { isDeadEnd } from '../../open/finds.js';
import { fromHostName } from '../../path/host-names.js';
import { descendantsOf, entryOf, lineageOf, type VolumeNode } from '../../path/volume-tree.js';
import { STANDARD_INPUT } from '../files/host-file.js';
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

/** One file, from the host or from an archive. */
interface Input {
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

class Import {
  readonly files: ImportedTree['files'] = [];
  readonly folders = new Map<string, ImportedFolder>();
  readonly #options: ImportOptions;
  readonly #encoding: Encoding;
  readonly #warn: (message: string) => void;
  readonly #budget = new UnpackBudget();

  constructor(options: ImportOptions) {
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
    const { raw, unpack, date, encoding } = this.#options;
    const { source = bytesSource(NO_BYTES), modified: mtime } = plain;
    const file = raw ? undefined : macFileIn(plain, this.#warn);
    const [folderPath, outerName] = [folders.map(macFolderName), basename(path)];
    const known = {
      name: outerName,
      finderInfo: (): Uint8Array | undefined => file?.finderInfo,
      rsrc: (): ByteSource | undefined => file?.rsrc,
    };
    const archive = unpack ? openArchive(imageFileOf(file?.data ?? source, known), encoding) : undefined;
    if (archive) {
      for (const node of descendantsOf(archive.root)) this.#addMember(archive, node, path, folderPath);
      return;
    }
    if (unpack && isNamed) this.#warn(`${path}: not an archive, so it is not unpacked`);
    const nameBytes = (): Uint8Array => {
      if (path !== STANDARD_INPUT) return this.#encoding.encode(fromHostName(outerName));
      throw new MfsError('EUSAGE', 'standard input has no name', { hint: 'give one with --as NAME' });
    };
    const modified = macFromDate(date ?? mtime);
    this.#addFile({ label: path, folderPath, file, source, outerName, nameBytes, created: modified, modified });
  }

  /** A member with nothing of a Mac about it, as in most zips, is taken as the same file on the host would be. */
  #addMember(archive: OpenVolume, node: VolumeNode, archivePath: string, base: readonly string[]): void {
    const label = `${archivePath}: ${archive.labelOf(node)}`;
    const path = [...base, ...lineageOf(node).map(({ name }) => name)];
    const entry = entryOf(node);
    const { created, modified } = entry;
    if (entry.kind === 'directory') {
      this.#addFolder({ path, created, modified });
      return;
    }
    if (node.name === '.DS_Store') return;
    this.#budget.spend(entry.data.length + entry.rsrc.length);
    const { data, rsrc, nameBytes: stored, ...info } = archive.readFile(node);
    const source = bytesSource(data);
    const member = { ...info, data: source, rsrc: bytesSource(rsrc) };
    const isStoredAsText = this.#encoding.decode(stored) !== node.name;
    const nameBytes = (): Uint8Array => (isStoredAsText ? this.#encodeInnerName(node.name, label) : stored);
    about(archive.labelOf(node), () => {
      const wrapped = this.#options.raw || hasMacParts(member) ? [undefined] : splitBinHex(source).map(unwrapAny);
      const folderPath = path.slice(0, -1);
      for (const file of hasMacParts(member) ? [{ ...member, nameBytes: nameBytes() }] : wrapped)
        this.#addFile({ label, folderPath, file, source, outerName: node.name, nameBytes, created, modified });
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

/**
 * Reads files and folders, and keeps their tree. A named folder is a folder of the tree, and `folder/.` stands for
 * what is in it. So does a folder that is named alone and holds a DeskTop file, since that is a whole disk.
 */
export function importTree(paths: readonly string[], options: ImportOptions = {}): ImportedTree {
  const imported = new Import(options);
  const { files, folders } = findHostFiles(paths, options.raw);
  for (const { names, modified } of folders) imported.addHostFolder(names, modified);
  for (const item of files) {
    about(item.path, () => imported.addHostFile(item));
    if (options.name !== undefined && imported.files.length > 1)
      throw new MfsError('EUSAGE', '--as names one file, and there are several');
  }
  if (options.warn && !options.raw && options.name === undefined) {
    for (const warning of hiddenFileWarnings(paths)) options.warn(warning);
  }
  return { files: imported.files, folders: [...imported.folders.values()] };
}

/** Reads files, and all the files in folders. A sidecar is read with its file, and is never a file itself. */
export function importFiles(paths: readonly string[], options: ImportOptions = {}): MacFile[] {
  return importTree(paths, options).files.map(({ folderPath: _, ...file }) => file);
}
