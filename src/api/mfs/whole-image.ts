// Work on an MFS image as a whole, which needs no directory and so goes on where `openImage` gives up.

import { attempt, MfsError } from '../../base/errors.js';
import { MfsCore } from '../../formats/mfs/core.js';
import { canAssumeGeometry } from '../../formats/mfs/header.js';
import { type RecoveredFork, recoverForks } from '../../formats/mfs/recover/recover.js';
import { encodingNamed } from '../../mac/encodings.js';
import { chooseDisk, chooseVolume, volumeOf } from '../../open/choose.js';
import type { Contents } from '../../open/contents.js';
import type { FoundDisk } from '../../open/finds.js';
import type { BlockState } from '../../volume/volume.js';
import { type CheckReport, checkChosen } from '../check.js';
import { choiceOf, contentsOf, type ImageInput, mfsOnly, type OpenOptions } from '../open.js';

/** Runs `choose`. If it refuses an image that another command would read, the error says what is MFS only. */
export function explainingMfsOnly<T>(contents: Contents, action: string, choose: () => T): T {
  const chosen = attempt(choose);
  if (!(chosen instanceof MfsError)) return chosen;
  const isReadable = (): boolean =>
    !contents.volumes('hfs').next().done || contents.archiveOfPlainFiles() !== undefined;
  if (chosen.code !== 'EFTYPE' || !isReadable()) throw chosen;
  const hint = `only MFS volumes can be ${action}, though "mfsutil ls" and "mfsutil extract" read this`;
  throw new MfsError(chosen.code, chosen.reason, { subject: chosen.subject, hint });
}

/** Everything wrong with the image and its volume. Throws like `openImage`, but reports a lost header as a finding. */
export function checkImage(input: ImageInput, options: OpenOptions = {}): CheckReport {
  const { ok, findings } = checkChosen(input, mfsOnly(options));
  return { ok, findings };
}

/** The state of each allocation block, from block 2 on. */
export function mapImage(input: ImageInput, options: OpenOptions = {}): BlockState[] {
  const choice = choiceOf(mfsOnly(options));
  return volumeOf(chooseVolume(contentsOf(input, options), choice), choice.encoding).blockMap?.().states ?? [];
}

/** Whether a disk that shows no volume is still worth searching as MFS. */
export function mayBeMfs({ disk, foreign, isGuess }: FoundDisk): boolean {
  return canAssumeGeometry(disk) && (!foreign || isGuess === true);
}

/** `recoverImage`, for a disk that is already found. */
export function recoverDisk({ disk, undecided }: FoundDisk, options: OpenOptions): RecoveredFork[] {
  if (undecided) throw undecided;
  return recoverForks(new MfsCore(disk, encodingNamed(options.encoding)));
}

/** Deleted and lost forks, even with the header, map and directory gone. */
export function recoverImage(input: ImageInput, options: OpenOptions = {}): RecoveredFork[] {
  const [contents, choice] = [contentsOf(input, options), choiceOf(mfsOnly(options))];
  const found = explainingMfsOnly(contents, 'recovered', () => chooseDisk(contents, choice, mayBeMfs));
  return recoverDisk(found, options);
}
