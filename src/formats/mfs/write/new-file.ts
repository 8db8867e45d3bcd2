import { NO_BYTES } from '../../../base/bytes.js';
import { about, MfsError } from '../../../base/errors.js';
import { macFromDate } from '../../../mac/dates.js';
import { type Encoding, encodingNamed } from '../../../mac/encodings.js';
import { FINDER_INFO, withCodes } from '../../../mac/finder-info.js';
import type { MacFile } from '../../../mac/mac-file.js';
import { MAX_NAME_LENGTH } from '../directory.js';

export const UNTITLED = 'Untitled';

const COLON = 0x3a;

/** Throws EINVAL or ENAMETOOLONG unless a Mac could use the name. */
export function requireValidName(nameBytes: Uint8Array, maxLength: number): void {
  if (nameBytes.length === 0) throw new MfsError('EINVAL', 'a name cannot be empty');
  if (nameBytes.includes(COLON)) {
    throw new MfsError('EINVAL', 'a name cannot contain ":", which a Mac puts between volume and file');
  }
  if (nameBytes.length > maxLength) {
    throw new MfsError('ENAMETOOLONG', `the name is ${nameBytes.length} bytes long, and the limit is ${maxLength}`);
  }
}

export function encodeName(name: string, encoding: Encoding, maxLength: number): Uint8Array {
  return about(name, () => {
    const nameBytes = encoding.encode(name);
    requireValidName(nameBytes, maxLength);
    return nameBytes;
  });
}

export interface NewFile {
  name: string;
  data?: Uint8Array;
  rsrc?: Uint8Array;
  /** Four-character codes. Default: "????". */
  type?: string;
  creator?: string;
  /** The Finder's flags, and the number of its folder. */
  flags?: number;
  folder?: number;
  locked?: boolean;
  /** Both of the file's dates. Default: now. */
  date?: Date;
  encoding?: string;
}

/** A file to put on a volume. Throws if the name cannot be stored. */
export function newFile({ name, type = '????', creator = '????', flags, folder, ...rest }: NewFile): MacFile {
  const finderInfo = withCodes(NO_BYTES, { type, creator });
  FINDER_INFO.write(finderInfo, { flags, folder });
  const date = macFromDate(rest.date ?? new Date());
  return {
    nameBytes: encodeName(name, encodingNamed(rest.encoding), MAX_NAME_LENGTH),
    finderInfo,
    locked: rest.locked ?? false,
    created: date,
    modified: date,
    data: rest.data ?? NO_BYTES,
    rsrc: rest.rsrc ?? NO_BYTES,
  };
}
