import { contentsOf, type VolumeOptions } from '../../api/open.js';
import { attempt, ifPossible, MfsError, revivedError } from '../../base/errors.js';
import { costing } from '../../base/findings.js';
import { verdictOn } from '../../base/verdict.js';
import type { ImageFile } from '../../disk/disk-format.js';
import { SIDECAR_PREFIX } from '../../mac/wrappers/sidecars.js';
import { chooseEach, hasAnyVolume } from '../../open/choose.js';
import type { Contents } from '../../open/contents.js';
import { inMember } from '../../open/finds.js';
import type { Choice, Opened } from '../../open/opened.js';
import { openHostFile } from '../files/host-file.js';
import { Namespace } from '../namespace/namespace.js';
import type { WalkedFile } from './walk.js';

/** What came of one volume, or of a file that yields none; or a word on what else a file holds. */
export type Visit<T> = { image: string; volumeNumber?: number } & (
  | { result: T }
  | { error: MfsError; isNoImage?: boolean }
  | { passedOver: string }
);

type EachChoice = VolumeOptions & Choice;

/** Holds any floppy. Where all of one is wanted, one read is quicker than one for each fork, and leaves no garbage. */
export function newScratch(): Uint8Array {
  return new Uint8Array(2 * 1024 * 1024);
}

/** A path that the host does not have may go on into an image. */
function openWalked(
  { path, label, error, hasNoSidecar }: WalkedFile,
  options: VolumeOptions,
  scratch?: Uint8Array,
): ImageFile & { close(): void } {
  if (!error) return openHostFile(path, { scratch, hasNoSidecar });
  const namespace = new Namespace({
    encoding: options.encoding,
    folders: options.folders,
    filesystem: options.filesystem ?? 'any',
  });
  // Windows says ENOENT.
  const inside =
    error.code === 'ENOTDIR' || error.code === 'ENOENT' ? ifPossible(() => namespace.openFile(label)) : undefined;
  if (inside) return { ...inside, close: (): void => namespace.close() };
  namespace.close();
  throw revivedError(error);
}

/** Calls `visit` for every volume in a file that is open, and then tells of the archive around them. */
export function* visitContents<T>(
  image: string,
  contents: Contents,
  choice: EachChoice,
  visit: (opened: Opened) => T,
): Generator<Visit<T>> {
  let first: Opened | undefined;
  for (const opened of chooseEach(contents, choice)) {
    const result = attempt(() => visit(opened));
    const volumeNumber = opened.number;
    first ??= opened;
    yield result instanceof MfsError
      ? { image, volumeNumber, error: inMember(result, opened.found) }
      : { image, volumeNumber, result };
  }
  // A volume that was chosen alone has all this among its own doubts.
  if (!first?.isOneOfAll) return;
  for (const broken of contents.brokenMembers) yield { image, error: inMember(broken.error, broken) };
  const listing = { kind: 'listing' } as const;
  for (const error of verdictOn(costing('files', contents.archiveFindings), listing).errors) yield { image, error };
  for (const passedOver of first.passedOver()) yield { image, passedOver };
}

/** Opens a file for `work`. A failure is a visit with an error, so that a walk can go on. `scratch` is as for `openHostFile`. */
export function* inWalkedFile<T>(
  walked: WalkedFile,
  options: EachChoice,
  work: (contents: Contents) => Iterable<Visit<T>>,
  scratch?: Uint8Array,
): Generator<Visit<T>> {
  let file: ReturnType<typeof openWalked> | undefined;
  let contents: Contents | undefined;
  try {
    file = openWalked(walked, options, scratch);
    contents = contentsOf(file, options);
    yield* work(contents);
  } catch (error) {
    if (!(error instanceof MfsError)) throw error;
    const isOfNoUse = (seen: Contents): boolean =>
      seen.isNoImage() || (options.mfsOnly !== undefined && hasAnyVolume(seen));
    const isNoImage =
      error.code === 'EFTYPE' && (!contents || file?.name?.startsWith(SIDECAR_PREFIX) || isOfNoUse(contents));
    yield { image: walked.label, error, isNoImage };
  } finally {
    file?.close();
  }
}

/** Calls `visit` for every volume in a file, one at a time. */
export function eachVolume<T>(
  walked: WalkedFile,
  options: EachChoice,
  visit: (opened: Opened) => T,
  scratch?: Uint8Array,
): Generator<Visit<T>> {
  return inWalkedFile(walked, options, (contents) => visitContents(walked.label, contents, options, visit), scratch);
}
