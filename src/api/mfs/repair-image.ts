import { resized } from '../../base/bytes.js';
import type { Finding } from '../../base/findings.js';
import { CHECK, SECTORS } from '../../base/verdict.js';
import { markUnreadable, sectorIn } from '../../disk/disk.js';
import type { ImageFormat } from '../../disk/disk-format.js';
import { MfsCore } from '../../formats/mfs/core.js';
import { BLOCK_FINDINGS } from '../../formats/mfs/findings.js';
import type { Mend } from '../../formats/mfs/repair/mends.js';
import { repairVolume } from '../../formats/mfs/repair/repair.js';
import { type Medium, volumeOn } from '../../formats/mfs/write/medium.js';
import { encodingNamed } from '../../mac/encodings.js';
import { choose } from '../../open/choose.js';
import type { SightedDisk } from '../../open/contents.js';
import type { Opened } from '../../open/opened.js';
import { reportOf } from '../check.js';
import { convertDisk, encodeImage, usefulTags } from '../convert-image.js';
import { contentsOf, type ImageInput, mfsOnly, type OpenOptions } from '../open.js';

export interface RepairOptions extends OpenOptions {
  /** Give complete recovered forks a directory entry again. */
  undelete?: boolean;
  /** Default: Disk Copy if the image is one or has sector tags, and otherwise raw. */
  format?: ImageFormat;
  warn?(message: string): void;
}

export interface RepairReport {
  /** True if no error remains. */
  ok: boolean;
  mends: Mend[];
  /** The errors and warnings that the mended copy still has. */
  remaining: Finding[];
  /** How many more files could be undeleted, or with `undelete` found no room in the directory. */
  lostFiles: number;
  /** The mended copy. */
  bytes: Uint8Array;
}

/** Unreadable sectors are marked as such, so that the copy does not pass zeros off as data. */
function copyOf(found: SightedDisk): Medium {
  if (found.undecided) throw found.undecided;
  const { bytes, unreadable } = convertDisk(found, { format: 'raw', salvage: true });
  const sectors = resized(bytes, bytes.length);
  for (const { sector } of unreadable) markUnreadable(sectorIn(sectors, sector));
  const tags = usefulTags(found.disk, sectors);
  return { sectors, tags: tags && resized(tags, tags.length) };
}

/** Mends a copy of an MFS volume in any container. Throws like `checkImage`. */
export function repairImage(input: ImageInput, options: RepairOptions = {}): RepairReport {
  return repairOpened(choose(contentsOf(input, options), { ...mfsOnly(options), mfsOnly: 'repaired' }), options);
}

export function repairOpened(opened: Opened<SightedDisk>, options: RepairOptions): RepairReport {
  const [{ found }, encoding] = [opened, encodingNamed(options.encoding)];
  const medium = copyOf(found);
  const { mends, lostFiles } = repairVolume(new MfsCore(found.disk, encoding), medium, options.undelete ?? false);
  const mended = volumeOn(medium, encoding);
  // The copy gets right checksums, which mends nothing: the doubts about its bytes stand.
  const left = mended.doubts(CHECK);
  const atRisk = left.filter(({ code, severity }) => code.startsWith('chain-') && severity === 'error');
  const risk = atRisk.length > 0 ? [BLOCK_FINDINGS.atRisk(atRisk.length)] : [];
  const { ok, findings } = reportOf([...opened.doubts(SECTORS), ...left, ...risk]);

  const { format = found.diskCopyHeader || medium.tags ? 'dc42' : 'raw', warn } = options;
  const origin = found.diskCopyHeader ? { header: found.diskCopyHeader } : { name: mended.header.mdb.nameBytes };
  const bytes = encodeImage(medium.sectors, medium.tags, origin, { format, warn });
  return { ok, mends, remaining: findings.filter(({ severity }) => severity !== 'note'), lostFiles, bytes };
}
