// What a byte of text means, which on a Mac depends on its font.

import type { Encoding } from '../../mac/encodings.js';
import { decodeMacText } from '../../mac/text.js';
import { SYMBOL } from './families.js';

/** Apple's own code point for its logo is private, and an empty box on other makers' systems. This one is the fruit. */
export const APPLE = '\u{1f34e}';
export const PRIVATE_APPLE = '\uf8ff';

/** Chicago has the signs of the menus among the control codes. */
const SIGNS: Record<string, string> = { '\x11': '⌘', '\x12': '✓', '\x13': '◆', '\x14': APPLE, [PRIVATE_APPLE]: APPLE };

const SYMBOL_FROM_0X20 =
  ' !∀#∃%&∋()∗+,−./0123456789:;<=>?≅ΑΒΧΔΕΦΓΗΙϑΚΛΜΝΟΠΘΡΣΤΥςΩΞΨΖ[∴]⊥_‾αβχδεφγηιϕκλμνοπθρστυϖωξψζ{|}∼';
const SYMBOL_FROM_0XA0 =
  '€ϒ′≤⁄∞ƒ♣♦♥♠↔←↑→↓°±″≥×∝∂•÷≠≡≈…⏐⎯↵ℵℑℜ℘⊗⊕∅∩∪⊃⊇⊄⊂⊆∈∉∠∇®©™∏√⋅¬∧∨⇔⇐⇑⇒⇓◊⟨®©™∑⎛⎜⎝⎡⎢⎣⎧⎨⎩⎪\uf8ff⟩∫⌠⎮⌡⎞⎟⎠⎤⎥⎦⎫⎬⎭';

function symbolOf(byte: number): string {
  if (byte < 0x20) return byte === 0x0d ? '\n' : String.fromCharCode(byte);
  return (byte < 0xa0 ? SYMBOL_FROM_0X20[byte - 0x20] : SYMBOL_FROM_0XA0[byte - 0xa0]) ?? '\ufffd';
}

/** With LF line ends. Plain text has no `family`. */
export function decodeInFont(bytes: Uint8Array, family: string | undefined, encoding: Encoding): string {
  const text = family === SYMBOL ? Array.from(bytes, symbolOf).join('') : decodeMacText(bytes, encoding);
  return text.replace(/[\x11-\x14\uf8ff]/g, (sign) => SIGNS[sign] ?? sign);
}

/** Keeps tabs and line ends. */
export function withoutControls(text: string): string {
  return text.replace(/[\0-\x08\x0b-\x1f\x7f]/g, '');
}
