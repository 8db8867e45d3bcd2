import { contentsOf, type VolumeOptions } from '../../api/open.js';
import { attempt, ifPossible, MfsError, type PlainError, plainError, revivedError } from '../../base/errors.js';
import { costing } from '../../base/findings.js';
import { LISTING, verdictOn } from '../../base/verdict.js';
import type { ImageFile } from '../../disk/disk-format.js';
import { SIDECAR_PREFIX } from '../../mac/wrappers/sidecars.js';
import { chooseEach, hasAnyVolume } from '../../open/choose.js';
import type { Contents, FilesystemChoice } from '../../open/contents.js';
import { inMember, type Place } from '../../open/finds.js';
import type { Choice, Opened } from '../../open/opened.js';
import { type HostFile, openHostFile } from '../files/host-file.js';
import { Namespace } from '../namespace/namespace.js';
import type { WalkedFile } from './walk.js';

/** What came of one volume, or of a file that yields none; or a word on what else a file holds. It is plain data. */
export type Visit<T> = { image: string } & (
  | { volumeNumber: number; result: T }
  | { error: PlainError; isNoImage?: boolean }
  | { passedOver: string }
);

export type EachChoice = VolumeOptions & Choice;

/** Holds any floppy. Where all of one is wanted, one read is quicker than one for each fork, and leaves no garbage. */
export function newScratch(): Uint8Array {
  return new Uint8Array(2 * 1024 * 1024);
}

/** A path that the host does not have may go on into an image. Windows says ENOENT for it, and others ENOTDIR. */
function openInside(path: string, error: PlainError, namespace: Namespace<FilesystemChoice>): ImageFile {
  const file = ['ENOTDIR', 'ENOENT'].includes(error.code) ? ifPossible(() => namespace.openFile(path)) : undefined;
  if (!file) throw revivedError(error);
  return file;
}

/** Calls `visit` for every volume in a file that is open, and then tells of the archive around them. */
export function* visitContents<T>(
  image: string,
  contents: Contents,
  choice: EachChoice,
  visit: (opened: Opened) => T,
): Generator<Visit<T>> {
  const failure = (error: MfsError, place: Place): Visit<T> => ({ image, error: plainError(inMember(error, place)) });
  let first: Opened | undefined;
  for (const opened of chooseEach(contents, choice)) {
    const result = attempt(() => visit(opened));
    first ??= opened;
    yield result instanceof MfsError ? failure(result, opened.found) : { image, volumeNumber: opened.number, result };
  }
  // A volume that was chosen alone has all this among its own doubts.
  if (!first?.isOneOfAll) return;
  for (const broken of contents.brokenMembers) yield failure(broken.error, broken);
  const { errors } = verdictOn(costing('files', contents.archiveFindings), LISTING);
  for (const error of errors) yield { image, error: plainError(error) };
  for (const passedOver of first.passedOver()) yield { image, passedOver };
}

/** Opens a file for `work`. A failure becomes a visit, so that a walk can go on. `scratch` is as for `openHostFile`. */
export function* inWalkedFile<T>(
  { path, label, error, hasNoSidecar }: WalkedFile,
  { encoding, folders, filesystem = 'any', layout, mfsOnly }: EachChoice,
  work: (contents: Contents) => Iterable<Visit<T>>,
  scratch?: Uint8Array,
): Generator<Visit<T>> {
  const namespace = error && new Namespace({ encoding, folders, filesystem });
  let file: HostFile | undefined;
  let contents: Contents | undefined;
  try {
    file = error ? undefined : openHostFile(path, { scratch, hasNoSidecar });
    contents = contentsOf(error && namespace ? openInside(label, error, namespace) : (file as HostFile), { layout });
    yield* work(contents);
  } catch (failure) {
    if (!(failure instanceof MfsError)) throw failure;
    const isOfNoUse = (seen: Contents): boolean =>
      seen.file.name?.startsWith(SIDECAR_PREFIX) || seen.isNoImage() || (mfsOnly !== undefined && hasAnyVolume(seen));
    const isNoImage = failure.code === 'EFTYPE' && (!contents || isOfNoUse(contents));
    yield { image: label, error: plainError(failure), isNoImage };
  } finally {
    (file ?? namespace)?.close();
  }
}
