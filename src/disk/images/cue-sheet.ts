// A cue sheet is a text that says where a CD's tracks are, in files beside it.

import { latin1 } from '../../base/bytes.js';
import { ifPossible } from '../../base/errors.js';
import { type ByteSource, readAll } from '../../base/source.js';
import { decodeStrictly } from '../../mac/text.js';
import { BLOCK_SIZE, FRAME_SIZE, FRAMES_PER_SECOND } from './cd-frames.js';

export interface Track {
  number: number;
  /** As the sheet has it, in capitals: `AUDIO`, `MODE1/2352`. */
  mode: string;
  isData: boolean;
  frameSize: number;
  /** The names that its file may have in the sheet's folder, the sheet's own spelling first. */
  fileNames: readonly string[];
  /** In bytes, within that file, and without the gap before the track. The file's last track has no end. */
  start: number;
  end: number;
}

const SHEET_EXTENSION = /\.cue$/i;
export const MAX_SHEET_SIZE: number = 256 * 1024;
const MAX_TRACKS = 99;
const KARAOKE_FRAME_SIZE = 2448;
const DATA_EXTENSIONS = ['.bin', '.BIN', '.img', '.iso'];

export function isSheetName(name: string): boolean {
  return SHEET_EXTENSION.test(name);
}

/** Only the last part of a path counts, so that no name leads out of the folder. Old sheets are often in capitals. */
function spellingsOf(fileLine: string): string[] {
  const quoted = /^"([^"]*)"/.exec(fileLine)?.[1];
  const path = quoted ?? fileLine.slice(0, fileLine.search(/\s\w+$|$/)).trim();
  const name = path.split(/[/\\]/).at(-1) ?? '';
  return /^\.*$|\0/.test(name) ? [] : [name, name.toLowerCase(), name.toUpperCase()];
}

interface StatedTrack extends Omit<Track, 'start' | 'end'> {
  /** By index number, a count of frames from the start of the file. */
  indexes: Map<number, number>;
}

function readStatedTracks(text: string): StatedTrack[] {
  const tracks: StatedTrack[] = [];
  let fileNames: string[] = [];
  for (const line of text.split(/[\r\n]/).map((each) => each.trim())) {
    const [, number, mode = ''] = /^TRACK\s+(\d+)\s+(\S+)/.exec(line.toUpperCase()) ?? [];
    const [, index, minutes, seconds, frames] = /^INDEX\s+(\d+)\s+(\d+):(\d+):(\d+)/i.exec(line) ?? [];
    const track = tracks.at(-1);
    if (/^FILE\s/i.test(line)) fileNames = spellingsOf(line.slice('FILE'.length).trim());
    else if (number !== undefined && tracks.length < MAX_TRACKS) {
      const frameSize = Number(/\/(\d+)$/.exec(mode)?.[1] ?? (mode === 'CDG' ? KARAOKE_FRAME_SIZE : FRAME_SIZE));
      const isData = mode !== 'AUDIO' && mode !== 'CDG';
      tracks.push({ number: Number(number), mode, isData, frameSize, fileNames, indexes: new Map() });
    } else if (index !== undefined && track && Number(index) <= 1) {
      // A track's gap may be at the end of the file before its own.
      if (track.fileNames !== fileNames) Object.assign(track, { fileNames, indexes: new Map() });
      track.indexes.set(Number(index), (Number(minutes) * 60 + Number(seconds)) * FRAMES_PER_SECOND + Number(frames));
    }
  }
  return tracks;
}

/** The tracks of one file may differ in the size of their frames, so each is placed from the one before. */
function placed(stated: readonly StatedTrack[]): Track[] {
  const tracks: Track[] = [];
  let [frame, offset] = [0, 0];
  for (const { indexes, ...track } of stated) {
    const before = tracks.at(-1)?.fileNames === track.fileNames ? tracks.at(-1) : undefined;
    const gapFrame = indexes.get(0) ?? indexes.get(1) ?? 0;
    offset = before ? offset + (gapFrame - frame) * before.frameSize : gapFrame * track.frameSize;
    frame = gapFrame;
    if (before) before.end = offset;
    tracks.push({ ...track, start: offset + ((indexes.get(1) ?? frame) - frame) * track.frameSize, end: Infinity });
  }
  return tracks;
}

/** None if the file is no cue sheet. */
export function readTracks(sheet: ByteSource, name = ''): Track[] {
  if (sheet.size > MAX_SHEET_SIZE) return [];
  const bytes = readAll(sheet);
  const tracks = placed(readStatedTracks(decodeStrictly(bytes, 'utf-8') ?? latin1(bytes)));
  const [first] = tracks;
  if (!first || !isSheetName(name) || tracks.some(({ fileNames }) => fileNames !== first.fileNames)) return tracks;
  // A pair that was renamed still has the old name in its sheet.
  const renamed = DATA_EXTENSIONS.map((extension) => name.replace(SHEET_EXTENSION, extension));
  return tracks.map((track) => ({ ...track, fileNames: [...track.fileNames, ...renamed] }));
}

function opensWithoutSheet({ start, frameSize }: Track): boolean {
  return start === 0 && (frameSize === FRAME_SIZE || frameSize === BLOCK_SIZE);
}

/**
 * The paths among `all` that a search for images must skip, so that it meets each CD once: a sheet whose data files open
 * without it, or else those files.
 */
export function partsOfCds<File>(
  all: ReadonlyMap<string, File>,
  open: (file: File) => ByteSource | undefined,
): string[] {
  return [...all].flatMap(([path, file]) => {
    if (!isSheetName(path)) return [];
    const folder = path.slice(0, path.lastIndexOf('/') + 1);
    const sheet = ifPossible(() => open(file));
    const tracks = (sheet && ifPossible(() => readTracks(sheet, path.slice(folder.length)))) ?? [];
    const data = tracks.filter(({ isData }) => isData);
    const files = data.flatMap(({ fileNames }) => fileNames.find((name) => all.has(folder + name)) ?? []);
    // A sheet with none of its files stays, to be refused. If it has only some, those are read alone.
    if (tracks.length === 0 || (files.length === 0 && data.length > 0)) return [];
    if (files.length < data.length || data.every(opensWithoutSheet)) return path;
    return files.map((name) => folder + name).filter((other) => other !== path);
  });
}
