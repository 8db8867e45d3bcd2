import { latin1, u32le } from '../../base/bytes.js';
import { lazy } from '../../base/lazy.js';
import { crc32 } from '../../codecs/crc.js';
import { MAC_ROMAN } from '../../mac/encodings.js';

// The systems that may have made an entry.
const MS_DOS = 0;
const MACINTOSH = 7;

// The upper half of the IBM PC's character set, which TextDecoder lacks.
const CP437 =
  'ÇüéâäàåçêëèïîìÄÅÉæÆôöòûùÿÖÜ¢£¥₧ƒáíóúñÑªº¿⌐¬½¼¡«»░▒▓│┤╡╢╖╕╣║╗╝╜╛┐' +
  '└┴┬├─┼╞╟╚╔╩╦╠═╬╧╨╤╥╙╘╒╓╫╪┘┌█▄▌▐▀αßΓπΣσµτΦΘΩδ∞φε∩≡±≥≤⌠⌡÷≈°∙·√ⁿ²■\u00a0';

const utf8Decoder = lazy(() => new TextDecoder());

function decode(bytes: Uint8Array, system: number): string {
  // Many programs write UTF-8 without saying so, and other text hardly ever passes for it.
  const asUtf8 = utf8Decoder().decode(bytes);
  if (!asUtf8.includes('\ufffd')) return asUtf8;
  if (system === MACINTOSH) return MAC_ROMAN.decode(bytes);
  return latin1(bytes).replace(/[\x80-\xff]/g, (character) => CP437.charAt(character.charCodeAt(0) - 0x80));
}

/**
 * An entry's path, with slashes. `unicodeField` is Info-ZIP's extra field: a version, the CRC of the name that it
 * stands for, and UTF-8.
 */
export function decodeZipName(bytes: Uint8Array, system: number, unicodeField?: Uint8Array): string {
  const isCurrent = unicodeField && unicodeField.length > 5 && u32le(unicodeField, 1) === crc32(bytes);
  const name = decode(isCurrent ? unicodeField.subarray(5) : bytes, system);
  return system === MS_DOS && !name.includes('/') ? name.replaceAll('\\', '/') : name;
}
