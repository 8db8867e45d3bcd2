// MOOF, and WOZ, which it was made from: one revolution of each track, as bits or as flux.

import { hasSignature, NO_BYTES, u8, u16le, u32le } from '../../base/bytes.js';
import { MfsError, refusalOf } from '../../base/errors.js';
import type { Finding } from '../../base/findings.js';
import { type ByteSource, bytesSource, readAll } from '../../base/source.js';
import { crc32 } from '../../codecs/crc.js';
import { hasApplesauceSignature, readChunks, unpackIntervals } from './applesauce.js';
import { type Capture, type CapturedTrack, type CaptureFormat, type Signal, wrongChecksum } from './capture.js';

const CRC_OFFSET = 8;
const HEADER_SIZE = 12;
const BLOCK_SIZE = 512;
const MAP_SIZE = 160;
const TRACK_ENTRY_SIZE = 8;
const NO_TRACK = 0xff;
/** Several revolutions of flux. */
const MAX_TRACK_SIZE = 160 * 1024;
const WOZ1_TRACK = { size: 6656, bitsSize: 6646, countOffset: 6648 } as const;
const MOOF_DISK_TYPES = { doubleSided: 2, twiggy: 4 } as const;
const WOZ_DISK_TYPES = { fiveInch: 1 } as const;
const WOZ_SIDES_OFFSET = 37;

/** A track's bytes, and the count stored with them: of bits, or of flux bytes. */
interface StoredTrack {
  bytes: Uint8Array;
  count: number;
}

function storedInBlocks(file: Uint8Array, entries: Uint8Array, index: number): StoredTrack {
  const start = u16le(entries, index * TRACK_ENTRY_SIZE) * BLOCK_SIZE;
  return { bytes: file.subarray(start, start + MAX_TRACK_SIZE), count: u32le(entries, index * TRACK_ENTRY_SIZE + 4) };
}

function storedInWoz1(_file: Uint8Array, tracks: Uint8Array, index: number): StoredTrack {
  const start = index * WOZ1_TRACK.size;
  return {
    bytes: tracks.subarray(start, start + WOZ1_TRACK.bitsSize),
    count: u16le(tracks, start + WOZ1_TRACK.countOffset),
  };
}

function bitsTrack(position: number, { bytes, count }: StoredTrack): CapturedTrack {
  const bits = { bytes, count: Math.min(count, 8 * bytes.length) };
  return { position, size: bits.count >> 3, read: (): Signal[] => [{ bits, isLoop: bits.count === count }] };
}

function fluxTrack(position: number, { bytes, count }: StoredTrack): CapturedTrack {
  const flux = bytes.subarray(0, count);
  const read = (): Signal[] => [{ intervals: unpackIntervals(flux), isLoop: flux.length === count }];
  return { position, size: flux.length, read };
}

function checkCrc(file: Uint8Array, name: string): Finding[] {
  const stored = u32le(file, CRC_OFFSET);
  // Zero means that the writer computed none.
  return stored === 0 || stored === crc32(file.subarray(HEADER_SIZE)) ? [] : [wrongChecksum('CRC', name)];
}

function readTracks(source: ByteSource, name: string): Capture & { info: Uint8Array } {
  const file = readAll(source);
  const { chunks, isTruncated } = readChunks(bytesSource(file), HEADER_SIZE);
  const bodyOf = (id: string): Uint8Array | undefined => {
    const chunk = chunks.find((other) => other.id === id);
    return chunk && readAll(chunk.body);
  };
  const required = (id: string): Uint8Array => {
    const body = bodyOf(id);
    if (!body) throw new MfsError('EIO', `truncated or damaged: it has no ${id} chunk`);
    return body;
  };
  const [info, bitsMap, entries] = [required('INFO'), required('TMAP'), required('TRKS')];
  const fluxMap = bodyOf('FLUX') ?? NO_BYTES;
  const stored = hasSignature(file, 0, 'WOZ1') ? storedInWoz1 : storedInBlocks;
  const tracks: CapturedTrack[] = [];
  for (let position = 0; position < MAP_SIZE; position++) {
    const bitsIndex = bitsMap[position] ?? NO_TRACK;
    const fluxIndex = fluxMap[position] ?? NO_TRACK;
    // Several places may name one track, which is read once.
    if (fluxIndex !== NO_TRACK && fluxMap.indexOf(fluxIndex) === position) {
      tracks.push(fluxTrack(position, stored(file, entries, fluxIndex)));
    }
    if (bitsIndex !== NO_TRACK && bitsMap.indexOf(bitsIndex) === position) {
      tracks.push(bitsTrack(position, stored(file, entries, bitsIndex)));
    }
  }
  return { info, tracks, isTruncated, inspect: (): Finding[] => checkCrc(file, name) };
}

function readMoof(source: ByteSource): Capture {
  const { info, ...capture } = readTracks(source, 'MOOF');
  const diskType = u8(info, 1);
  if (diskType === MOOF_DISK_TYPES.twiggy) {
    throw refusalOf({ what: 'a MOOF with Twiggy tracks', hint: 'export it as a sector image with Applesauce' });
  }
  return { isSingleSided: diskType !== MOOF_DISK_TYPES.doubleSided, ...capture };
}

function readWoz(source: ByteSource): Capture {
  const { info, ...capture } = readTracks(source, 'WOZ');
  if (u8(info, 1) === WOZ_DISK_TYPES.fiveInch) {
    throw refusalOf({ what: 'a WOZ image of an Apple II disk', hint: 'CiderPress II reads it' });
  }
  return { isSingleSided: u8(info, WOZ_SIDES_OFFSET) === 1, ...capture };
}

export const MOOF: CaptureFormat = {
  name: 'MOOF',
  what: 'a MOOF',
  isMacintoshOnly: true,
  isReadWhole: true,
  matches: (file): boolean => hasApplesauceSignature(file, 'MOOF'),
  read: readMoof,
};

export const WOZ: CaptureFormat = {
  name: 'WOZ',
  what: 'a WOZ image',
  isReadWhole: true,
  matches: (file): boolean => hasApplesauceSignature(file, 'WOZ1', 'WOZ2'),
  read: readWoz,
};
