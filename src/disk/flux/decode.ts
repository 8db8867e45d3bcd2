// From a capture in any format to a disk.

import { hasSignature, u16, u32 } from '../../base/bytes.js';
import { commonest } from '../../base/collections.js';
import { type ForeignFormat, MfsError, refusalOf } from '../../base/errors.js';
import { type Finding, warningOf } from '../../base/findings.js';
import { bytesSource } from '../../base/source.js';
import { diskOver, SECTOR_SIZE, sectorIn, TAG_SIZE, tagIn } from '../disk.js';
import { type DiskContent, forCheck, type SectorState } from '../disk-format.js';
import { GCR } from '../gcr/gcr.js';
import { CYLINDERS, SECTORS_PER_SIDE, sectorsPerTrack, trackNumber, tracksOf } from '../gcr/geometry.js';
import { stateFindings } from '../sector-states.js';
import { type Capture, type CaptureFormat, newRoom } from './capture.js';
import { findMfm, isOverlong } from './find-mfm.js';
import { identifyForeignTrack, OTHER_PC_DISK } from './foreign-tracks.js';
import {
  dropStrays,
  firstOf,
  mendTrack,
  newSurvey,
  readTracks,
  type Survey,
  searchForAddresses,
  type TrackReadings,
} from './read-tracks.js';

const SAMPLED_TRACKS = 8;
const SAMPLED_INTERVALS = 100_000;

const DOUBLE_SIDED_FORMAT_BIT = 0x20;

/** The sides that the volume needs, if this sector of the front is its header. MFS and HFS are alike in that. */
function sidesByHeaderAt(readings: TrackReadings, cylinder: number, sector: number): number | undefined {
  const tally = readings.get(trackNumber(cylinder, 0))?.tally;
  if (!tally || tally.stateOf(sector) === 'lost') return undefined;
  const header = sectorIn(tally.data, sector);
  if (!hasSignature(header, 0, '\xd2\xd7') && !hasSignature(header, 0, 'BD')) return undefined;
  return u16(header, 18) * u32(header, 20) > SECTORS_PER_SIDE * SECTOR_SIZE ? 2 : 1;
}

/**
 * A 400K disk is often captured on both sides, and its back may hold the remains of an older 800K format. An 800K
 * disk may have been captured on one. `isSingleSided` is what the file says, which counts last.
 */
function countSides({ recording, readings }: Survey, isSingleSided = false): number {
  if (recording !== GCR) return 2;
  const formatsOn = (side: number): number[] =>
    [...readings.values()].filter(({ tally }) => tally.track % 2 === side).map(({ tally }) => tally.format);
  const back = formatsOn(1);
  const format = commonest(formatsOn(0)) ?? commonest(back) ?? 0;
  const byHeader = sidesByHeaderAt(readings, 0, 2);
  if (back.includes(format)) {
    // Only a volume that was written to the front alone has its backup header at the end of the front.
    const byBackup = sidesByHeaderAt(readings, CYLINDERS - 1, sectorsPerTrack(CYLINDERS - 1) - 2);
    return byHeader === 1 && byBackup === 1 ? 1 : 2;
  }
  if ((format & DOUBLE_SIDED_FORMAT_BIT) === 0) return 1;
  return byHeader ?? (isSingleSided ? 1 : 2);
}

function hasSectors(readings: TrackReadings): boolean {
  for (const { tally } of readings.values()) if (tally.missing().length < tally.sectorCount) return true;
  return false;
}

function refusalOfCapture(format: CaptureFormat, { what, hint }: ForeignFormat): MfsError {
  return refusalOf({ what: `${format.what} of ${what}`, hint });
}

function refuseForeign({ tracks }: Capture, format: CaptureFormat): void {
  for (const track of tracks.slice(0, SAMPLED_TRACKS)) {
    for (const signal of firstOf(track.read(newRoom), SAMPLED_INTERVALS)) {
      const foreign = identifyForeignTrack(signal);
      if (foreign) throw refusalOfCapture(format, foreign);
    }
  }
}

function noSectors({ isTruncated }: Capture, { what, isMacintoshOnly }: CaptureFormat): MfsError {
  const reason = 'no track holds a Macintosh GCR sector or an MFM one';
  if (isTruncated || isMacintoshOnly) return new MfsError('EIO', `${isTruncated ? 'truncated: ' : ''}${reason}`);
  return refusalOf({
    what,
    hint: `${reason}, so the disk is blank, or of another machine, or the drive did not read it`,
  });
}

function assemble(
  { recording, readings }: Survey,
  sides: number,
  missingReason: string,
): Required<Pick<DiskContent, 'disk' | 'sectorStates'>> {
  const tracks = tracksOf(sides, recording.sectorsPerTrack);
  const total = tracks.reduce((sum, { sectorCount }) => sum + sectorCount, 0);
  const sectors = new Uint8Array(total * SECTOR_SIZE);
  const tags = new Uint8Array(total * TAG_SIZE);
  const faults = new Map<number, string>();
  const sectorStates: SectorState[] = [];
  for (const { cylinder, side, firstSector, sectorCount } of tracks) {
    const tally = readings.get(trackNumber(cylinder, side))?.tally;
    if (tally) {
      sectors.set(tally.data, firstSector * SECTOR_SIZE);
      tags.set(tally.tags, firstSector * TAG_SIZE);
    }
    for (let index = 0; index < sectorCount; index++) {
      const state = tally ? tally.stateOf(index) : 'lost';
      sectorStates.push(state);
      if (state !== 'lost') continue;
      faults.set(firstSector + index, tally?.faultOf(index) ?? missingReason);
      tagIn(tags, firstSector + index).fill(0);
    }
  }
  const kept = recording.hasTags ? tags : undefined;
  return { disk: diskOver(bytesSource(sectors), { tags: (): typeof kept => kept, faults }), sectorStates };
}

/** MFM is looked for only if the first tracks hold no GCR sector, so a GCR disk pays nothing for it. */
function surveyOf({ tracks }: Capture): Survey {
  const gcr = newSurvey(GCR);
  readTracks(gcr, tracks.slice(0, SAMPLED_TRACKS));
  const mfm = hasSectors(gcr.readings) ? undefined : findMfm(tracks);
  const survey = mfm ? newSurvey(mfm) : gcr;
  readTracks(survey, mfm ? tracks : tracks.slice(SAMPLED_TRACKS));
  return survey;
}

export function decodeCapture(capture: Capture, format: CaptureFormat): DiskContent {
  const survey = surveyOf(capture);
  const { recording, readings, unnamed } = survey;
  if (recording === GCR && !hasSectors(readings)) refuseForeign(capture, format);
  const isLacking = (): boolean =>
    tracksOf(countSides(survey)).some(({ cylinder, side }) => !readings.has(trackNumber(cylinder, side)));
  if (unnamed.length > 0 && isLacking()) for (const track of unnamed) searchForAddresses(survey, track);
  if (readings.size === 0) throw noSectors(capture, format);
  dropStrays(readings);
  const sides = countSides(survey, capture.isSingleSided);
  for (const [track, reading] of readings) if (track % 2 < sides) mendTrack(reading);
  const whole = capture.isTruncated ? `truncated ${format.name} file` : 'capture';
  const content = assemble(survey, sides, `is missing from the ${whole}`);
  if (recording !== GCR && isOverlong(content.disk)) throw refusalOfCapture(format, OTHER_PC_DISK);
  const inspect = (): Finding[] => [
    ...(capture.isTruncated
      ? [warningOf('container-truncated', `The ${format.name} file is cut short.`)]
      : (capture.inspect?.() ?? [])),
    ...stateFindings(content.sectorStates),
  ];
  return { doubts: forCheck(inspect), ...content };
}
