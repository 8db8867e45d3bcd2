// Chooses a floppy's track layout on evidence. Each kind of evidence names the layouts that it allows, or abstains.

import { MfsError } from '../../base/errors.js';
import { finding } from '../../base/findings.js';
import type { Disk } from '../../disk/disk.js';
import { type DiskContent, forCheck } from '../../disk/disk-format.js';
import { SECTORS_PER_SIDE } from '../../disk/gcr/geometry.js';
import {
  type Arrangement,
  arrange,
  layoutsFor,
  SIDE_LAYOUTS,
  stretchesOf,
  type TrackLayout,
} from '../../disk/images/track-layouts.js';
import { remapped } from '../../disk/remapped.js';
import { BACKUP_SECTORS, type Volume } from '../../volume/volume.js';
import type { Sighting } from '../../volume/volume-format.js';
import {
  floppySizeOf,
  gatherEvidence,
  hasBackupHeaderAt,
  hasEmptyGaps,
  type LayoutEvidence,
} from './layout-evidence.js';
import { type Reading, readingBySide } from './misread.js';

export interface LayoutVerdict {
  /** Unset where the image is to be read as it is. */
  reading?: Reading;
  /** Set where the evidence is split. */
  refusal?: MfsError;
}

interface Vote {
  /** The subject of a sentence. */
  witness: string;
  allows: LayoutEvidence[];
}

/** Both sides, padded, with the four spare cylinders that some drives reach. */
const MAX_SLOTS = 84 * 2 * 12;
/** Fewer right tags than this, or a lead of fewer, can be chance. */
const TAG_MARGIN = 4;

function sidesOf(sighting: Sighting): number | undefined {
  return [1, 2].find((sides) => sides * SECTORS_PER_SIDE === floppySizeOf(sighting));
}

function leaders(
  all: readonly LayoutEvidence[],
  score: (evidence: LayoutEvidence) => number,
  margin = 1,
): LayoutEvidence[] {
  const best = Math.max(...all.map(score));
  return all.filter((evidence) => score(evidence) > best - margin);
}

function votesOn(all: readonly LayoutEvidence[], plain: LayoutEvidence): Vote[] {
  const spaced = all.filter(
    (evidence) => evidence.hasEmptyGaps && evidence.fileSectorsWithContent > plain.fileSectorsWithContent,
  );
  return [
    { witness: 'the backup header', allows: all.filter(({ hasBackupHeader }) => hasBackupHeader) },
    { witness: 'the sector tags', allows: leaders(all, ({ rightTags }) => rightTags, TAG_MARGIN) },
    { witness: 'the resource forks', allows: leaders(all, ({ soundResourceForks }) => soundResourceForks) },
    { witness: 'the blank slots', allows: leaders(spaced, ({ fileSectorsWithContent }) => fileSectorsWithContent) },
  ].filter(({ allows }) => allows.length > 0 && allows.length < all.length);
}

function refusalOfSplit(votes: readonly Vote[]): MfsError {
  const sides = votes.map(
    ({ witness, allows }) => `${witness} for ${allows.map(({ arrangement }) => arrangement.layout).join(' or ')}`,
  );
  return new MfsError('EUSAGE', `the evidence on its track layout is split: ${sides.join(', ')}`, {
    hint: 'choose one with --layout, and see which "mfsutil check" finds sound',
  });
}

function settled(arrangement: Arrangement, grounds: string): LayoutVerdict {
  if (arrangement.layout === 'plain') return {};
  const message = `The image has slots between its tracks that are no part of the disk. It is read with the ${arrangement.layout} layout, ${grounds}.`;
  const doubts = forCheck(() => [finding('note', 'track-layout', message)]);
  return { reading: { name: `${arrangement.layout} layout`, stretches: stretchesOf(arrangement), doubts } };
}

/** Nearly every floppy image is this, so it is settled by a read or two. */
function isPlainlyWhole(disk: Disk, sides: number): boolean {
  if (disk.sectorCount !== sides * SECTORS_PER_SIDE) return false;
  if (hasBackupHeaderAt(disk, disk.sectorCount - BACKUP_SECTORS)) return true;
  return !layoutsFor(sides).some((layout) => layout !== 'plain' && hasEmptyGaps(disk, arrange(layout, sides)));
}

/** `sighting` is of the image as it is, and `open` gives the volume on any other reading of it. Throws EUSAGE. */
export function chooseLayout(
  content: DiskContent,
  sighting: Sighting,
  open: (disk: Disk) => Volume | undefined,
  forced?: TrackLayout,
): LayoutVerdict {
  const { disk } = content;
  const sides = sidesOf(sighting);
  if (forced) {
    if (forced === 'plain') return {};
    const bySide = SIDE_LAYOUTS.find((layout) => layout === forced);
    if (sides === 2 && bySide) return { reading: readingBySide(bySide, 'as --layout asks') };
    if (sides && layoutsFor(sides).includes(forced)) return settled(arrange(forced, sides), 'as --layout asks');
    return {
      refusal: new MfsError(
        'EUSAGE',
        `the ${forced} layout does not fit a volume of ${Math.ceil(sighting.blocksEnd / 2)}K`,
      ),
    };
  }
  if (!sides || disk.sectorCount > MAX_SLOTS || isPlainlyWhole(disk, sides)) return {};

  const all = layoutsFor(sides).map((layout) => {
    const arrangement = arrange(layout, sides);
    return gatherEvidence(disk, arrangement, open(remapped(content, stretchesOf(arrangement)).disk));
  });
  const plain = all[0] as LayoutEvidence;
  const votes = votesOn(all, plain);
  const allowed = all.filter((evidence) => votes.every(({ allows }) => allows.includes(evidence)));
  // Damage can spoil a directory in any layout, so that alone never speaks against the plain one.
  const finalists = allowed.includes(plain)
    ? allowed
    : leaders(allowed, ({ hasSoundDirectory }) => Number(hasSoundDirectory));
  const [first] = finalists;
  if (all.every(({ digest }) => digest === plain.digest) && !first) return {};
  const hasRival = finalists.some(
    ({ digest, hasBackupHeader }) => digest !== first?.digest && (first !== plain || hasBackupHeader),
  );
  if (!first || hasRival) return { refusal: refusalOfSplit(votes) };
  return settled(first.arrangement, `on the evidence of ${votes.map(({ witness }) => witness).join(', ')}`);
}
