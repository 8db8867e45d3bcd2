// A wrapper does not say how its name is encoded. Old programs wrote a Mac's bytes, and today's write UTF-8.

import { ifPossible } from '../../base/errors.js';
import { ENCODING_NAMES, type Encoding, encodingNamed } from '../encodings.js';
import type { WrappedFile } from '../mac-file.js';
import { decodeStrictly } from '../text.js';

export interface Unwrapped extends WrappedFile {
  /** Set unless the wrapper shows that its writer kept a Mac's bytes. */
  mayHaveUtf8Name?: boolean;
}

/** Mac text all but never forms a character of three bytes by chance, or a word of one alphabet. */
const UNLIKELY_BY_CHANCE = /[^\0-\u07ff]|[\u0370-\u03ff]{2}|[\u0400-\u04ff]{2}|[\u05d0-\u05ea]{2}|[\u0620-\u064a]{2}/;

/** What is left of a name whichever way a host spells it. */
function highCharactersOf(name: string): string {
  return name.normalize('NFC').replace(/[\0-\x7f]/g, '');
}

/** Whether a host file was named by decoding these bytes as a Mac would, which is what `extract` does. */
function isNamedAfter(hostName: string, nameBytes: Uint8Array): boolean {
  const wanted = highCharactersOf(hostName);
  return ENCODING_NAMES.some((name) => highCharactersOf(encodingNamed(name).decode(nameBytes)) === wanted);
}

/**
 * The name, if the wrapper has it in UTF-8. Being valid UTF-8 is not enough: so is MacRoman's `l’été`, as an Armenian
 * letter between Latin ones. `hostName` is that of the wrapper's own file.
 */
export function utf8NameOf(file: Unwrapped, encoding: Encoding, hostName = ''): string | undefined {
  const { nameBytes, mayHaveUtf8Name } = file;
  if (!mayHaveUtf8Name || !nameBytes?.some((byte) => byte >= 0x80)) return undefined;
  const name = decodeStrictly(nameBytes, 'utf-8')?.normalize('NFC');
  if (!name || isNamedAfter(hostName, nameBytes)) return undefined;
  const high = highCharactersOf(name);
  const isLikely =
    high === highCharactersOf(hostName) ||
    UNLIKELY_BY_CHANCE.test(name) ||
    [...high].some((character) => ifPossible(() => encoding.encode(character)));
  return isLikely ? name : undefined;
}

/** The name in a wrapper as text, if it has one. */
export function wrappedNameOf(file: Unwrapped, encoding: Encoding, hostName?: string): string | undefined {
  return utf8NameOf(file, encoding, hostName) ?? (file.nameBytes && encoding.decode(file.nameBytes));
}
