import * as crypto from 'node:crypto';
import { NO_BYTES } from '../base/bytes.js';
import { lazy } from '../base/lazy.js';
import type { FoundDisk } from '../image/unpack.js';
import { encodingNamed } from '../mac/encodings.js';
import { parseCode } from '../mac/finder-info.js';
import { FORK_LABELS, FORK_NAMES } from '../mac/mac-file.js';
import { requireDirectory } from '../mfs/find-volumes.js';
import { describeHoles } from '../mfs/fork.js';
import { globMatcher } from '../vfs/glob.js';
import type { MfsImage } from '../vfs/mfs-image.js';
import { imageOn, type OpenOptions } from '../vfs/open-image.js';
import type { FileStat } from '../vfs/volume-stat.js';
import { descendantsOf, type VolumeNode } from '../vfs/volume-tree.js';
import { eachVolume } from './each-volume.js';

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

/** Hashing reads nearly all of an image, so one read of the whole is quicker. This holds any floppy. */
const SCRATCH_SIZE = 2 * 1024 * 1024;

function sha256(bytes: Uint8Array): string {
  // The one-shot form is much quicker on small forks, and came with Node 20.12.
  return crypto.hash?.('sha256', bytes) ?? crypto.createHash('sha256').update(bytes).digest('hex');
}

const emptySha256 = lazy(() => sha256(NO_BYTES));

function addHashes(image: MfsImage, node: VolumeNode, file: CatalogFile): void {
  const damage: string[] = [];
  const [data, rsrc] = FORK_NAMES.map((fork) => {
    if (node.entry?.[fork].length === 0) return emptySha256();
    const { bytes, holes } = image.salvageFork(node, fork);
    if (holes.length > 0) damage.push(`the ${FORK_LABELS[fork]} is unreadable at ${describeHoles(holes)}`);
    return sha256(bytes);
  });
  file.dataSha256 = data;
  file.rsrcSha256 = rsrc;
  if (damage.length > 0) file.damage = damage.join('; ');
}

function filterFor({ name, type, creator }: CatalogOptions): (file: FileStat) => boolean {
  const matchesName = name === undefined ? undefined : globMatcher(name);
  const [wantedType, wantedCreator] = [type, creator].map((code) => (code === undefined ? undefined : parseCode(code)));
  return (file): boolean =>
    (wantedType ?? file.type) === file.type &&
    (wantedCreator ?? file.creator) === file.creator &&
    (!matchesName || file.name === name || matchesName(file.name));
}

/** Every MFS volume under `paths` in a stable order, one at a time, and a failure for each file that yields none. */
export function* catalog(
  paths: readonly string[],
  options: CatalogOptions = {},
): Generator<CatalogVolume | CatalogFailure> {
  encodingNamed(options.encoding);
  const isWanted = filterFor(options);
  const list = (found: FoundDisk): { contents: Omit<CatalogVolume, 'image' | 'volumeNumber'>; loss?: string } => {
    requireDirectory(found);
    const image = imageOn(found, options);
    const files: CatalogFile[] = [];
    for (const node of descendantsOf(image.root)) {
      const file = node.kind === 'file' ? image.stat(node) : undefined;
      if (!file || !isWanted(file)) continue;
      if (options.hash) addHashes(image, node, file);
      files.push(file);
    }
    const { blockSize, blocks } = image.statfs();
    const loss = image.findings.find(({ severity }) => severity === 'error')?.message;
    return { contents: { volume: image.name, blockSize, blocks, files }, loss };
  };
  for (const visit of eachVolume(paths, options, list, options.hash ? new Uint8Array(SCRATCH_SIZE) : undefined)) {
    const { image, volumeNumber = 1 } = visit;
    if ('error' in visit) {
      yield { image, error: visit.error.message };
      continue;
    }
    yield { image, volumeNumber, ...visit.result.contents };
    if (visit.result.loss) yield { image, error: `files are missing from this listing. ${visit.result.loss}` };
  }
}
