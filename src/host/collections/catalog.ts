import { imageOn, type OpenOptions } from '../../api/open.js';
import { entryOf, type MfsImage } from '../../api/open-volume.js';
import type { FileStat } from '../../api/volume-stat.js';
import { lazy } from '../../base/lazy.js';
import { describeForkDamage } from '../../formats/mfs/fork.js';
import type { FileEntry } from '../../formats/mfs/volume.js';
import { encodingNamed } from '../../mac/encodings.js';
import { parseCode } from '../../mac/finder-info.js';
import { FORK_NAMES } from '../../mac/mac-file.js';
import { requireDirectory } from '../../open/choose.js';
import type { FoundDisk } from '../../open/search.js';
import { globMatcher } from '../../path/glob.js';
import { descendantsOf } from '../../path/volume-tree.js';
import { eachVolume } from './each-volume.js';
import { HASH_SLOTS, HashPipeline, type HashSlot, sha256 } from './hash-pipeline.js';
import { type WalkedFile, walkFiles } from './walk.js';

export interface CatalogOptions extends OpenOptions {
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

const emptySha256 = lazy(() => sha256([]));

function addHashes(image: MfsImage, entry: FileEntry, file: CatalogFile, slot: HashSlot): void {
  file.dataSha256 = emptySha256();
  file.rsrcSha256 = emptySha256();
  for (const fork of FORK_NAMES) {
    if (entry[fork].length === 0) continue;
    const { parts, holes } = image.volume.fork(entry, fork).salvageParts();
    slot.hash(parts, (hash) => {
      file[fork === 'data' ? 'dataSha256' : 'rsrcSha256'] = hash;
    });
    if (holes.length === 0) continue;
    const damage = describeForkDamage(fork, holes);
    file.damage = file.damage ? `${file.damage}; ${damage}` : damage;
  }
}

function filterFor({ name, type, creator }: CatalogOptions): Filter {
  const matchesName = name === undefined ? undefined : globMatcher(name);
  const [wantedType, wantedCreator] = [type, creator].map((code) => (code === undefined ? undefined : parseCode(code)));
  return (file): boolean =>
    (wantedType ?? file.type) === file.type &&
    (wantedCreator ?? file.creator) === file.creator &&
    (!matchesName || file.name === name || matchesName(file.name));
}

function listFiles(image: MfsImage, isWanted: Filter, slot?: HashSlot): CatalogFile[] {
  const files: CatalogFile[] = [];
  for (const node of descendantsOf(image.root)) {
    const file = node.kind === 'file' ? image.stat(node) : undefined;
    if (!file || !isWanted(file)) continue;
    if (slot) addHashes(image, entryOf(node), file, slot);
    files.push(file);
  }
  return files;
}

function catalogFile(walked: WalkedFile, options: OpenOptions, isWanted: Filter, slot?: HashSlot): Item[] {
  const list = (found: FoundDisk): { image: MfsImage; files: CatalogFile[] } => {
    requireDirectory(found);
    const image = imageOn(found, options);
    return { image, files: listFiles(image, isWanted, slot) };
  };
  return eachVolume(walked, options, list, slot?.bytes).flatMap((visit): Item[] => {
    const { image, volumeNumber = 1 } = visit;
    if ('error' in visit) return [{ image, error: visit.error.message }];
    const { image: volume, files } = visit.result;
    const { blockSize, blocks } = volume.statfs();
    const listed = { image, volume: volume.name, volumeNumber, blockSize, blocks, files };
    const loss = volume.findings.find(({ severity }) => severity === 'error');
    return loss ? [listed, { image, error: `files are missing from this listing. ${loss.message}` }] : [listed];
  });
}

/** Every MFS volume under `paths` in a stable order, one at a time, and a failure for each file that yields none. */
export function* catalog(
  paths: readonly string[],
  options: CatalogOptions = {},
): Generator<CatalogVolume | CatalogFailure> {
  encodingNamed(options.encoding);
  const isWanted = filterFor(options);
  const hashes = options.hash ? new HashPipeline() : undefined;
  const underWay: { items: Item[]; slot?: HashSlot }[] = [];
  const finishOldest = (): Item[] => {
    const { items = [], slot } = underWay.shift() ?? {};
    slot?.finish();
    return items;
  };
  try {
    for (const walked of walkFiles(paths)) {
      const slot = hashes?.nextSlot();
      underWay.push({ items: catalogFile(walked, options, isWanted, slot), slot });
      slot?.start();
      if (!hashes || underWay.length === HASH_SLOTS) yield* finishOldest();
    }
    while (underWay.length > 0) yield* finishOldest();
  } finally {
    hashes?.close();
  }
}
