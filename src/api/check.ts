import { bySeverity, type Finding } from '../base/findings.js';
import { encodingNamed } from '../mac/encodings.js';
import { chooseVolume, type FoundVolume, volumeOf } from '../open/choose.js';
import type { Contents } from '../open/contents.js';
import { isArchive } from '../open/finds.js';
import type { BlockMap } from '../volume/volume.js';
import { choiceOf, contentsOf, type ImageInput, type OpenOptions, type VolumeOptions } from './open.js';

export interface CheckReport {
  /** True if no finding is an error. */
  ok: boolean;
  /** Errors first, then warnings, then notes. */
  findings: Finding[];
}

export interface VolumeCheck extends CheckReport {
  filesystem: string;
  blockMap?: BlockMap;
}

export function reportOf(findings: readonly Finding[]): CheckReport {
  return { ok: findings.every(({ severity }) => severity !== 'error'), findings: findings.toSorted(bySeverity) };
}

/** Everything wrong with a volume and the image around it, even if it cannot be listed. Only reads. */
export function checkFound(found: FoundVolume, options: OpenOptions & { map?: boolean }): VolumeCheck {
  const volume = volumeOf(found, encodingNamed(options.encoding));
  const report = reportOf([...((isArchive(found) ? undefined : found.inspect?.()) ?? []), ...volume.check()]);
  return { ...report, filesystem: volume.filesystem, blockMap: options.map ? volume.blockMap?.() : undefined };
}

/** Adds what is wrong with the other files in a disk's archive. An archive that is the volume has checked its own. */
export function withMemberFindings(check: VolumeCheck, contents: Contents, isArchiveVolume: boolean): VolumeCheck {
  return isArchiveVolume ? check : { ...check, ...reportOf([...contents.archiveFindings(), ...check.findings]) };
}

/** Throws like `openVolume`, but reports a lost header as a finding. */
export function checkChosen(input: ImageInput, options: VolumeOptions & { map?: boolean }): VolumeCheck {
  const contents = contentsOf(input, options);
  const found = chooseVolume(contents, choiceOf(options));
  return withMemberFindings(checkFound(found, options), contents, isArchive(found));
}

/** Everything wrong with an image and its volume, of any format. Throws like `openVolume`, except for a lost header. */
export function checkVolume(input: ImageInput, options: VolumeOptions = {}): CheckReport & { filesystem: string } {
  const { ok, findings, filesystem } = checkChosen(input, { ...options, filesystem: options.filesystem ?? 'any' });
  return { ok, findings, filesystem };
}
