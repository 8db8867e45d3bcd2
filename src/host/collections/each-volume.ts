import { choiceOf, contentsOf, type VolumeOptions } from '../../api/open.js';
import { attempt, ifPossible, MfsError, revivedError } from '../../base/errors.js';
import type { ImageFile } from '../../disk/disk-format.js';
import { type Choice, chooseEach, type FoundVolume } from '../../open/choose.js';
import type { Contents, FilesystemChoice } from '../../open/contents.js';
import { inMember, isArchive } from '../../open/finds.js';
import { SIDECAR_PREFIX } from '../../path/host-names.js';
import { openHostFile } from '../files/host-file.js';
import { Namespace } from '../namespace/namespace.js';
import type { WalkedFile } from './walk.js';

/** What came of one volume, or of a file that yields none. */
export type Visit<T> = { image: string; volumeNumber?: number } & (
  | { result: T }
  | { error: MfsError; isNoImage?: boolean }
);

interface EachVolumeOptions extends VolumeOptions, Pick<Choice, 'prefersMfs'> {
  choose?: typeof chooseEach;
  /** Called after the last volume, while the file is still open. */
  onEnd?(contents: Contents): void;
}

type Visitor<T> = (found: FoundVolume, contents: Contents, volumeNumber: number) => T;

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
  const namespace = new Namespace<FilesystemChoice>({ ...options, volume: undefined });
  // Windows says ENOENT.
  const inside =
    error.code === 'ENOTDIR' || error.code === 'ENOENT' ? ifPossible(() => namespace.openFile(label)) : undefined;
  if (inside) return { ...inside, close: (): void => namespace.close() };
  namespace.close();
  throw revivedError(error);
}

function* visitContents<T>(
  image: string,
  contents: Contents,
  options: EachVolumeOptions,
  visit: Visitor<T>,
): Generator<Visit<T>> {
  let [count, isArchiveVolume] = [0, false];
  const choice = { prefersMfs: options.prefersMfs, ...choiceOf(options) };
  for (const [volumeNumber, found] of (options.choose ?? chooseEach)(contents, choice)) {
    const result = attempt(() => visit(found, contents, volumeNumber));
    [count, isArchiveVolume] = [count + 1, isArchive(found)];
    yield result instanceof MfsError
      ? { image, volumeNumber, error: inMember(result, found) }
      : { image, volumeNumber, result };
  }
  if (count === 0)
    yield { image, error: new MfsError('EFTYPE', 'holds no volume of the kind wanted'), isNoImage: true };
  if (!isArchiveVolume) options.onEnd?.(contents);
  // An archive that is the volume reports its own damage.
  for (const broken of isArchiveVolume ? [] : contents.brokenMembers)
    yield { image, error: inMember(broken.error, broken) };
}

/**
 * Calls `visit` for every volume in a file, one at a time. A failure is a visit with an error, so that a walk can go
 * on. `scratch` is as for `openHostFile`.
 */
export function* eachVolume<T>(
  walked: WalkedFile,
  options: EachVolumeOptions,
  visit: Visitor<T>,
  scratch?: Uint8Array,
): Generator<Visit<T>> {
  let file: ReturnType<typeof openWalked> | undefined;
  let contents: Contents | undefined;
  try {
    file = openWalked(walked, options, scratch);
    contents = contentsOf(file, options);
    yield* visitContents(walked.label, contents, options, visit);
  } catch (error) {
    if (!(error instanceof MfsError)) throw error;
    const isNoImage =
      error.code === 'EFTYPE' && (!contents || file?.name?.startsWith(SIDECAR_PREFIX) || contents.isNoImage());
    yield { image: walked.label, error, isNoImage };
  } finally {
    file?.close();
  }
}
