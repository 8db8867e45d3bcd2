import { cached } from '../../base/collections.js';
import { ifPossible } from '../../base/errors.js';
import { lazy } from '../../base/lazy.js';
import type { Encoding } from '../../mac/encodings.js';
import type { Point } from '../pictures/geometry.js';
import { type BitmapFont, looksLikeFont, parseBitmapFont } from './bitmap-font.js';
import { fallbackFont, MAX_FALLBACK_SIZE } from './fallback-font.js';
import { actualFontNumber, isMonospaced, SYMBOL, standardFamily } from './families.js';
import type { FontResource } from './font-resources.js';
import { sizeOf, type TextStyle } from './text-style.js';

/** A font, and how much to stretch it by. */
export interface ChosenFont {
  font: BitmapFont;
  scale: Point;
}

const UNSCALED: Point = { x: 1, y: 1 };

/** The Font Manager's order: the size itself, its double, its half, the next larger, the next smaller. */
function distance(size: number, wanted: number): number {
  const simple = [wanted, 2 * wanted, wanted / 2].indexOf(size);
  return simple >= 0 ? simple : size > wanted ? 3 + size : 1000 - size;
}

/** The fonts that text can be drawn in. They are looked for when the first is needed. */
export class FontLibrary {
  readonly #all: () => FontResource[];
  readonly #encoding: Encoding;
  readonly #members = new Map<string, FontResource[]>();
  readonly #parsed = new Map<FontResource, BitmapFont | undefined>();
  readonly #fallbacks = new Map<string, BitmapFont>();

  /** Of two fonts with one number and size, the first counts. */
  constructor(find: () => readonly FontResource[], encoding: Encoding) {
    this.#encoding = encoding;
    this.#all = lazy(() => find().filter(({ size, face, resource }) => size && !face && looksLikeFont(resource.data)));
  }

  familyOf(style: TextStyle): string {
    return style.fontName ?? this.#membersOf(style)[0]?.family ?? standardFamily(style.fontNumber);
  }

  /** Whether the family is here in any size. */
  has(style: TextStyle): boolean {
    return this.#membersOf(style).length > 0;
  }

  choose(style: TextStyle, stretch = UNSCALED): ChosenFont {
    const wanted = Math.max(1, Math.round(sizeOf(style) * stretch.y));
    const scaleFrom = (size: number): Point => ({ x: (wanted / size) * (stretch.x / stretch.y), y: wanted / size });
    const members = this.#membersOf(style).toSorted(
      (a, b) => distance(a.size ?? 0, wanted) - distance(b.size ?? 0, wanted),
    );
    for (const member of members) {
      const font = cached(this.#parsed, member, () => ifPossible(() => parseBitmapFont(member.resource.data)));
      if (font) return { font, scale: scaleFrom(member.size ?? wanted) };
    }
    const [size, family] = [Math.min(wanted, MAX_FALLBACK_SIZE), this.familyOf(style)];
    const key = `${size} ${isMonospaced(family)} ${family === SYMBOL}`;
    const font = cached(this.#fallbacks, key, () => fallbackFont(size, family, this.#encoding));
    return { font, scale: scaleFrom(size) };
  }

  #membersOf({ fontNumber, fontName }: TextStyle): FontResource[] {
    const isMember = (font: FontResource): boolean =>
      fontName ? font.family === fontName : font.fontNumber === actualFontNumber(fontNumber);
    return cached(this.#members, `${fontNumber} ${fontName}`, () => this.#all().filter(isMember));
  }
}
