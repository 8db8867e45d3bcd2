// Reads one host file, with all that the host keeps beside it.

import { existsSync, statSync } from 'node:fs';
import { basename } from 'node:path';
import type { PlainFile } from '../../api/plain-file.js';
import { loadWhole } from '../../base/source.js';
import { clipTo1970, dateFromMac } from '../../mac/dates.js';
import { ENCODING_NAMES, encodingNamed } from '../../mac/encodings.js';
import type { Unwrapped } from '../../mac/wrappers/names.js';
import { hasMacParts } from '../../mac/wrappers/unwrap.js';
import { toHostName } from '../../path/host-names.js';
import { onHost } from '../files/host-errors.js';
import { inputsAt, STANDARD_INPUT, withHostFile } from '../files/host-file.js';
import { nativeFiles, readNativeParts } from '../files/native.js';
import { foldersAbove } from '../files/sidecars.js';
import { neighboursOf } from './import-walk.js';

/** FAT keeps times in steps of two seconds. */
const TIME_STEP_MS = 2000;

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

/** Reads a file, or standard input for `-`. Unless `isRaw`, the file need not exist if its sidecar does. */
export function readPlainFile(path: string, isRaw = false): PlainFile {
  const named = { label: path, name: basename(path), folders: foldersAbove(path) };
  const isBare = isRaw || path === STANDARD_INPUT;
  if (!isBare && !existsSync(path)) {
    const modified = new Date(inputsAt([path])[0]?.mtimeMs ?? Date.now());
    return { ...named, neighbour: neighboursOf(path), modified };
  }
  const read = withHostFile(path, (file) => ({ source: loadWhole(file), modified: new Date(file.stats.mtimeMs) }));
  return {
    ...named,
    ...read,
    ...(!isBare && { neighbour: neighboursOf(path), native: readNative(path, read.modified) }),
  };
}
