import * as crypto from 'node:crypto';
import { NestedWalk } from '../../api/nested.js';
import { openChosen, type VolumeOptions } from '../../api/open.js';
import type { OpenVolume } from '../../api/open-volume.js';
import type { FileStat } from '../../api/volume-stat.js';
import { attempt, MfsError } from '../../base/errors.js';
import { lazy } from '../../base/lazy.js';
import { type Pieces, piecesOf } from '../../base/source.js';
import { LISTING, verdictOn } from '../../base/verdict.js';
import { encodingNamed } from '../../mac/encodings.js';
import { parseCode } from '../../mac/finder-info.js';
import type { ForkName } from '../../mac/mac-file.js';
import type { Contents } from '../../open/contents.js';
import type { Opened } from '../../open/opened.js';
import { globMatcher } from '../../path/glob.js';
import { descendantsOf, type VolumeNode } from '../../path/volume-tree.js';
import { describeForkDamage } from '../../volume/fork.js';
import { inWalkedFile, newScratch, type Visit, visitContents } from './each-volume.js';
import { type WalkedFile, walkFiles } from './walk.js';

export interface CatalogOptions extends VolumeOptions {
  /** Also list the volumes inside the files of volumes. */
  nested?: boolean;
  /** Add the SHA-256 of each fork. */
  hash?: boolean;
  /** Keep only files whose name matches this pattern, or that have this type or creator. */
  name?: string;
  type?: string;
  creator?: string;
}

export interface CatalogFile extends FileStat {
  /** If the file has `damage`, a hash is of the fork as salvaged, with zeros in its holes. */
  dataSha256?: string;
  rsrcSha256?: string;
  /** The bytes that could not be read. Looked for only when hashing. */
  damage?: string;
}

export interface CatalogVolume {
  image: string;
  /** The volume's name. */
  volume: string;
  /** What `--volume` takes to open it. */
  volumeNumber: number;
  filesystem: string;
  blockSize: number;
  blocks: number;
  files: CatalogFile[];
}

export interface CatalogFailure {
  image: string;
  error: string;
}

type Item = CatalogVolume | CatalogFailure;
type Filter = (file: FileStat) => boolean;

/** Holds what a listing reads of most floppies: the directory, the backup header and the DeskTop file. */
const LISTING_SCRATCH_SIZE = 32 * 1024;

function sha256(bytes: Pieces): string {
  // The one-shot form is much quicker on small forks, and came with Node 20.12.
  if (crypto.hash && bytes instanceof Uint8Array) return crypto.hash('sha256', bytes);
  const hash = crypto.createHash('sha256');
  for (const piece of piecesOf(bytes)) hash.update(piece);
  return hash.digest('hex');
}

const emptySha256 = lazy(() => sha256([]));

function addHashes(image: OpenVolume, node: VolumeNode, file: CatalogFile): void {
  const damage: string[] = [];
  const hashOf = (fork: ForkName, size: number): string => {
    if (size === 0) return emptySha256();
    return sha256(image.forkOf(node, fork).stream((holes) => damage.push(describeForkDamage(fork, holes)), false));
  };
  file.dataSha256 = hashOf('data', file.dataSize);
  file.rsrcSha256 = hashOf('rsrc', file.rsrcSize);
  if (damage.length > 0) file.damage = damage.join('; ');
}

function filterFor({ name, type, creator }: CatalogOptions): Filter {
  const matchesName = name === undefined ? undefined : globMatcher(name);
  const [wantedType, wantedCreator] = [type, creator].map((code) => (code === undefined ? undefined : parseCode(code)));
  return (file): boolean =>
    (wantedType ?? file.type) === file.type &&
    (wantedCreator ?? file.creator) === file.creator &&
    (!matchesName || file.name === name || matchesName(file.name));
}

/** Catalogues one file after another. Throws EUSAGE for bad options. */
export class Cataloguer {
  readonly #options: CatalogOptions;
  readonly #isWanted: Filter;
  readonly #scratch: Uint8Array;

  constructor(options: CatalogOptions) {
    encodingNamed(options.encoding);
    this.#options = options;
    this.#isWanted = filterFor(options);
    this.#scratch = options.hash ? newScratch() : new Uint8Array(LISTING_SCRATCH_SIZE);
  }

  *itemsOf(walked: WalkedFile): Generator<Item | { image: string; passedOver: string }> {
    const options = this.#options;
    const open = (opened: Opened): OpenVolume => openChosen(opened, options);
    const work = (contents: Contents): Iterable<Visit<OpenVolume>> =>
      visitContents(walked.label, contents, options, open);
    for (const visit of inWalkedFile(walked, options, work, this.#scratch)) {
      if ('result' in visit) {
        const { image, volumeNumber, result } = visit;
        yield* options.nested
          ? this.#listNested(image, volumeNumber, result, new NestedWalk(result, options))
          : this.#listVolume(image, volumeNumber, result);
      } else yield 'error' in visit ? { image: visit.image, error: visit.error.message } : visit;
    }
  }

  /** A volume's record and then its failures, or only why it cannot be listed. */
  #listVolume(image: string, volumeNumber: number, volume: OpenVolume): Item[] {
    const files = attempt(() => this.#listFiles(volume));
    if (files instanceof MfsError) return [{ image, error: files.message }];
    const { blockSize, blocks, filesystem } = volume.statfs();
    const items: Item[] = [{ image, volume: volume.name, volumeNumber, filesystem, blockSize, blocks, files }];
    for (const { message } of verdictOn(volume.doubts(LISTING), LISTING).errors) items.push({ image, error: message });
    return items;
  }

  /** Also lists the volumes inside it, each under the path that leads there. */
  *#listNested(image: string, volumeNumber: number, volume: OpenVolume, walk: NestedWalk): Generator<Item> {
    const items = this.#listVolume(image, volumeNumber, volume);
    yield* items;
    if (!items.some((item) => 'files' in item)) return;
    for (const node of descendantsOf(volume.root)) {
      const path = image + volume.pathOf(node);
      const nested = attempt(() => walk.volumesIn(node));
      if (nested instanceof MfsError) yield { image: path, error: nested.message };
      else for (const { image: inner, number = 1 } of nested) yield* this.#listNested(path, number, inner, walk);
    }
  }

  #listFiles(volume: OpenVolume): CatalogFile[] {
    const files: CatalogFile[] = [];
    for (const node of descendantsOf(volume.root)) {
      const file = node.kind === 'file' ? volume.stat(node) : undefined;
      if (!file || !this.#isWanted(file)) continue;
      if (this.#options.hash) addHashes(volume, node, file);
      files.push(file);
    }
    return files;
  }
}

/**
 * Every volume under `paths` in a stable order, one at a time, and a failure for each file that yields none. Only MFS
 * counts, unless `filesystem` says otherwise.
 */
export function* catalog(paths: readonly string[], options: CatalogOptions = {}): Generator<Item> {
  const cataloguer = new Cataloguer(options);
  for (const walked of walkFiles(paths)) {
    for (const item of cataloguer.itemsOf(walked)) if (!('passedOver' in item)) yield item;
  }
}
