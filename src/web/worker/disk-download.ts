// Runs `convert` into a file to download.

import { convertOpened, describeUnreadable } from '../../api/convert-image.js';
import { attempt, MfsError } from '../../base/errors.js';
import { SECTORS, verdictOn } from '../../base/verdict.js';
import type { FoundDisk } from '../../open/finds.js';
import type { Opened } from '../../open/opened.js';
import { toHostName } from '../../path/host-names.js';
import type { DiskRequest, Download } from '../protocol.js';
import { blobOf } from './zip-writer.js';

const EXTENSIONS = { raw: '.dsk', dc42: '.dc42' } as const;

/** The copy has fresh checksums, so what this says is the only record of a doubt about the sectors. */
export function packDisk(opened: Opened<FoundDisk>, { format, salvage }: DiskRequest): Download {
  const verdict = verdictOn(opened.doubts(SECTORS), SECTORS);
  const { warnings } = verdict;
  const converted = attempt(() => convertOpened(opened, { format, salvage, warn: (text) => warnings.push(text) }));
  if (converted instanceof MfsError)
    return { errors: [converted.message], warnings: [], canSalvage: converted.code === 'EIO' };
  const { bytes, unreadable } = converted;
  const errors = verdict.errors.map(({ message }) => message);
  if (unreadable.length > 0) errors.push(`salvaged, with zeros for ${describeUnreadable(unreadable)}`);
  const name = toHostName(opened.volume().name || 'Untitled') + EXTENSIONS[format];
  return { file: { name, blob: blobOf([bytes]) }, errors, warnings, canSalvage: false };
}
