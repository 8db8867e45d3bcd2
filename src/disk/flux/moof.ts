import { hasSignature, latin1, NO_BYTES, u8, u16le, u32le } from '../../base/bytes.js';
import { range } from '../../base/collections.js';
import { MfsError } from '../../base/errors.js';
import { type Finding, finding } from '../../base/findings.js';
import { refusalOf } from '../../base/refusal.js';
import { bytesSource, readAll } from '../../base/source.js';
import { crc32 } from '../../codecs/crc.js';
import { type Disk, diskOver, SECTOR_SIZE, TAG_SIZE } from '../disk.js';
import { type DiskContent, type DiskFormat, type Likelihood, possibleIf } from '../disk-format.js';
import { CYLINDERS, decodeTrack, sectorsPerTrack, type TrackSector } from '../gcr/gcr.js';
import { bitsFromFlux, estimateCell, nibblesOf } from '../gcr/track.js';

const SIGNATURE = 'MOOF\xff\n\r\n';
const CRC_OFFSET = 8;
const HEADER_SIZE = 12;
const CHUNK_HEADER_SIZE = 8;
const MAX_CHUNKS = 64;
const BLOCK_SIZE = 512;
const TRACK_ENTRY_SIZE = 8;
const NO_TRACK = 0xff;
/** Several revolutions of flux. Tracks may share bytes, so this bounds the work that a small file can ask for. */
const MAX_TRACK_BYTES = 160 * 1024;
const USUAL_CELL_TICKS = 16;
const DISK_TYPES = { doubleSided: 2, mfm: 3, twiggy: 4 } as const;
const DOUBLE_SIDED_FORMAT_BIT = 0x20;
const SECTORS_PER_SIDE = 800;

interface Moof {
  file: Uint8Array;
  chunks: Map<string, Uint8Array>;
  isTruncated: boolean;
}

function readChunks(file: Uint8Array): Moof {
  const chunks = new Map<string, Uint8Array>();
  let at = HEADER_SIZE;
  for (let count = 0; count < MAX_CHUNKS && at + CHUNK_HEADER_SIZE <= file.length; count++) {
    const id = latin1(file.subarray(at, at + 4));
    const start = at + CHUNK_HEADER_SIZE;
    at = start + u32le(file, at + 4);
    if (!chunks.has(id)) chunks.set(id, file.subarray(start, at));
  }
  const missing = ['INFO', 'TMAP', 'TRKS'].find((id) => !chunks.has(id));
  if (missing) throw new MfsError('EIO', `truncated or damaged: it has no ${missing} chunk`);
  return { file, chunks, isTruncated: at > file.length };
}

/** The bytes that a map gives for a track, and the count stored with them: of bits, or of flux bytes. */
function storedTrack({ file, chunks }: Moof, map: string, track: number): { bytes: Uint8Array; count: number } {
  const index = chunks.get(map)?.[track] ?? NO_TRACK;
  const entries = index === NO_TRACK ? NO_BYTES : (chunks.get('TRKS') ?? NO_BYTES);
  const start = u16le(entries, index * TRACK_ENTRY_SIZE) * BLOCK_SIZE;
  const count = u32le(entries, index * TRACK_ENTRY_SIZE + 4);
  return { bytes: file.subarray(start, start + MAX_TRACK_BYTES), count };
}

function readTrack(moof: Moof, cylinder: number, side: number): TrackSector[] {
  const bits = storedTrack(moof, 'TMAP', 2 * cylinder + side);
  const stored = storedTrack(moof, 'FLUX', 2 * cylinder + side);
  const flux = stored.bytes.subarray(0, stored.count);
  const nominalCell = u8(moof.chunks.get('INFO') ?? NO_BYTES, 4) || USUAL_CELL_TICKS;
  const cells = flux.length > 0 ? [...new Set([nominalCell, estimateCell(flux) || nominalCell])] : [];
  const streams = cells.map((cell) => bitsFromFlux(flux, cell));
  if (bits.count > 0) streams.push({ bytes: bits.bytes, count: Math.min(bits.count, 8 * bits.bytes.length) });
  return streams
    .flatMap((stream) => decodeTrack(nibblesOf(stream)))
    .filter((found) => found.cylinder === cylinder && found.side === side);
}

/** A 400K disk is often captured on both sides, and its back may hold the remains of an older 800K format. */
function countSides(diskType: number, front: TrackSector[][], back: TrackSector[][]): number {
  const format = front.flat()[0]?.format ?? 0;
  const backMatches = back.flat().some((found) => found.format === format);
  return backMatches || (diskType === DISK_TYPES.doubleSided && format & DOUBLE_SIDED_FORMAT_BIT) ? 2 : 1;
}

/** By sector number: the first intact copy, or else why the first copy is not. */
function bestCopies(track: readonly TrackSector[]): TrackSector['content'][] {
  const best: TrackSector['content'][] = [];
  for (const { sector, content } of track) {
    if (best[sector] === undefined || (typeof best[sector] === 'string' && typeof content !== 'string'))
      best[sector] = content;
  }
  return best;
}

function assembleDisk(sides: TrackSector[][][], missingReason: string): Disk {
  const sectors = new Uint8Array(sides.length * SECTORS_PER_SIDE * SECTOR_SIZE);
  const tags = new Uint8Array(sides.length * SECTORS_PER_SIDE * TAG_SIZE);
  const faults = new Map<number, string>();
  let number = 0;
  for (let cylinder = 0; cylinder < CYLINDERS; cylinder++) {
    for (const side of sides) {
      const contents = bestCopies(side[cylinder] ?? []);
      for (let sector = 0; sector < sectorsPerTrack(cylinder); sector++, number++) {
        const content = contents[sector] ?? missingReason;
        if (typeof content === 'string') {
          faults.set(number, content);
        } else {
          tags.set(content.subarray(0, TAG_SIZE), number * TAG_SIZE);
          sectors.set(content.subarray(TAG_SIZE), number * SECTOR_SIZE);
        }
      }
    }
  }
  return diskOver(bytesSource(sectors), { tags: (): Uint8Array => tags, faults });
}

function inspect({ file, isTruncated }: Moof): Finding[] {
  if (isTruncated) return [finding('warning', 'container-truncated', 'The MOOF file is cut short.')];
  const stored = u32le(file, CRC_OFFSET);
  // Zero means that the writer computed none.
  if (stored === 0 || stored === crc32(file.subarray(HEADER_SIZE))) return [];
  const message = 'The CRC of the MOOF file is wrong. Each sector was still verified by its own checksum.';
  return [finding('warning', 'container-checksum', message)];
}

export const MOOF: DiskFormat = {
  name: 'MOOF',
  probe: (source): Likelihood | undefined => possibleIf(hasSignature(source.read(0, HEADER_SIZE), 0, SIGNATURE)),
  open(source, { budget }): DiskContent {
    budget.spend(Math.max(source.size, 2 * SECTORS_PER_SIDE * SECTOR_SIZE));
    const moof = readChunks(readAll(source));
    const diskType = u8(moof.chunks.get('INFO') ?? NO_BYTES, 1);
    if (diskType === DISK_TYPES.mfm || diskType === DISK_TYPES.twiggy) {
      const what = `a MOOF with ${diskType === DISK_TYPES.mfm ? 'MFM (1440K)' : 'Twiggy'} tracks`;
      throw refusalOf({ what, hint: 'export it as a sector image with Applesauce' });
    }
    const readSide = (side: number): TrackSector[][] =>
      range(0, CYLINDERS).map((cylinder) => readTrack(moof, cylinder, side));
    const [front, back] = [readSide(0), readSide(1)];
    if ([...front, ...back].every((track) => track.length === 0)) {
      throw new MfsError('EIO', `${moof.isTruncated ? 'truncated: ' : ''}no track holds a Macintosh GCR sector`);
    }
    const missingReason = `is missing from the ${moof.isTruncated ? 'truncated MOOF file' : 'capture'}`;
    const disk = assembleDisk([front, back].slice(0, countSides(diskType, front, back)), missingReason);
    return { disk, inspect: (): Finding[] => inspect(moof) };
  },
};
