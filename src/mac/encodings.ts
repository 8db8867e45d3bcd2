import { latin1, u8 } from '../base/bytes.js';
import { range } from '../base/collections.js';
import { MfsError } from '../base/errors.js';
import { lazy } from '../base/lazy.js';
import { CHARACTER, macJapaneseCharacter, WINDOWS_FORMS } from './mac-japanese.js';

/** A classic Mac character set. Every one is ASCII below 0x80, but for the yen sign of `macjapanese`. */
export interface Encoding {
  readonly name: string;
  /** Never fails: a byte that means nothing becomes U+F700 + byte, which `encode` turns back. Gives NFC. */
  decode(bytes: Uint8Array): string;
  /** Takes NFC or NFD. Throws EILSEQ, naming the first character that the set lacks. */
  encode(text: string): Uint8Array;
}

/** Maps a byte that is not ASCII, or a pair of bytes as one number, to its character. That may be a sequence. */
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

interface Traits {
  leadBytes?: readonly number[];
  /** The one byte below 0x80 that is not ASCII. */
  oddByte?: number;
  /** Matches one character's sequence, where some are longer than a code point. */
  unit?: RegExp;
  /** Characters that the set lacks, with those that are written for them. */
  variants?: Readonly<Record<string, string>>;
}

/** For a set in which each byte is one character, of one UTF-16 unit. */
function fromCodeUnits(bytes: Uint8Array, table: Uint16Array): string {
  const units = new Uint16Array(bytes.length);
  for (let at = 0; at < bytes.length; at++) units[at] = table[bytes[at] as number] as number;
  return latin1(units);
}

function makeEncoding(name: string, characterOf: CharacterOf, traits: Traits = {}): Encoding {
  const { leadBytes = [], oddByte = -1, unit, variants } = traits;
  const leads = new Set(leadBytes);
  const isAscii = (byte: number): boolean => byte < 0x80 && byte !== oddByte;
  const isAllAscii = (bytes: Uint8Array): boolean => {
    for (let at = 0; at < bytes.length; at++) if (!isAscii(u8(bytes, at))) return false;
    return true;
  };
  const single = (byte: number): string =>
    isAscii(byte) ? String.fromCharCode(byte) : (characterOf(byte) ?? String.fromCharCode(UNDECODABLE_BASE + byte));
  const codes = lazy(() => {
    const byCharacter = new Map(range(0, 0x100).map((byte) => [single(byte), byte]));
    for (const code of leadBytes.flatMap((lead) => range((lead << 8) | 0x40, 0xbd))) {
      const character = characterOf(code);
      if (character !== undefined && !byCharacter.has(character)) byCharacter.set(character, code);
    }
    return byCharacter;
  });
  const codeUnits = lazy(() => Uint16Array.from(range(0, 0x100), (byte) => single(byte).charCodeAt(0)));
  const codeOf = (character: string): number | undefined =>
    isAscii(character.charCodeAt(0)) && character.length === 1
      ? character.charCodeAt(0)
      : codes().get(variants?.[character] ?? character);
  return {
    name,
    decode(bytes): string {
      if (isAllAscii(bytes)) return latin1(bytes);
      // Adding a character at a time is most of what a search through text would cost.
      if (leads.size === 0) return fromCodeUnits(bytes, codeUnits());
      let text = '';
      for (let at = 0; at < bytes.length; at++) {
        const byte = u8(bytes, at);
        const pair = byte >= 0x80 && leads.has(byte) ? characterOf((byte << 8) | u8(bytes, at + 1)) : undefined;
        text += pair ?? single(byte);
        if (pair !== undefined) at++;
      }
      return text;
    },
    encode(text): Uint8Array {
      const bytes: number[] = [];
      const composed = text.normalize('NFC');
      for (const character of unit ? (composed.match(unit) ?? []) : composed) {
        const code = codeOf(character);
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
const SHIFT_JIS_LEADS = [...range(0x81, 0x1f), ...range(0xe0, 0x1d)];
const shiftJisCharacters = platformCharacters('shift_jis');

export const MAC_ROMAN: Encoding = makeEncoding('macroman', platformCharacters('macintosh'));

const ENCODINGS: readonly (readonly [Encoding, aliases: readonly string[]])[] = [
  [MAC_ROMAN, ['roman', 'macintosh', 'mac']],
  [
    makeEncoding('shift-jis', (code) => APPLE_SHIFT_JIS_ADDITIONS[code] ?? shiftJisCharacters(code), {
      leadBytes: SHIFT_JIS_LEADS,
    }),
    ['shiftjis', 'sjis', 'japanese'],
  ],
  [
    makeEncoding('macjapanese', (code) => macJapaneseCharacter(code, shiftJisCharacters), {
      leadBytes: SHIFT_JIS_LEADS,
      oddByte: 0x5c,
      unit: CHARACTER,
      variants: WINDOWS_FORMS,
    }),
    ['macjapanese', 'macjapan'],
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
  if (name === MAC_ROMAN.name) return MAC_ROMAN;
  const key = name
    .toLowerCase()
    .replace(/[^a-z0-9]/g, '')
    .replace(/^x?mac(?:os)?(?!intosh|$)/, 'mac');
  const find = (alias: string): (typeof ENCODINGS)[number] | undefined =>
    ENCODINGS.find(([, aliases]) => aliases.includes(alias));
  const match = find(key) ?? find(key.replace(/^mac/, ''));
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
