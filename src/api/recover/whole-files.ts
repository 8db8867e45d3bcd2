// Recovered forks as the Macintosh files that they were, on a volume of their own, for `extract` to write.

import { fromLatin1, NO_BYTES } from '../../base/bytes.js';
import { groupBy } from '../../base/collections.js';
import { withCodes } from '../../mac/finder-info.js';
import { FORK_NAMES, type ForkName } from '../../mac/mac-file.js';
import type { Fork } from '../../volume/fork.js';
import type { PlacedFile } from '../made-up-volume.js';
import { originOf } from './plain-forks.js';
import type { Recovery } from './recover.js';

export interface RecoveredFile extends PlacedFile {
  parts: Recovery[];
}

const UNKNOWN_CODE = '????';

/** A listed file's other fork, if that can be read as usual. */
function soundFork({ entry }: Recovery, name: ForkName): Fork | undefined {
  const fork = entry?.open?.(name);
  return fork?.salvageParts().holes.length === 0 ? fork : undefined;
}

function fileOf(parts: [Recovery, ...Recovery[]]): RecoveredFile {
  const [first] = parts;
  const { entry, record, facts } = first;
  const [data, rsrc] = FORK_NAMES.map(
    (name) =>
      parts.find(({ facts: { fork } }) => fork === name)?.content ??
      (facts.offset ? undefined : soundFork(first, name)),
  );
  const lacksFork =
    (!data && Boolean(entry?.data.length ?? record?.dataLength)) || (!rsrc && Boolean(entry?.rsrc.length));
  const isWhole = !lacksFork && parts.every((part) => part.facts.complete);
  const note = facts.offset
    ? ` (from byte ${facts.offset})`
    : isWhole || facts.source === 'fragment'
      ? ''
      : ' (partial)';
  // An application's data fork may look like anything.
  const { type = UNKNOWN_CODE, creator = UNKNOWN_CODE } = parts.findLast((part) => part.facts.type)?.facts ?? {};
  const { nameBytes = fromLatin1(originOf(first)), created = 0 } = record ?? {};
  const info = entry ?? {
    nameBytes,
    finderInfo: withCodes(NO_BYTES, { type, creator }),
    locked: false,
    created,
    modified: created,
  };
  const name = (facts.name || facts.likelyName || originOf(first)) + note;
  return { info, name, folders: entry?.folders, data, rsrc, parts };
}

/** A file that is not known to be whole says so in its name. */
export function wholeFilesOf(recoveries: readonly Recovery[]): RecoveredFile[] {
  const byFile = groupBy(recoveries, (recovery) => (recovery.facts.offset ? recovery : recovery.file));
  return [...byFile.values()].map(fileOf);
}
