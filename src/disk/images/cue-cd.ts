// A CD that is opened through its cue sheet. Each data track is a disk.

import { concat, fromLatin1 } from '../../base/bytes.js';
import { range } from '../../base/collections.js';
import { MfsError, refusalOf } from '../../base/errors.js';
import { type ByteSource, sliceSource } from '../../base/source.js';
import { diskOver } from '../disk.js';
import {
  type DiskContent,
  type FileFormat,
  type ImageFile,
  type Likelihood,
  possibleIf,
  type Tracks,
} from '../disk-format.js';
import { BLOCK_SIZE, FRAME_SIZE, SYNC, startsFrame } from './cd-frames.js';
import { isSheetName, readTracks, type Track } from './cue-sheet.js';
import { openFrames } from './raw-cd.js';

/** A frame of mode 2 without its sync, address and mode. */
const HEADLESS_FRAME_SIZE = 2336;

/** The same track as whole frames, whose addresses are blank. */
function withHeaders(track: ByteSource): ByteSource {
  const header = fromLatin1(`${SYNC}\0\0\0\x02`);
  const frameCount = Math.floor(track.size / HEADLESS_FRAME_SIZE);
  const read = (offset: number, length: number): Uint8Array => {
    const first = Math.floor(offset / FRAME_SIZE);
    const count = Math.max(0, Math.min(frameCount, Math.ceil((offset + length) / FRAME_SIZE)) - first);
    const stored = track.read(first * HEADLESS_FRAME_SIZE, count * HEADLESS_FRAME_SIZE);
    const frames = range(0, count).flatMap((index) => [
      header,
      stored.subarray(index * HEADLESS_FRAME_SIZE, (index + 1) * HEADLESS_FRAME_SIZE),
    ]);
    return concat(frames).subarray(offset % FRAME_SIZE, (offset % FRAME_SIZE) + length);
  };
  return { size: frameCount * FRAME_SIZE, read };
}

function fileOf({ fileNames }: Track, sheet: ImageFile): ByteSource {
  for (const name of fileNames) {
    const file = sheet.neighbour?.(name);
    if (file) return file;
  }
  const which = fileNames[0] === undefined ? 'data file' : `"${fileNames[0]}"`;
  throw refusalOf({
    what: `the cue sheet of a CD whose ${which} is missing`,
    hint: "put that file in the sheet's own folder",
  });
}

/** Sheets that were written by hand often state the wrong size, so the track's content counts first. */
function frameSizeOf({ frameSize }: Track, bytes: ByteSource): number {
  if (startsFrame(bytes, 0) && startsFrame(bytes, 1)) return FRAME_SIZE;
  const isPlain = bytes.size % FRAME_SIZE !== 0 && bytes.size % BLOCK_SIZE === 0 && !startsFrame(bytes, 2);
  return frameSize === FRAME_SIZE && isPlain ? BLOCK_SIZE : frameSize;
}

function openTrack(track: Track, sheet: ImageFile): DiskContent {
  const { number, mode, start, end } = track;
  const file = fileOf(track, sheet);
  if (start < 0 || end <= start) throw new MfsError('EIO', `the times of track ${number} are out of order`);
  if (start >= file.size) throw new MfsError('EIO', `truncated: track ${number} starts after the end of its file`);
  const bytes = sliceSource(file, start, end - start);
  const frameSize = frameSizeOf(track, bytes);
  if (frameSize === BLOCK_SIZE) return { disk: diskOver(bytes) };
  if (frameSize === FRAME_SIZE) return openFrames(bytes);
  if (frameSize === HEADLESS_FRAME_SIZE) return openFrames(withHeaders(bytes));
  throw new MfsError('EFTYPE', `track ${number} is ${mode}, which mfsutil does not read`);
}

export const CUE_CD: FileFormat<DiskContent | Tracks> = {
  name: 'cue sheet',
  probe: (file): Likelihood | undefined => possibleIf(isSheetName(file.name ?? '') && readTracks(file).length > 0),
  open(sheet): DiskContent | Tracks {
    const tracks = readTracks(sheet, sheet.name)
      .filter(({ isData }) => isData)
      .map((track) => ({ name: `track ${track.number}`, content: openTrack(track, sheet) }));
    if (!tracks[0]) throw refusalOf({ what: 'an audio CD, with no data track' });
    return tracks.length > 1 ? { tracks } : tracks[0].content;
  },
};
