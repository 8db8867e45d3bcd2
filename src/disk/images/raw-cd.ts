// A CD as the drive reads it, with each block's sync, address and error codes: the .bin of a .bin and .cue pair.

import { range } from '../../base/collections.js';
import { type Finding, finding } from '../../base/findings.js';
import { type ByteSource, sliceSource } from '../../base/source.js';
import { type BadSector, type Disk, MISSING_REASON, SECTOR_SIZE, type SectorRun } from '../disk.js';
import { type DiskContent, type DiskFormat, forCheck, type Likelihood, possibleIf } from '../disk-format.js';
import {
  BLOCK_SIZE,
  FRAME_SIZE,
  FRAMES_PER_SECOND,
  FrameReader,
  isBlankFrame,
  isDataFrame,
  PREGAP_FRAMES,
  startsFrame,
} from './cd-frames.js';

const SECTORS_PER_BLOCK = BLOCK_SIZE / SECTOR_SIZE;
const BLOCKS_PER_READ = 256;
/** Half the shortest track that the standard allows. */
const PROBE_STEP = 2 * FRAMES_PER_SECOND;
const NO_EDC = "The CD's frames have no right checksums at all, so they were not verified.";

function diskOfBlocks(blocks: FrameReader): Disk {
  const read = (firstSector: number, count: number): SectorRun => {
    const bytes = new Uint8Array(count * SECTOR_SIZE);
    const unreadable: BadSector[] = [];
    const end = firstSector + count;
    const endBlock = Math.min(blocks.blockCount, Math.ceil(end / SECTORS_PER_BLOCK));
    let sector = firstSector;
    while (sector < Math.min(end, endBlock * SECTORS_PER_BLOCK)) {
      const first = Math.floor(sector / SECTORS_PER_BLOCK);
      for (const data of blocks.read(first, Math.min(BLOCKS_PER_READ, endBlock - first))) {
        const skipped = sector % SECTORS_PER_BLOCK;
        const taken = Math.min(SECTORS_PER_BLOCK - skipped, end - sector);
        const [from, to] = [skipped * SECTOR_SIZE, (skipped + taken) * SECTOR_SIZE];
        if (typeof data !== 'string') bytes.set(data.subarray(from, to), (sector - firstSector) * SECTOR_SIZE);
        else for (const bad of range(sector, taken)) unreadable.push({ sector: bad, reason: data });
        sector += taken;
      }
    }
    for (; sector < end; sector++) unreadable.push({ sector, reason: MISSING_REASON });
    return { bytes, unreadable };
  };
  return { sectorCount: blocks.blockCount * SECTORS_PER_BLOCK, tags: (): undefined => undefined, read };
}

/** `track` starts with the frame of block 0. */
export function openFrames(track: ByteSource): DiskContent {
  const frames = new FrameReader(track);
  const inspect = (): Finding[] => (frames.hasEdc() ? [] : [finding('note', 'container-checksum', NO_EDC)]);
  return { disk: diskOfBlocks(frames), doubts: forCheck(inspect) };
}

/** Audio has no sync pattern, so a file that starts without one is tried once in each stretch that could be a track. */
function findAnyFrame(file: ByteSource): number | undefined {
  if (startsFrame(file, 0)) return 0;
  if (file.size % FRAME_SIZE !== 0) return undefined;
  for (let index = 1; index < file.size / FRAME_SIZE; index += PROBE_STEP) {
    if (startsFrame(file, index)) return index;
  }
  return undefined;
}

function findFirstBlock(file: ByteSource, anyFrame: number): number {
  const frameAt = (index: number): Uint8Array => file.read(index * FRAME_SIZE, FRAME_SIZE);
  // Where the second frame has a sync, the first is a damaged one and no audio.
  let first = anyFrame === 1 ? 0 : anyFrame;
  while (first > 0 && startsFrame(file, first - 1)) first--;
  const hasPregap =
    range(first, PREGAP_FRAMES).every((index) => isBlankFrame(frameAt(index))) &&
    isDataFrame(frameAt(first + PREGAP_FRAMES));
  return hasPregap ? first + PREGAP_FRAMES : first;
}

export const RAW_CD: DiskFormat = {
  name: 'CD with 2,352-byte sectors',
  probe: (file): Likelihood | undefined => possibleIf(findAnyFrame(file) !== undefined),
  open(file): DiskContent | undefined {
    const anyFrame = findAnyFrame(file) ?? 0;
    const track = sliceSource(file, findFirstBlock(file, anyFrame) * FRAME_SIZE, Infinity);
    const isCd = [0, 1].some((index) => isDataFrame(track.read(index * FRAME_SIZE, FRAME_SIZE)));
    return isCd ? openFrames(track) : undefined;
  },
};
