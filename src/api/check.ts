import type { MfsError } from '../base/errors.js';
import { bySeverity, errorOf, type Finding, published } from '../base/findings.js';
import { capitalised } from '../base/phrases.js';
import { CHECK, type Condition, conditionOf, type Doubts, LISTING, verdictOn, type Work } from '../base/verdict.js';
import type { SectorState } from '../disk/disk-format.js';
import { choose } from '../open/choose.js';
import type { Contents } from '../open/contents.js';
import { isArchive, isDisk } from '../open/finds.js';
import type { Opened } from '../open/opened.js';
import type { BlockMap } from '../volume/volume.js';
import { anyVolume, contentsOf, type ImageInput, type VolumeOptions } from './open.js';

export interface CheckReport {
  /** True if no finding is an error. */
  ok: boolean;
  /** Errors first, then warnings, then notes. */
  findings: Finding[];
}

export interface VolumeCheck extends CheckReport {
  condition: Condition;
  /** The findings with their costs. */
  doubts: readonly Finding[];
  /** Unset if it cannot be told. */
  filesystem?: string;
  isArchive?: boolean;
  blockMap?: BlockMap;
  sectorStates?: readonly SectorState[];
}

/** What the `check` command does. */
const CHECK_WITH_ARCHIVE: Work = { kind: 'check', withArchive: true };

export function reportOf(findings: readonly Finding[]): CheckReport {
  return { ok: verdictOn(findings, CHECK).errors.length === 0, findings: findings.toSorted(bySeverity).map(published) };
}

/** A check words what is wrong with a directory, and a listing knows which of that costs files. */
export function doubtsOfCheck(layers: { doubts: Doubts }, work: Work = CHECK): Finding[] {
  const all = layers.doubts(work);
  if (all.every(({ severity }) => severity !== 'error')) return all;
  const losses = layers.doubts(LISTING).filter(({ severity, cost }) => severity === 'error' && cost === 'files');
  const messages = new Set(losses.map(({ message }) => message));
  return all.map((found) => (messages.has(found.message) ? { cost: 'files', ...found } : found));
}

export function checkOf(doubts: readonly Finding[]): VolumeCheck {
  return { ...reportOf(doubts), condition: conditionOf(doubts), doubts };
}

/** Everything wrong with a volume and the layers around it, even if it cannot be listed. Only reads. */
export function checkOpened(opened: Opened, withMap = false): VolumeCheck {
  const [{ found }, volume] = [opened, opened.volume()];
  const maps = withMap && {
    blockMap: volume.blockMap?.(),
    sectorStates: isDisk(found) ? found.sectorStates : undefined,
  };
  return {
    ...checkOf(doubtsOfCheck(opened, CHECK_WITH_ARCHIVE)),
    filesystem: volume.filesystem,
    isArchive: isArchive(found),
    ...maps,
  };
}

/** The check of one of all the volumes in a file, with the damage in the archive around them. */
export function withArchive<Check extends VolumeCheck>(check: Check, contents: Contents): Check {
  return { ...check, ...checkOf([...contents.doubts(CHECK_WITH_ARCHIVE), ...check.doubts]) };
}

/** A capture that has lost the tracks that would show its file system is where a map is wanted most. */
export function checkBareCapture(contents: Contents, failure: MfsError): VolumeCheck | undefined {
  const [found] = failure.code === 'EIO' ? contents.finds() : [];
  if (!found || !isDisk(found) || !found.sectorStates) return undefined;
  const lost = errorOf('sector-unreadable', `${capitalised(failure.reason)}.`);
  return { ...checkOf([lost, ...(found.doubts?.(CHECK) ?? [])]), sectorStates: found.sectorStates };
}

/** Everything wrong with an image and its volume, of any format. Throws like `openVolume`, except for a lost header. */
export function checkVolume(input: ImageInput, options: VolumeOptions = {}): CheckReport & { filesystem: string } {
  const { ok, findings, filesystem = '' } = checkOpened(choose(contentsOf(input, options), anyVolume(options)));
  return { ok, findings, filesystem };
}
