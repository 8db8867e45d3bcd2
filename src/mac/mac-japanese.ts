// Where Apple's Japanese character set, as JAPANESE.TXT maps it to Unicode, departs from the platform's Shift-JIS.

import { lazy } from '../base/lazy.js';

/**
 * Characters with consecutive codes, by the first. Where Unicode has no one character, Apple marks a sequence: U+F860
 * to U+F862 go before two to four characters that are one, and U+F87A to U+F87F after a variant.
 */
const RUNS: readonly (readonly [code: number, characters: string])[] = [
  [0x5c, '¥'],
  [0x80, '\\'],
  [0xa0, '\u00a0'],
  [0xfd, '©™…\uf87f'],
  [0x815c, '—'],
  [0x8160, '〜‖'],
  [0x817c, '−'],
  [0x8191, '¢£'],
  [0x81ca, '¬'],
  [0x8540, '①②③④⑤⑥⑦⑧⑨⑩⑪⑫⑬⑭⑮⑯⑰⑱⑲⑳'],
  [0x855e, '⑴⑵⑶⑷⑸⑹⑺⑻⑼⑽⑾⑿⒀⒁⒂⒃⒄⒅⒆⒇'],
  [0x857c, '❶❷❸'],
  [0x8580, '❹❺❻❼❽❾'],
  [0x8591, '\uf8600.⒈⒉⒊⒋⒌⒍⒎⒏⒐'],
  [0x859f, 'ⅠⅡⅢⅣⅤⅥⅦⅧⅨⅩⅪⅫ\uf862XIII\uf861XIV\uf860XV'],
  [0x85b3, 'ⅰⅱⅲⅳⅴⅵⅶⅷⅸⅹⅺⅻ\uf862xiii\uf861xiv\uf860xv'],
  [0x85db, '⒜⒝⒞⒟⒠⒡⒢⒣⒤⒥⒦⒧⒨⒩⒪⒫⒬⒭⒮⒯⒰⒱⒲⒳⒴⒵'],
  [0x8640, '㎜㎟㎝㎠㎤ｍ\uf87f㎡㎥㎞㎢㎎ｇ\uf87f㎏㏄㎖㎗ℓ㎘㎳㎲㎱㎰℉㏔㏋㎐㎅㎆㎇\uf860TB'],
  [0x869b, '№㏍℡\uf861FAX♤♧♡♢♠♣♥♦'],
  [0x86b3, '〠☎〄'],
  [0x86c7, '☞☜☝☟⇆⇄⇅\uf860↓↑⇨⇦⇧⇩⇨\uf87a⇦\uf87a⇧\uf87a⇩\uf87a'],
  [0x8740, '㈰㈪㈫㈬㈭㈮㈯㉀㈷㉂㉃㈹㈺㈱㈾㈴㈲㈻㈶㈳㈵㈼㈽㈿㈸'],
  [0x8791, '大\u20dd小\u20dd㊤㊥㊦㊧㊨㊩㊖㊝㊘㊞控\u20dd㊙㍉㌢㍍㌔㌖㌅㌳㍎㌃㌶㌘㌕㌧㍑㍊㌹㍗㌍'],
  [0x87b1, '㍂㌣㌦㌻㌫'],
  [0x87bd, '㌀㌞㌪㌱㍇'],
  [0x87e5, '㍾㍽㍼㍻'],
  [0x87fa, '㍿\uf862有限会社\uf862財団法人'],
  [0x8840, '∮∟⊿'],
  [0x8854, '〝〟'],
  [0x8868, 'ゔ'],
  [0x886a, 'ヷヸヹヺ'],
  [0xeb51, '︳'],
  [0xeb5c, '︱'],
  [0xeb64, '︰'],
  [0xeb69, '︵︶︹︺'],
  [0xeb6f, '︷︸︿﹀︽︾﹁﹂﹃﹄︻︼'],
];
/** One character, with its marks. */
export const CHARACTER = /\uf860..|\uf861...|\uf862....|.(?:\u20dd|[\uf87a-\uf87f])?/gsu;

/** These have a second code, for their form in vertical text. */
const VERTICAL = '、。￣ー‐〜‖｜…［］＝ぁぃぅぇぉっゃゅょゎァィゥェォッャュョヮヵヶ';
const VERTICAL_OFFSET = 0x6a00;
const VERTICAL_MARK = '\uf87e';

const FIRST_KANJI = 0x889f;
const USER_LEAD = 0xf0;
const USER_BASE = 0xe000;
const CODES_PER_LEAD = 188;

/** What Windows and today's input methods write for seven of Apple's characters. */
export const WINDOWS_FORMS: Readonly<Record<string, string>> = {
  '―': '—',
  '～': '〜',
  '∥': '‖',
  '－': '−',
  '￠': '¢',
  '￡': '£',
  '￢': '¬',
};

const appleCharacters = lazy(
  () =>
    new Map(RUNS.flatMap(([first, run]) => (run.match(CHARACTER) ?? []).map((text, index) => [first + index, text]))),
);

function userCharacter(code: number): string | undefined {
  const trail = code & 0xff;
  if (trail < 0x40 || trail === 0x7f || trail > 0xfc) return undefined;
  const index = ((code >> 8) - USER_LEAD) * CODES_PER_LEAD + trail - (trail < 0x7f ? 0x40 : 0x41);
  return String.fromCharCode(USER_BASE + index);
}

/** The text for a byte or a pair of bytes, given what it is in Shift-JIS. */
export function macJapaneseCharacter(code: number, shiftJis: (code: number) => string | undefined): string | undefined {
  const own = appleCharacters().get(code);
  if (own !== undefined) return own;
  if (code >> 8 >= USER_LEAD) return userCharacter(code);
  if (code > 0x8140 + VERTICAL_OFFSET) {
    const upright = macJapaneseCharacter(code - VERTICAL_OFFSET, shiftJis);
    return upright && VERTICAL.includes(upright) ? upright + VERTICAL_MARK : undefined;
  }
  // Windows has its own additions in the rows where Apple has these.
  return code >= 0x8500 && code < FIRST_KANJI ? undefined : shiftJis(code);
}
