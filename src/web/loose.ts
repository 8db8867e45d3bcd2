// A dropped file that is no disk, as the Macintosh file that it stands for.

import { type LooseFile, NO_NAME, salvageWrapped } from '../api/export-loose.js';
import { sidecarsOf } from '../api/sidecars.js';
import { NO_BYTES } from '../base/bytes.js';
import { ifPossible } from '../base/errors.js';
import { UnpackBudget } from '../base/limits.js';
import { bytesSource, readAll } from '../base/source.js';
import type { ImageFile } from '../disk/disk-format.js';
import { macFromDate } from '../mac/dates.js';
import { encodingNamed } from '../mac/encodings.js';
import { FINDER_INFO_SIZE } from '../mac/finder-info.js';
import { loadWrappedFile } from '../mac/mac-file.js';
import { wrappedNameOf } from '../mac/wrappers/names.js';
import { unwrap } from '../mac/wrappers/unwrap.js';
import { fromHostName } from '../path/host-names.js';

export interface NamedFile {
  file: ImageFile;
  name: string;
  /** From what was dropped, with `/` between folders. */
  path: string;
  modified: Date;
}

/** Reads it as `export` does: with its sidecar, or out of its wrapper, or bare. */
export function readLoose({ file, name: hostName, path, modified }: NamedFile, encodingName?: string): LooseFile {
  new UnpackBudget().require(file.size);
  const bytes = readAll(file);
  const salvaged = salvageWrapped(bytes, encodingName);
  if (salvaged) return salvaged;
  const data = bytesSource(bytes);
  const [sidecar] = sidecarsOf(hostName, (other) => file.neighbour?.(other), { folders: path.split('/').slice(0, -1) });
  const bare = {
    finderInfo: file.finderInfo?.() ?? new Uint8Array(FINDER_INFO_SIZE),
    data,
    rsrc: bytesSource(NO_BYTES),
  };
  const wrapped = sidecar ? { ...sidecar, data } : (unwrap(data) ?? bare);
  const encoding = encodingNamed(encodingName);
  const name = wrappedNameOf(wrapped, encoding, hostName) ?? fromHostName(hostName);
  const nameBytes = ifPossible(() => encoding.encode(name)) ?? encoding.encode(NO_NAME);
  const date = macFromDate(modified);
  return { ...loadWrappedFile(wrapped, { nameBytes, created: date, modified: date }), name };
}
