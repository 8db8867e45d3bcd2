import { attempt, MfsError } from '../base/errors.js';
import { bySeverity, type Finding, finding } from '../base/findings.js';
import { capitalised } from '../base/phrases.js';
import type { SectorState } from '../disk/disk-format.js';
import { encodingNamed } from '../mac/encodings.js';
import { chooseVolume, type FoundVolume, volumeOf } from '../open/choose.js';
import type { Contents } from '../open/contents.js';
import { isArchive, isDisk } from '../open/finds.js';
import type { BlockMap } from '../volume/volume.js';
import { choiceOf, contentsOf, type ImageInput, type OpenOptions, type VolumeOptions } from './open.js';

export interface CheckReport {
  /** True if no finding is an error. */
  ok: boolean;
  /** Errors first, then warnings, then notes. */
  findings: Finding[];
}

export interface VolumeCheck extends CheckReport {
  /** Unset if it cannot be told. */
  filesystem?: string;
  blockMap?: BlockMap;
  sectorStates?: readonly SectorState[];
}

export function reportOf(findings: readonly Finding[]): CheckReport {
  return { ok: findings.every(({ severity }) => severity !== 'error'), findings: findings.toSorted(bySeverity) };
}

/** Everything wrong with a volume and the image around it, even if it cannot be listed. Only reads. */
export function checkFound(found: FoundVolume, options: OpenOptions & { map?: boolean }): VolumeCheck {
  const volume = volumeOf(found, encodingNamed(options.encoding));
  const report = reportOf([...((isArchive(found) ? undefined : found.inspect?.()) ?? []), ...volume.check()]);
  return {
    ...report,
    filesystem: volume.filesystem,
    ...(options.map && {
      blockMap: volume.blockMap?.(),
      sectorStates: isArchive(found) ? undefined : found.sectorStates,
    }),
  };
}

export function withFindings<Check extends CheckReport>(check: Check, more: readonly Finding[]): Check {
  return { ...check, ...reportOf([...more, ...check.findings]) };
}

/** A capture that has lost the tracks that would show its file system is where a map is wanted most. */
function checkBareCapture(contents: Contents, failure: MfsError): VolumeCheck | undefined {
  const [found] = failure.code === 'EIO' ? contents.finds() : [];
  if (!found || !isDisk(found) || !found.sectorStates) return undefined;
  const lost = finding('error', 'sector-unreadable', `${capitalised(failure.reason)}.`);
  return { ...reportOf([lost, ...(found.inspect?.() ?? [])]), sectorStates: found.sectorStates };
}

/** Throws like `openVolume`, but reports a lost header as a finding. */
export function checkChosen(input: ImageInput, options: VolumeOptions & { map?: boolean }): VolumeCheck {
  const contents = contentsOf(input, options);
  const found = attempt(() => chooseVolume(contents, choiceOf(options)));
  if (found instanceof MfsError) {
    const bare = options.map ? checkBareCapture(contents, found) : undefined;
    if (!bare) throw found;
    return bare;
  }
  // An archive that is the volume checks its own files.
  return withFindings(checkFound(found, options), isArchive(found) ? [] : contents.archiveFindings());
}

/** Everything wrong with an image and its volume, of any format. Throws like `openVolume`, except for a lost header. */
export function checkVolume(input: ImageInput, options: VolumeOptions = {}): CheckReport & { filesystem: string } {
  const { ok, findings, filesystem = '' } = checkChosen(input, { ...options, filesystem: options.filesystem ?? 'any' });
  return { ok, findings, filesystem };
}
