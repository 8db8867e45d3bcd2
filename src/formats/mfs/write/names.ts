import { about, MfsError } from '../../../base/errors.js';
import type { Encoding } from '../../../mac/encodings.js';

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
