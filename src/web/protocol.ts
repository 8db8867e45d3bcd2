// What the page asks of its worker. Everything here survives `postMessage`.

import type { PortableFormat } from '../api/extract-formats.js';
import type { RecoveredFacts } from '../api/recover/recover.js';
import type { FileStat } from '../api/volume-stat.js';
import type { Finding } from '../base/findings.js';
import type { Condition } from '../base/verdict.js';
import type { ImageFormat } from '../disk/disk-format.js';
import type { Damage, IndexLink, IndexVolume, Outcome } from '../export/page/index-model.js';
import type { Naming, Settings } from './shelf.js';

export interface DroppedFile {
  file: File;
  /** From what was dropped, with `/` between folders. */
  path: string;
  /** What `mfsutil view` knew of the volume that held it. */
  doubts?: Finding[];
}

export interface ListedItem extends Naming {
  id: number;
}

/** An item's line in the overview. */
export interface Survey {
  name?: string;
  fileCount?: number;
  condition?: Condition;
  refusal?: string;
}

export interface Match {
  inode: number;
  name: string;
  path: string;
  /** What comes before a word in its text, the word, and what comes after. */
  excerpt?: string[];
}

export interface Matches {
  /** The volume's name, unless it is refused. */
  volume?: string;
  matches: Match[];
  /** How many files may be documents, and were not read in full. */
  unread: number;
}

/** The volume's files, its deleted ones, or those lost to damage. Each has inodes of its own. */
export type Area = 'files' | 'deleted' | 'lost';

export interface Shown {
  /** With no file converted yet. */
  volume?: IndexVolume;
  refusal?: string;
  /** Its containers and its file system. */
  layers: string[];
  hasLayout: boolean;
  /** Whether it has sectors to save. */
  isDisk: boolean;
}

export interface BlobLink extends IndexLink {
  blob: Blob;
}

export interface Converted extends Outcome<BlobLink> {
  /** Whether it is in a format that may hold a volume. */
  mayBeImage: boolean;
}

export interface Recovered {
  area: Exclude<Area, 'files'>;
  volume: IndexVolume;
  /** By inode. */
  forks: Map<number, Pick<RecoveredFacts, 'complete' | 'evidence'>>;
}

/** `converted` is what `export` writes, and `recovered` a deleted fork's own bytes. */
export type DownloadFormat = PortableFormat | 'converted' | 'recovered';

export interface DownloadRequest {
  area: Area;
  /** Default: every file. */
  inode?: number;
  format: DownloadFormat;
  salvage: boolean;
}

export interface DiskRequest {
  format: ImageFormat;
  salvage: boolean;
}

export interface Download {
  /** Absent if nothing could be read. */
  file?: { name: string; blob: Blob };
  /** What `extract` or `export` would have printed. */
  errors: string[];
  warnings: string[];
  /** Whether `salvage` would have given more. */
  canSalvage: boolean;
}

/** From `convert` on, these are about the item that was last opened. */
export interface Service {
  drop(files: DroppedFile[]): void;
  /** The next few items of what was dropped. None means that there are no more. */
  listMore(settings: Settings): ListedItem[];
  /** The labels of all the items so far, by id. */
  labels(settings: Settings): string[];
  survey(id: number, settings: Settings): Survey;
  /** Reads an item's text for a moment. Undefined until all of it has been read. */
  find(id: number, settings: Settings, query: string): Matches | undefined;
  open(id: number, settings: Settings): Shown;
  /** For the windows. By inode, for the first few of `inodes`: as many as a moment allows. */
  convert(area: Area, inodes: number[]): Map<number, Converted>;
  /** One file with its resources too. */
  inspect(area: Area, inode: number): Converted & { stat: FileStat };
  /** Undefined where there is nothing to check. */
  check(): Damage | undefined;
  /** The areas that have any forks. Undefined where they cannot be looked for. */
  recover(): Recovered[] | undefined;
  /** The items in a file of the volume. */
  enter(inode: number, settings: Settings): ListedItem[];
  /** Undefined if it was cancelled. */
  download(request: DownloadRequest): Promise<Download | undefined>;
  downloadDisk(request: DiskRequest): Download;
  cancelDownloads(): void;
}

export interface Request {
  id: number;
  method: keyof Service;
  args: unknown[];
}

export interface Progress {
  done: number;
  total: number;
}

export type Reply = { id: number; result: unknown } | { id: number; error: string } | { progress: Progress };
