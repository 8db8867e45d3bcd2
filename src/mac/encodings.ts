import { latin1, u8 } from '../base/bytes.js';
import { range } from '../base/collections.js';
import { MfsError } from '../base/errors.js';
import { lazy } from '../base/lazy.js';

/** A classic Mac character set. Every one is ASCII below 0x80. */
export interface Encoding {
  readonly name: string;
  /** Never fails: a byte that means nothing becomes U+F700 + byte, which `encode` turns back. Gives NFC. */
  decode(bytes: Uint8Array): string;
  /** Takes NFC or NFD. Throws EILSEQ, naming the first character that the set lacks. */
  encode(text: string): Uint8Array;
}

/** Maps a byte of 0x80 or more, or a pair of bytes as one number, to its character. */
type CharacterOf = (code: number) => string | undefined;

const UNDECODABLE_BASE = 0xf700;

function platformCharacters(label: string): CharacterOf {
  const decoder = lazy(() => new TextDecoder(label));
  const known = new Map<number, string | undefined>();
  return (code): string | undefined => {
    if (!known.has(code)) {
      const text = decoder().decode(code > 0xff ? Uint8Array.of(code >> 8, code) : Uint8Array.of(code));
      known.set(code, text.length === 1 && text !== '\ufffd' && text >= '\xa0' ? text.normalize('NFC') : undefined);
    }
    return known.get(code);
  };
}

function unencodable(character: string, encoding: string): MfsError {
  const codePoint = (character.codePointAt(0) ?? 0).toString(16).toUpperCase().padStart(4, '0');
  return new MfsError('EILSEQ', `"${character}" (U+${codePoint}) cannot be written in ${encoding}`);
}

function makeEncoding(name: string, characterOf: CharacterOf, leadBytes: readonly number[] = []): Encoding {
  const leads = new Set(leadBytes);
  const single = (byte: number): string => characterOf(byte) ?? String.fromCharCode(UNDECODABLE_BASE + byte);
  const codes = lazy(() => {
    const byCharacter = new Map<string, number>();
    for (const byte of range(0, 0x100)) byCharacter.set(byte < 0x80 ? String.fromCharCode(byte) : single(byte), byte);
    for (const code of leadBytes.flatMap((lead) => range((lead << 8) | 0x40, 0xbd))) {
      const character = characterOf(code);
      if (character !== undefined && !byCharacter.has(character)) byCharacter.set(character, code);
    }
    return byCharacter;
  });
  return {
    name,
    decode(bytes): string {
      if (bytes.every((byte) => byte < 0x80)) return latin1(bytes);
      let text = '';
      for (let at = 0; at < bytes.length; at++) {
        const byte = u8(bytes, at);
        if (byte < 0x80) {
          text += String.fromCharCode(byte);
          continue;
        }
        const pair = leads.has(byte) ? characterOf((byte << 8) | u8(bytes, at + 1)) : undefined;
        text += pair ?? single(byte);
        if (pair !== undefined) at++;
      }
      return text;
    },
    encode(text): Uint8Array {
      const bytes: number[] = [];
      for (const character of text.normalize('NFC')) {
        const code = character < '\x80' ? character.charCodeAt(0) : codes().get(character);
        if (code === undefined) throw unencodable(character, name);
        if (code > 0xff) bytes.push(code >> 8);
        bytes.push(code & 0xff);
      }
      return Uint8Array.from(bytes);
    },
  };
}

// TextDecoder lacks this set.
const CENTRAL_EUROPEAN =
  'ÄĀāÉĄÖÜáąČäčĆćéŹźĎíďĒēĖóėôöõúĚěü†°Ę£§•¶ß®©™ę¨≠ģĮįĪ≤≥īĶ∂∑łĻļĽľĹĺŅ' +
  'ņŃ¬√ńŇ∆«»…\u00a0ňŐÕőŌ–—“”‘’÷◊ōŔŕŘ‹›řŖŗŠ‚„šŚśÁŤťÍŽžŪÓÔūŮÚůŰűŲųÝýķŻŁżĢˇ';

const APPLE_SHIFT_JIS_ADDITIONS: Record<number, string> = { 160: '\u00a0', 253: '©', 254: '™', 255: '…' };
const shiftJisCharacters = platformCharacters('shift_jis');

export const MAC_ROMAN: Encoding = makeEncoding('macroman', platformCharacters('macintosh'));

const ENCODINGS: readonly (readonly [Encoding, aliases: readonly string[]])[] = [
  [MAC_ROMAN, ['roman', 'macintosh', 'mac']],
  [
    makeEncoding('shift-jis', (code) => APPLE_SHIFT_JIS_ADDITIONS[code] ?? shiftJisCharacters(code), [
      ...range(0x81, 0x1f),
      ...range(0xe0, 0x1d),
    ]),
    ['shiftjis', 'sjis', 'japanese'],
  ],
  [makeEncoding('mac-cyrillic', platformCharacters('x-mac-cyrillic')), ['cyrillic', 'ukrainian']],
  [
    makeEncoding('mac-centraleurope', (code) => CENTRAL_EUROPEAN[code - 0x80]),
    ['centraleurope', 'centraleuropean', 'centraleurroman', 'centeuro', 'ce', 'latin2'],
  ],
];

export const ENCODING_NAMES: readonly string[] = ENCODINGS.map(([encoding]) => encoding.name);

/** Finds an encoding by any usual spelling of its name. Throws EUSAGE, listing the known ones. */
export function encodingNamed(name: string = MAC_ROMAN.name): Encoding {
  const key = name
    .toLowerCase()
    .replace(/[^a-z0-9]/g, '')
    .replace(/^x?mac(?:os)?(?!intosh|$)/, '');
  const match = ENCODINGS.find(([, aliases]) => aliases.includes(key));
  if (match) return match[0];
  throw new MfsError('EUSAGE', 'unknown encoding', { subject: name, hint: `use one of ${ENCODING_NAMES.join(', ')}` });
}

/** Two names are the same to a Mac if these agree: case is ignored, accents are not. */
export function foldName(name: string): string {
  return name.normalize('NFC').toLowerCase();
}

/** Two names clash in a path if these agree: a path spells a slash as a colon. */
export function pathKey(name: string): string {
  return foldName(name.replaceAll('/', ':'));
}
