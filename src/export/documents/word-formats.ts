// Word 1 keeps the formats of characters and of paragraphs apart from the text, in pages of 128 bytes.

import { i16, u8, u16, u32 } from '../../base/bytes.js';
import { range } from '../../base/collections.js';
import { layout } from '../../base/layout.js';
import { WORD_1_PAGE_SIZE } from '../../mac/word-header.js';
import { PLAIN_TEXT } from './blocks.js';
import { ALIGNMENTS, type Ruler, type RunFormat, type Style, type TabStop } from './document.js';

export const PAGE_SIZE: number = WORD_1_PAGE_SIZE;
export const TWIPS_PER_POINT = 20;

/** A format, which holds up to the file offset `end`. It is stored without the default values at its end. */
export interface Stretch {
  end: number;
  format: Uint8Array;
}

export interface ParagraphFormat {
  ruler: Ruler;
  section: 'header' | 'footer' | 'body';
  isPicture: boolean;
}

const ENTRIES_OFFSET = 4;
const ENTRY_SIZE = 6;
const DEFAULT_FORMAT = 0xffff;

const CHARACTER = layout({
  font: [1, 'u8'],
  halfPoints: [2, 'u8'],
  marks: [3, 'u8'],
  relief: [4, 'u8'],
  rise: [5, 'u8'],
});
const PARAGRAPH = layout({
  alignment: [1, 'u8'],
  rightIndent: [4, 'i16'],
  leftIndent: [6, 'i16'],
  firstLineIndent: [8, 'i16'],
  lineHeight: [10, 'i16'],
  spaceBefore: [12, 'u16'],
  spaceAfter: [14, 'u16'],
  role: [16, 'u8'],
});
const SINGLE_SPACING = 240;
const [REPEATS_ON_PAGES, IS_FOOTER, IS_PICTURE] = [0xf0, 0x10, 0x08];
const TABS_OFFSET = 22;
const TAB_SIZE = 4;
const TAB_ALIGNMENTS = ['left', 'center', 'right', 'decimal'] as const;
const LEADERS = [undefined, 'dotted', 'dashed', 'solid'] as const;

/** A page has a first offset, entries from the front, formats from the back, and a count. Stops at a broken one. */
export function readStretches(pages: Uint8Array): Stretch[] {
  const stretches: Stretch[] = [];
  for (let start = 0; start + PAGE_SIZE <= pages.length; start += PAGE_SIZE) {
    const page = pages.subarray(start + ENTRIES_OFFSET, start + PAGE_SIZE - 1);
    const count = u8(pages, start + PAGE_SIZE - 1);
    if (count * ENTRY_SIZE > page.length) break;
    for (let at = 0; at < count * ENTRY_SIZE; at += ENTRY_SIZE) {
      const [end, place] = [u32(page, at), u16(page, at + 4)];
      const isPlaceSound = place === DEFAULT_FORMAT || place + u8(page, place) < page.length;
      if (end < (stretches.at(-1)?.end ?? 0) || !isPlaceSound) return stretches;
      stretches.push({ end, format: page.subarray(place + 1, place + 1 + u8(page, place)) });
    }
  }
  return stretches;
}

export function characterFormat(bytes: Uint8Array): RunFormat {
  const { font, halfPoints, marks, relief, rise } = CHARACTER.read(bytes);
  const capitals = (marks >> 2) & 3;
  const has: Partial<Record<Style, number | boolean>> = {
    bold: font & 0x80,
    italic: font & 0x40,
    underline: marks & 0xa0,
    struck: marks & 0x40,
    capitals: capitals === 1,
    'small-caps': capitals === 3,
    outline: relief & 0x10,
    shadow: relief & 0x08,
    superscript: rise > 0 && rise < 0x80,
    subscript: rise >= 0x80,
  };
  return {
    size: halfPoints / 2 || PLAIN_TEXT.size,
    fontNumber: bytes.length > 1 ? (font & 0x3f) | ((relief >> 5) << 6) : PLAIN_TEXT.fontNumber,
    styles: (Object.keys(has) as Style[]).filter((style) => has[style]),
  };
}

/** Every version of Word has the same byte for the kind of a stop. */
export function tabStop(position: number, kind: number): TabStop {
  return { position, alignment: TAB_ALIGNMENTS[(kind >> 5) & 3] ?? 'left', leader: LEADERS[(kind >> 2) & 3] };
}

/** Word's indents count inward from the margins, and the first line's from the left indent. All are in points. */
export function indentedRuler(
  { leftIndent, rightIndent, firstLineIndent }: Record<'leftIndent' | 'rightIndent' | 'firstLineIndent', number>,
  tabs: readonly TabStop[],
  measure: number,
): Pick<Ruler, 'leftMargin' | 'rightMargin' | 'firstLineMargin' | 'tabs'> {
  // A hanging indent acts as a tab stop.
  const hanging: TabStop[] = firstLineIndent < 0 ? [{ position: leftIndent, alignment: 'left' }] : [];
  return {
    leftMargin: leftIndent,
    rightMargin: measure - rightIndent,
    firstLineMargin: leftIndent + firstLineIndent,
    tabs: [...hanging, ...tabs],
  };
}

function readTabs(bytes: Uint8Array): TabStop[] {
  const tabs = range(0, Math.max(0, Math.ceil((bytes.length - TABS_OFFSET) / TAB_SIZE))).map((index) => {
    const at = TABS_OFFSET + index * TAB_SIZE;
    return tabStop(i16(bytes, at) / TWIPS_PER_POINT, u8(bytes, at + 2));
  });
  const unused = tabs.findIndex(({ position }) => position <= 0);
  return unused < 0 ? tabs : tabs.slice(0, unused);
}

/** `measure` is the width between the page's margins. */
export function paragraphFormat(bytes: Uint8Array, measure: number): ParagraphFormat {
  const { alignment, lineHeight, role, ...distances } = PARAGRAPH.read(bytes);
  const points = (name: keyof typeof distances): number => distances[name] / TWIPS_PER_POINT;
  const indents = {
    leftIndent: points('leftIndent'),
    rightIndent: points('rightIndent'),
    firstLineIndent: points('firstLineIndent'),
  };
  return {
    ruler: {
      alignment: ALIGNMENTS[alignment >> 6] ?? 'left',
      ...indentedRuler(indents, readTabs(bytes), measure),
      lineSpacing: Math.max(1, lineHeight / SINGLE_SPACING),
      spaceBefore: points('spaceBefore'),
      spaceAfter: points('spaceAfter'),
    },
    section: role & REPEATS_ON_PAGES ? (role & IS_FOOTER ? 'footer' : 'header') : 'body',
    isPicture: (role & IS_PICTURE) !== 0,
  };
}
