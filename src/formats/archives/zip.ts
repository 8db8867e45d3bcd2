import { hasSignature, u16le } from '../../base/bytes.js';
import { MfsError } from '../../base/errors.js';
import { lazy } from '../../base/lazy.js';
import type { UnpackBudget } from '../../base/limits.js';
import { type ByteSource, sliceSource } from '../../base/source.js';
import { crc32 } from '../../codecs/crc.js';
import { inflate } from '../../codecs/inflate.js';
import { type ImageFile, imageFileOf, type Likelihood, possibleIf } from '../../disk/disk-format.js';
import type { Archive, ArchiveFormat } from '../../volume/volume-format.js';
import { readZipDirectory, type ZipEntry } from './zip-directory.js';

const LOCAL_SIGNATURE = 'PK\x03\x04';
const EMPTY_SIGNATURE = 'PK\x05\x06';
const SPANNED_SIGNATURES = ['PK00', 'PK\x07\x08'];
const LOCAL_HEADER_SIZE = 30;
const STORED = 0;
const DEFLATED = 8;
const CRC_STEP = 1024 * 1024;

/** Folders, and the metadata that macOS adds to an archive. */
const NEVER_AN_IMAGE = /\/$|(^|\/)(__MACOSX\/|\._|\.DS_Store$)/;

function crcOf(source: ByteSource): number {
  let crc = 0;
  for (let at = 0; at < source.size; at += CRC_STEP) crc = crc32(source.read(at, CRC_STEP), crc);
  return crc;
}

function openEntry(source: ByteSource, entry: ZipEntry, budget: UnpackBudget): ByteSource {
  if (entry.encrypted || (entry.method !== STORED && entry.method !== DEFLATED)) {
    const reason = entry.encrypted ? 'encrypted' : `compressed by method ${entry.method}, which mfsutil does not read`;
    throw new MfsError('EFTYPE', reason, { hint: 'unpack it with unzip first' });
  }
  budget.require(entry.size);
  const header = source.read(entry.headerOffset, LOCAL_HEADER_SIZE);
  if (!hasSignature(header, 0, LOCAL_SIGNATURE)) throw new MfsError('EIO', 'not where the directory says it is');
  const start = entry.headerOffset + LOCAL_HEADER_SIZE + u16le(header, 26) + u16le(header, 28);
  const packed = sliceSource(source, start, entry.packedSize);
  // Entries may overlap, so the input counts too.
  budget.spend(entry.method === STORED ? packed.size : Math.max(0, packed.size - entry.size));
  const content = entry.method === STORED ? packed : inflate(packed, 'raw', budget, entry.size);
  if (content.size !== entry.size) {
    throw new MfsError('EIO', `holds ${content.size} bytes where the directory says ${entry.size}`);
  }
  if (crcOf(content) !== entry.crc) throw new MfsError('EIO', 'the data fails its CRC');
  return content;
}

export const ZIP: ArchiveFormat = {
  name: 'zip',
  probe(source): Likelihood | undefined {
    const head = source.read(0, 4);
    return possibleIf(
      [LOCAL_SIGNATURE, EMPTY_SIGNATURE, ...SPANNED_SIGNATURES].some((start) => hasSignature(head, 0, start)),
    );
  },
  open(source, { budget }): Archive {
    const entries = readZipDirectory(source, budget).filter(({ name, size }) => size > 0 && !NEVER_AN_IMAGE.test(name));
    // Only a bomb has entries that share their bytes.
    const overlaps = entries.reduce((sum, { packedSize }) => sum + packedSize, 0) > source.size;
    if (overlaps) budget.require(entries.reduce((sum, { size }) => sum + size, 0));
    const byName = lazy(() => new Map(entries.map((entry) => [entry.name, entry])));
    const open = (entry: ZipEntry): ImageFile => {
      const folder = entry.name.slice(0, entry.name.lastIndexOf('/') + 1);
      const neighbour = (name: string): ByteSource | undefined => {
        const other = byName().get(folder + name);
        return other && openEntry(source, other, budget);
      };
      return imageFileOf(openEntry(source, entry, budget), { name: entry.name.slice(folder.length), neighbour });
    };
    const members = entries.map((entry) => ({
      path: entry.name,
      packedSize: entry.packedSize,
      open: (): ImageFile => open(entry),
    }));
    return { members, fileCount: members.length };
  },
};
