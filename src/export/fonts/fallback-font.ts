// A plain font of straight strokes, for text whose own font is not on the disk.

import { range } from '../../base/collections.js';
import type { Encoding } from '../../mac/encodings.js';
import { segmentsOf } from '../pictures/areas.js';
import { blacken, blankBitmap } from '../pictures/bitmap.js';
import type { Point } from '../pictures/geometry.js';
import type { BitmapFont, Glyph } from './bitmap-font.js';
import { APPLE, decodeInFont } from './characters.js';
import { isMonospaced } from './families.js';

export const MAX_FALLBACK_SIZE = 72;

/**
 * A character, then its strokes. A point is a digit for its column and one for its row: descenders reach row 0,
 * letters stand on row 2, small ones reach row 6 and capitals row 8. At 9 points a step is one pixel.
 */
const STROKES = `
! 0804 0202  " 0807 2827  # 1812 3832 0646 0444  $ 4717061535443303 2821  % 0347 0807 4342
& 420607182716040312 122244  ' 0807  ( 18070312  ) 08171302  * 2824 0745 0547  + 2723 0545  , 131201  - 0525  . 0202
/ 0238  : 0606 0202  ; 1616 131201  < 270523  = 0636 0434  > 072503  ? 07182837361514 1212
@ 34242636344447381807031232  [ 18080212  \\ 0832  ] 08181202  ^ 062846  _ 0141  \` 0817  { 28171605141322  | 0801
} 08171625141302  ~ 05163445  0 120307182837332212  1 072822  2 0718283736030232  3 07182837362515 253433221203
4 3238040444  5 380806263533221203  6 28180703122233342505  7 0838371412  8 15060718283736251504031222333425
9 12223337281807061535  A 022842 1434  B 02083847463505 3544433202  C 4738180703123243  D 02082846442202
E 38080232 0525  F 380802 0525  G 47381807031232434525  H 0802 4842 0545  I 0802  J 383322120304  K 0802 380532
L 080232  M 0208336862  N 02084248  O 120307183847433212  P 02083847463505  Q 120307183847433212 2341
R 02083847463505 2542  S 473818070615354443321203  T 0848 2822  U 080312324348  V 082248  W 0812375268  X 0842 0248
Y 082548 2522  Z 08480242  a 16263532 3414031232  b 08022233352606  c 3526160503122233  d 38321203051636
e 043435261605031232  f 281712 0626  g 321203051636312010  h 0802 06263532  i 0602 0808  j 161100 1818
k 0802 361432 0414  l 0802  m 0206566562 3632  n 0206263532  o 120305162635332212  p 00062635332202  q 30361605031232
r 0602 051626  s 3616051424332202  t 181322 0626  u 0603123236  v 062246  w 0612253246  x 0632 0236
y 06031232 36312010  z 06360232  ‘ 180706  ’ 181706  “ 180706 382726  ” 181706 383726  – 0535  — 0565
… 0202 2222 4242  • 1405162514 1515  · 0505  ° 1807162718  « 160412 362432  » 061402 263422  ‹ 160412  › 061402
± 2824 0646 0242  ÷ 0545 2727 2323  ≠ 0636 0434 1328  ≤ 270624 0222  ≥ 072604 0222  © 120307185867635212 46262444
® 120307185867635212 2327473543  ™ 0828 1815 3538465855  ¢ 361605041333 2722  £ 37281712 0232 0525  ¥ 082548 2522 0444
† 1812 0626  § 2818072514 1605231202  ¶ 22281807061525 283832  ß 02071828372534332212  µ 0600 03122233 3632
ø 120305162635332212 0236  Ø 120307183847433212 0248  æ 1656656414031262 3632  Æ 023868 383262 1555
œ 1203051656656434 3632 1262  Œ 681807031262 3832 3555  ¡ 0606 0400  ¿ 2626 24230201102031  π 0646 1612 3632
∞ 05163445361405  √ 04122848  ¬ 053534  ı 0602  ⌘ 2822020464624248686606 060828  ✓ 041247  ◆ 2305274523 1535 2426
${APPLE} 12030516364534433212 1315 2326 3335 0434 2738
α 462313030516263342  β 000718283726 263533221203  γ 0623462320  δ 3818172534332212031425  ε 361605142414031232
ζ 0838040312223120  η 0602 0516263530  θ 120307182837332212 0535  ι 060312  κ 0602 360432  λ 08171642 2502
μ 0600 03122233 3632  ν 06123536  ξ 381807162505031232  ο 120305162635332212  ρ 000516263533221203  σ 4616050312223335
ς 361605031222312010  τ 0646 262332  υ 060312223336  φ 120305163645433212 2720  ϕ 120305163645433212 2720  χ 0630 0036
ψ 060312324346 2720  ω 160503122332434536 2324  Γ 020838  Δ 02284202  ∆ 02284202  Θ 120307183847433212 1535  Λ 022842
Ξ 0848 1535 0242  Π 02084842  ∏ 02084842  Σ 4808250242  ∑ 4808250242  Φ 130406173746443313 2822  Ψ 080514344548 2822
Ω 0212140507183847453432 3242  − 0545  × 0633 0336  ′ 1807  → 0555 375533  ← 0555 270523  ∂ 18283733221203041535
∫ 281711 1100  ≈ 05163546 03143344  ƒ 38271100 0535  ∗ 2824 0745 0547  ≡ 0636 0434 0232`;

const ACCENTS: Record<string, string> = {
  '\u0300': '1827',
  '\u0301': '1728',
  '\u0302': '071827',
  '\u0303': '07182738',
  '\u0308': '0808 2828',
  '\u030a': '1718',
  '\u0327': '2110',
};
const [GREEK_LOOKALIKES, LATIN_LOOKALIKES] = ['ΑΒΕΖΗΙΚΜΝΟΡΤΥΧ', 'ABEZHIKMNOPTYX'];
const MISSING = '0208383202';
const [BASELINE_ROW, CAPITAL_RISE, WIDEST_FIXED] = [2, 2, 4];

function pointsOf(strokes: string, rise = 0): Point[][] {
  return strokes
    .split(' ')
    .map((stroke) => (stroke.match(/../g) ?? []).map((pair) => ({ x: Number(pair[0]), y: Number(pair[1]) + rise })));
}

function strokesOf(character: string, table: ReadonlyMap<string, string>): Point[][] | undefined {
  const own = table.get(LATIN_LOOKALIKES[GREEK_LOOKALIKES.indexOf(character)] ?? character);
  if (own) return pointsOf(own);
  const [letter = '', accent = ''] = character.normalize('NFD');
  const [base, mark] = [table.get(letter === 'i' ? 'ı' : letter), ACCENTS[accent]];
  if (!base || !mark) return undefined;
  return [...pointsOf(base), ...pointsOf(mark, letter < 'a' && accent !== '\u0327' ? CAPITAL_RISE : 0)];
}

/** It takes the codes of `family`, and is monospaced if that is. */
export function fallbackFont(size: number, family: string, encoding: Encoding): BitmapFont {
  const isFixed = isMonospaced(family);
  const thickness = Math.max(1, Math.floor(size / 12));
  const step = { x: Math.max(0.7, (0.45 * size - thickness) / 3.3), y: Math.max(0.7, (0.76 * size - thickness) / 6) };
  const gap = Math.max(1, Math.round(size / 10));
  const [ascent, descent] = [Math.round(8 * step.y) + thickness, Math.round(BASELINE_ROW * step.y)];
  const cell = Math.round(0.6 * size);

  const draw = (strokes: Point[][]): Glyph => {
    const columns = Math.max(0, ...strokes.flat().map(({ x }) => x));
    const across = isFixed && columns >= WIDEST_FIXED ? Math.max(0, cell - gap - thickness) / columns : step.x;
    const image = blankBitmap(Math.round(columns * across) + thickness, ascent + descent);
    for (const stroke of strokes) {
      const pixels = stroke.map(({ x, y }) => ({
        x: Math.round(x * across),
        y: ascent - thickness - Math.round((y - BASELINE_ROW) * step.y),
      }));
      for (const [from, to] of segmentsOf(pixels)) {
        const length = Math.max(1, Math.abs(to.x - from.x), Math.abs(to.y - from.y));
        for (let along = 0; along <= length; along++) {
          const x = Math.round(from.x + ((to.x - from.x) * along) / length);
          const y = Math.round(from.y + ((to.y - from.y) * along) / length);
          for (let dot = 0; dot < thickness ** 2; dot++)
            blacken(image, x + (dot % thickness), y + Math.floor(dot / thickness));
        }
      }
    }
    if (isFixed) return { image, left: (cell - image.width) >> 1, advance: cell };
    const bearing = columns === 0 && size >= 12 ? 1 : 0;
    return { image, left: bearing, advance: image.width + gap + bearing };
  };
  const blank = (advance: number): Glyph => ({ image: blankBitmap(0, ascent + descent), left: 0, advance });

  const table = new Map(
    STROKES.trim()
      .split(/\n| {2}/)
      .map((entry) => [entry.slice(0, entry.indexOf(' ')), entry.slice(entry.indexOf(' ') + 1)]),
  );
  const glyphs = new Map<number, Glyph>();
  for (const code of range(0, 0x100)) {
    const character = decodeInFont(Uint8Array.of(code), family, encoding);
    const strokes = strokesOf(character, table);
    if (strokes) glyphs.set(code, draw(strokes));
    else if (character < ' ') glyphs.set(code, blank(0));
    else if (character.trim() === '') glyphs.set(code, blank(isFixed ? cell : Math.round(0.3 * size)));
  }
  return { ascent, descent, leading: 0, glyphs, missing: draw(pointsOf(MISSING)) };
}
