// The format at a place in the text is a style's, then what a page of formats has for it, then its piece's changes.

import { NO_BYTES, pascalString, u8, u16, u32 } from '../../../base/bytes.js';
import { cached, isNewIn, range } from '../../../base/collections.js';
import type { Budget } from '../../budget.js';
import { type Change, CODES, readChanges } from './changes.js';
import { type CharacterFormat, PLAIN_CHARACTERS, withCharacterChanges, withDifference } from './characters.js';
import { type Span, spanAt, spansIn, type WordFile } from './file.js';
import { type ParagraphFormat, PLAIN_PARAGRAPH, withParagraphChanges } from './paragraphs.js';
import type { Piece } from './pieces.js';

export interface WordStyle {
  characters: CharacterFormat;
  paragraph: ParagraphFormat;
}

/** In bytes of the file. */
interface StoredFormat extends Span {
  format: Uint8Array;
}

const STYLES_LOST = 'some of its styles could not be read';
const PLAIN: WordStyle = { characters: PLAIN_CHARACTERS, paragraph: PLAIN_PARAGRAPH };
const [NORMAL, NO_STYLE, FOOTER, HEADER, FIRST_HEADING] = [0, 0xde, 0xf3, 0xf4, 0xf7];
const NOT_STORED = 0xff;
const STEPS_PER_BYTE = 64;

/** A page has the offsets of its spans, where the format of each is, and at its end their count. */
function readPage({ data, version }: WordFile, number: number, unit: number): StoredFormat[] {
  const [size, scale] = version === 3 ? [128, 1] : [512, 2];
  const page = data.subarray(number * size, (number + 1) * size);
  const count = u8(page, size - 1);
  if (4 + 5 * count >= size) return [];
  const spans = spansIn(page.subarray(0, 4 + 5 * count), 1).map(({ start, end, record }) => {
    const at = scale * u8(record, 0);
    return { start, end, format: at ? page.subarray(at + 1, at + 1 + unit * u8(page, at)) : NO_BYTES };
  });
  return spans.every(({ start, end }) => start <= end) ? spans : [];
}

/** `unit` is what a format's length counts. The index may leave out pages that follow one which it lists. */
function readPages(file: WordFile, index: Uint8Array, unit: number): StoredFormat[] {
  const seen = new Set<number>();
  const formats = spansIn(index, 2).flatMap(({ end, record }) => {
    const found: StoredFormat[] = [];
    for (let number = u16(record, 0); (found.at(-1)?.end ?? -1) < end && !seen.has(number); number++) {
      const page = readPage(file, number, unit);
      if (!page[0] || (found.length > 0 && page[0].start !== found.at(-1)?.end)) break;
      seen.add(number);
      found.push(...page);
    }
    return found;
  });
  return formats.sort((a, b) => a.end - b.end);
}

/** The entries of one of the style sheet's lists, which starts with its size. */
function entriesIn(list: Uint8Array): (Uint8Array | undefined)[] {
  const entries: (Uint8Array | undefined)[] = [];
  for (let at = 2; at < list.length; at += 1 + (entries.at(-1)?.length ?? 0)) {
    entries.push(u8(list, at) === NOT_STORED ? undefined : pascalString(list, at));
  }
  return entries;
}

/** Word stores one of its own styles only if it was changed. Bold stands in for the look of all nine headings. */
function builtIn(number: number, { characters, paragraph }: WordStyle): WordStyle {
  if (number >= FIRST_HEADING) return { characters: withDifference(characters, Uint8Array.of(0x80)), paragraph };
  if (number !== HEADER && number !== FOOTER) return { characters, paragraph };
  const tabs = [{ position: 216, alignment: 'center' } as const, { position: 432, alignment: 'right' } as const];
  return { characters, paragraph: { ...paragraph, tabs } };
}

/** The changes in a paragraph's stored format follow its style's number and its last height on the screen. */
function changesIn(format: Uint8Array, file: WordFile): Change[] {
  return readChanges(format.subarray(file.version === 3 ? 3 : 7), file);
}

/** The sheet has a count of Word's own styles, which come first, then lists of names, formats and each style's base. */
function styleReader(file: WordFile): (number: number) => WordStyle {
  const sheet = file.tables.styles;
  let at = 2;
  const [, characters = [], paragraphs = []] = range(0, 3).map(() => {
    const list = sheet.subarray(at, at + u16(sheet, at));
    if (list.length < 2 && sheet.length > 0) file.problems.add(STYLES_LOST);
    at += list.length;
    return entriesIn(list);
  });
  const styles = new Map<number, WordStyle>();
  const begun = new Set<number>();
  const styleOf = (number: number): WordStyle =>
    cached(styles, number, () => {
      if (number === NO_STYLE || !isNewIn(begun, number)) return PLAIN;
      const index = (number + u16(sheet, 0)) & 0xff;
      const base = number === NORMAL ? PLAIN : styleOf(u8(sheet, at + 3 + 2 * index));
      const [difference, format] = [characters[index], paragraphs[index]];
      const unchanged = builtIn(number, base);
      return {
        characters: difference ? withDifference(base.characters, difference) : unchanged.characters,
        paragraph: format ? withParagraphChanges(base.paragraph, changesIn(format, file)) : unchanged.paragraph,
      };
    });
  return styleOf;
}

export class Formats {
  readonly #file: WordFile;
  readonly #pieces: readonly Piece[];
  readonly #budget: Budget;
  readonly #characters: StoredFormat[];
  readonly #paragraphs: StoredFormat[];
  readonly #styleOf: (number: number) => WordStyle;

  constructor(file: WordFile, pieces: readonly Piece[], budget: Budget) {
    this.#file = file;
    this.#pieces = pieces;
    this.#budget = budget;
    this.#characters = readPages(file, file.tables.characterPages, 1);
    this.#paragraphs = readPages(file, file.tables.paragraphPages, file.version === 3 ? 1 : 2);
    this.#styleOf = styleReader(file);
  }

  /** Of the paragraph whose mark is at `position`: its format, and its style's for characters. */
  paragraphAt(position: number): WordStyle & { isLost: boolean } {
    const { format, isLost } = this.#stored(this.#paragraphs, position);
    const later = this.#changesAt(position);
    const restyled = later.findLastIndex(({ code }) => code === CODES.style);
    const style = this.#styleOf(u8(later[restyled]?.operand ?? format, 0));
    // A new style undoes the formatting before it, but does not take the paragraph out of its table.
    const changes = [...changesIn(format, this.#file), ...later.slice(0, restyled + 1)].filter(
      ({ code }) => restyled < 0 || code >= CODES.inTable,
    );
    const paragraph = withParagraphChanges(style.paragraph, [...changes, ...later.slice(restyled + 1)]);
    return { characters: style.characters, paragraph, isLost };
  }

  /** The format of the character at `position`, and the position up to which it holds. */
  charactersAt(position: number, style: CharacterFormat): { format: CharacterFormat; end: number } {
    const { format, end } = this.#stored(this.#characters, position);
    return { format: withCharacterChanges(withDifference(style, format), this.#changesAt(position), style), end };
  }

  /** The changes to the section that `record` describes, and whose mark is at `position`. */
  sectionAt(position: number, record: Uint8Array): Change[] {
    return [...readChanges(pascalString(this.#file.data, u32(record, 2)), this.#file), ...this.#changesAt(position)];
  }

  #changesAt(position: number): Change[] {
    const list = spanAt(this.#pieces, position)?.changes ?? NO_BYTES;
    this.#budget.spend(STEPS_PER_BYTE * list.length);
    return readChanges(list, this.#file);
  }

  #stored(formats: readonly StoredFormat[], position: number): { format: Uint8Array; end: number; isLost: boolean } {
    const { start = 0, end = Infinity, offset = 0 } = spanAt(this.#pieces, position) ?? {};
    const found = spanAt(formats, offset + position - start);
    if (!found) this.#file.problems.add(STYLES_LOST);
    this.#budget.spend(STEPS_PER_BYTE * (found?.format.length ?? 0));
    return {
      format: found?.format ?? NO_BYTES,
      end: Math.min(end, start + (found?.end ?? Infinity) - offset),
      isLost: !found,
    };
  }
}
