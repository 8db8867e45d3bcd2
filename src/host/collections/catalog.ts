import { NestedWalk } from '../../api/nested.js';
import { openFound, type VolumeOptions } from '../../api/open.js';
import type { OpenVolume } from '../../api/open-volume.js';
import type { FileStat } from '../../api/volume-stat.js';
import { attempt, MfsError } from '../../base/errors.js';
import { lazy } from '../../base/lazy.js';
import { encodingNamed } from '../../mac/encodings.js';
import { parseCode } from '../../mac/finder-info.js';
import { FORK_NAMES } from '../../mac/mac-file.js';
import { globMatcher } from '../../path/glob.js';
import { descendantsOf, type VolumeNode } from '../../path/volume-tree.js';
import { describeForkDamage } from '../../volume/fork.js';
import { eachVolume } from './each-volume.js';
import { HASH_SLOTS, HashPipeline, type HashSlot, sha256 } from './hash-pipeline.js';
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

const emptySha256 = lazy(() => sha256([]));

function addHashes(image: OpenVolume, node: VolumeNode, file: CatalogFile, slot: HashSlot): void {
  file.dataSha256 = emptySha256();
  file.rsrcSha256 = emptySha256();
  for (const fork of FORK_NAMES) {
    if (file[`${fork}Size`] === 0) continue;
    const { parts, holes } = image.forkOf(node, fork).salvageParts();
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

function listFiles(image: OpenVolume, isWanted: Filter, slot?: HashSlot): CatalogFile[] {
  const files: CatalogFile[] = [];
  for (const node of descendantsOf(image.root)) {
    const file = node.kind === 'file' ? image.stat(node) : undefined;
    if (!file || !isWanted(file)) continue;
    if (slot) addHashes(image, node, file, slot);
    files.push(file);
  }
  return files;
}

/** A volume's record, and with `walk` those of the volumes inside it, each under the path that leads there. */
function listVolume(
  image: string,
  volumeNumber: number,
  volume: OpenVolume,
  list: (volume: OpenVolume) => CatalogFile[],
  walk?: NestedWalk,
): Item[] {
  const { blockSize, blocks, filesystem } = volume.statfs();
  const items: Item[] = [
    { image, volume: volume.name, volumeNumber, filesystem, blockSize, blocks, files: list(volume) },
  ];
  const loss = volume.findings.find(({ severity }) => severity === 'error');
  if (loss) items.push({ image, error: `files are missing from this listing. ${loss.message}` });
  if (!walk) return items;
  const inner = descendantsOf(volume.root).flatMap((node): Item[] => {
    const path = image + volume.pathOf(node);
    const nested = attempt(() => walk.volumesIn(node));
    if (nested instanceof MfsError) return [{ image: path, error: nested.message }];
    return nested.flatMap(({ image: found, number = 1 }) => listVolume(path, number, found, list, walk));
  });
  return [...items, ...inner];
}

function catalogFile(walked: WalkedFile, options: CatalogOptions, isWanted: Filter, slot?: HashSlot): Item[] {
  const items: Item[] = [];
  const list = (volume: OpenVolume): CatalogFile[] => listFiles(volume, isWanted, slot);
  for (const visit of eachVolume(walked, options, (found) => openFound(found, options), slot?.bytes)) {
    const { image, volumeNumber = 1 } = visit;
    const listed =
      'error' in visit
        ? visit.error
        : attempt(() =>
            listVolume(
              image,
              volumeNumber,
              visit.result,
              list,
              options.nested ? new NestedWalk(visit.result, options) : undefined,
            ),
          );
    for (const item of listed instanceof MfsError ? [{ image, error: listed.message }] : listed) items.push(item);
  }
  return items;
}

/** Every volume under `paths`, MFS unless `filesystem` says otherwise, in a stable order, one at a time, and a failure for each file that yields none. */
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
