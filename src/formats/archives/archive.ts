import { MfsError } from '../../base/errors.js';
import type { Finding } from '../../base/findings.js';
import type { ImageFile, OpenContext } from '../../disk/disk-format.js';
import { type Encoding, MAC_ROMAN } from '../../mac/encodings.js';
import type { Archive } from '../../volume/volume-format.js';
import { ArchiveVolume } from './archive-volume.js';
import { ENCRYPTED, type Listing, type StoredFile, type StoredFork } from './listing.js';
import { membersOf, partsOfCdsIn, pathOf } from './members.js';

function refusalOf({ data, details }: StoredFile): MfsError | undefined {
  return data.size > 0 ? data.refusal : details().rsrc.refusal;
}

/** What the search gets of a directory. Throws EFTYPE if all is encrypted, and EIO if damage has left no file. */
export function archiveOf(listing: Listing, source: ImageFile, context: OpenContext): Archive {
  const files = listing.items.filter((item) => item.kind === 'file');
  const filled = files.filter((file) => file.data.size > 0 || file.details().rsrc.size > 0);
  if (filled[0] && filled.every((file) => refusalOf(file)?.reason === ENCRYPTED)) throw refusalOf(filled[0]);
  const loss = listing.findings.find(({ severity }) => severity === 'error');
  if (loss && files.length === 0) throw new MfsError('EIO', `no file can be read. ${loss.message}`);
  const opened = new Set<StoredFork>();
  const volume = (encoding: Encoding): ArchiveVolume => new ArchiveVolume(listing, source, encoding);
  return {
    members: membersOf(listing, files, context, opened),
    fileCount: files.length,
    paths: (): string[] => files.map((file) => pathOf(listing, file)),
    partsOfCds: (): string[] => partsOfCdsIn(listing, files, context),
    damageSeverity: 'error',
    findings: listing.findings,
    verifyRest: (): Finding[] => volume(MAC_ROMAN).verifyForks(opened),
    volume,
  };
}
