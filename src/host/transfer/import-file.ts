// From one host file, with its sidecar or inside its wrapper, to the Mac file that it stands for.

import { existsSync, statSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { sidecarsOf } from '../../api/sidecars.js';
import { NO_BYTES } from '../../base/bytes.js';
import { MfsError } from '../../base/errors.js';
import { type ByteSource, bytesSource, readAll } from '../../base/source.js';
import { clipTo1970, dateFromMac } from '../../mac/dates.js';
import { ENCODING_NAMES, encodingNamed } from '../../mac/encodings.js';
import { isAppleDouble } from '../../mac/wrappers/applesingle.js';
import type { Unwrapped } from '../../mac/wrappers/names.js';
import { decodeSidecar, hasMacParts, unwrap } from '../../mac/wrappers/unwrap.js';
import { toHostName } from '../../path/host-names.js';
import { onHost } from '../files/host-errors.js';
import { STANDARD_INPUT, withHostFile } from '../files/host-file.js';
import { nativeFiles } from '../files/native.js';
import { readNativeParts } from '../files/native-parts.js';
import { foldersAbove } from '../files/sidecars.js';
import { loadWhole, neighboursOf } from './import-walk.js';

export interface HostContent {
  /** The bytes of the host file. */
  source: ByteSource;
  mtime: Date;
  /** The Mac file, unless there is no more to it than those bytes. */
  file?: Unwrapped;
}

type Warn = (message: string) => void;

/** FAT keeps times in steps of two seconds. */
const TIME_STEP_MS = 2000;

export function readPlain(path: string): HostContent {
  return withHostFile(path, (file) => ({ source: loadWhole(file), mtime: new Date(file.stats.mtimeMs) }));
}

/** The file in a wrapper. An AppleDouble file under any name is one with no data fork. */
export function unwrapAny(source: ByteSource): Unwrapped | undefined {
  if (!isAppleDouble(source)) return unwrap(source);
  const file = decodeSidecar(source);
  if (file) return file;
  throw new MfsError('EINVAL', 'an AppleDouble sidecar with no resource fork or Finder info', {
    hint: 'leave it out, or take its bytes with --raw',
  });
}

/** Attributes stay with a file unseen when it is renamed or edited, so they count only while they still fit it. */
function readNative(path: string, mtime: Date): Unwrapped | undefined {
  const native = nativeFiles();
  if (!native || !onHost(undefined, () => statSync(path)).isFile()) return undefined;
  const { nameBytes, modified, ...parts } = readNativeParts(native, path);
  const hostName = basename(path).normalize('NFC');
  const keptName =
    nameBytes &&
    ENCODING_NAMES.some((name) =>
      [hostName, hostName.replace(/~\d+$/, '')].includes(toHostName(encodingNamed(name).decode(nameBytes))),
    );
  const isEdited = mtime.getTime() > clipTo1970(dateFromMac(modified ?? 0)).getTime() + TIME_STEP_MS;
  const file = { ...parts, ...(keptName && { nameBytes }), ...(modified !== undefined && !isEdited && { modified }) };
  return hasMacParts(file) ? file : undefined;
}

function differ(one: ByteSource, other: ByteSource): boolean {
  return Buffer.compare(readAll(one), readAll(other)) !== 0;
}

/** Reads a file, or standard input for `-`. The file need not exist if its sidecar does. */
export function readWithMacParts(path: string, warn: Warn): HostContent {
  if (path === STANDARD_INPUT) {
    const content = readPlain(path);
    return { ...content, file: unwrapAny(content.source) };
  }
  const sidecars = [...sidecarsOf(basename(path), neighboursOf(path), { folders: foldersAbove(path), strict: true })];
  const sidecar = sidecars.find(({ rsrc }) => rsrc.size > 0) ?? sidecars[0];
  for (const other of sidecars) {
    if (sidecar && other.rsrc.size > 0 && other !== sidecar && differ(other.rsrc, sidecar.rsrc))
      warn(`${path}: took the resource fork in ${sidecar.path}, though ${other.path} has a different one`);
  }
  if (sidecar && !existsSync(path)) {
    // `unar` writes no data fork where it is empty. Its sidecars have no name, and are in the file's own folder.
    const isUsual = sidecar.rsrc.size > 0 && !sidecar.nameBytes && !sidecar.path.includes('/');
    if (!isUsual) warn(`${path}: only its sidecar is there, so its data fork is empty`);
    const mtime = statSync(join(dirname(path), sidecar.path), { throwIfNoEntry: false })?.mtime ?? new Date();
    return { source: bytesSource(NO_BYTES), mtime, file: sidecar };
  }
  const content = readPlain(path);
  const { source } = content;
  const native = readNative(path, content.mtime);
  if (native && sidecar && native.rsrc.size > 0 && sidecar.rsrc.size > 0 && differ(native.rsrc, sidecar.rsrc))
    warn(`${path}: took its own resource fork, though ${sidecar.path} has a different one`);
  const parts = native?.rsrc.size ? { ...sidecar, ...native } : (sidecar ?? native);
  // With a name or a fork of its own the file is a data fork, even if that happens to be a wrapper. A sidecar's
  // Finder info says so too, unless the file is itself a sidecar. Macs gave a type to every download.
  const isData = parts?.nameBytes || parts?.rsrc.size || (sidecar && !isAppleDouble(source));
  return { ...content, file: (isData ? undefined : unwrapAny(source)) ?? (parts && { ...parts, data: source }) };
}
