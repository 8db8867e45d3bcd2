// MacWrite 1.0-2.2 (format 3) keeps its paragraphs in a row. MacWrite 4.5-5.0 (format 6) scatters them, with a table.

import { fromLatin1, pascalString } from '../../base/bytes.js';
import { MfsError } from '../../base/errors.js';
import { counted } from '../../base/phrases.js';
import {
  fieldPlaces,
  locateParagraphs,
  macWriteVersion,
  type StoredParagraph,
  V6_HEADER_SIZE,
} from '../../mac/macwrite-header.js';
import { findResource, readableResources } from '../../mac/resource-fork.js';
import type { Context } from '../conversion.js';
import { ALIGNMENTS, type Block, DEFAULT_RULER, type Document } from './document.js';
import { withFields } from './macwrite-fields.js';
import { measureText, readPicture, readRuler, readText } from './macwrite-paragraphs.js';

const MAX_SEARCH_SIZE = 1024 * 1024;

/** Each language has its own letters, in a resource of the document. These are the English ones. */
const COMMON_LETTERS = fromLatin1(' etnroaisdlhcfp');
const COMMON_LETTERS_ID = 700;

/** The table is usually at the end, so truncation takes it first. The text before it can still be picked out. */
function findStrayText(data: Uint8Array, commonLetters: Uint8Array, known: ReadonlySet<number>): StoredParagraph[] {
  const strays: StoredParagraph[] = [];
  for (let offset = V6_HEADER_SIZE; offset < Math.min(data.length, MAX_SEARCH_SIZE); offset += 2) {
    for (const isCompressed of [true, false]) {
      const length = measureText(data.subarray(offset), isCompressed ? commonLetters : undefined);
      if (length === undefined) continue;
      if (!known.has(offset)) strays.push({ kind: 'text', offset, length, isCompressed });
      offset += length - 2;
      break;
    }
  }
  return strays;
}

function commonLettersOf(rsrc: Uint8Array): Uint8Array {
  const resources = readableResources(rsrc);
  const stored = findResource(resources, 'STR ', COMMON_LETTERS_ID);
  const letters = stored && pascalString(stored.data, 0);
  return letters?.length === COMMON_LETTERS.length ? letters : COMMON_LETTERS;
}

class SectionReader {
  /** Paragraphs that were cut short or could not be found. */
  lost = 0;
  /** Real paragraphs never overlap, so together they cannot be longer than the file. */
  #room: number;
  readonly #data: Uint8Array;
  readonly #context: Context;
  readonly #commonLetters: Uint8Array;

  constructor(data: Uint8Array, context: Context, commonLetters: Uint8Array) {
    this.#data = data;
    this.#room = data.length;
    this.#context = context;
    this.#commonLetters = commonLetters;
  }

  read(paragraphs: readonly StoredParagraph[]): Block[] {
    const blocks: Block[] = [];
    let ruler = DEFAULT_RULER;
    for (const { kind, offset, length, isCompressed, alignment } of paragraphs) {
      const bytes = this.#data.subarray(offset, offset + Math.min(length, this.#room));
      this.#room -= bytes.length;
      let isWhole = kind !== 'unknown' && length > 0 && bytes.length === length;
      if (kind === 'text' && bytes.length > 0) {
        const text = readText(bytes, this.#context, isCompressed ? this.#commonLetters : undefined);
        blocks.push({
          kind: 'paragraph',
          runs: text.runs,
          ruler: { ...ruler, alignment: ALIGNMENTS[alignment ?? -1] ?? ruler.alignment },
        });
        isWhole &&= text.isWhole;
      } else if (isWhole && kind === 'ruler') {
        ruler = readRuler(bytes);
      } else if (isWhole) {
        blocks.push(readPicture(bytes, this.#context));
      }
      if (!isWhole) this.lost++;
      if (!isWhole && blocks.at(-1)?.kind !== 'unreadable') blocks.push({ kind: 'unreadable' });
    }
    return blocks;
  }
}

/** Reads as much as is there, and lists the rest in `problems`. Throws EIO unless the format version is 3 or 6. */
export function parseMacWrite(data: Uint8Array, rsrc: Uint8Array, context: Context): Document {
  const version = macWriteVersion(data);
  const sections = locateParagraphs(data);
  if (!sections) {
    throw new MfsError('EIO', `damaged or not a MacWrite document: its format version is ${version}, not 3 or 6`);
  }
  const commonLetters = commonLettersOf(rsrc);
  const reader = new SectionReader(data, context, commonLetters);
  const [body, header, footer] = [
    reader.read(sections.body),
    withFields(reader.read(sections.header), fieldPlaces(data, 'header'), context),
    withFields(reader.read(sections.footer), fieldPlaces(data, 'footer'), context),
  ];
  const problems = reader.lost > 0 ? [`${counted(reader.lost, 'paragraph')} could not be read in full`] : [];
  if (sections.body.length === 0) problems.push('its list of paragraphs is missing');
  if (version === 6 && sections.body.some(({ kind }) => kind === 'unknown')) {
    const strays = findStrayText(
      data,
      commonLetters,
      new Set(Object.values(sections).flatMap((all) => all.map(({ offset }) => offset))),
    );
    body.push(...new SectionReader(data, context, commonLetters).read(strays));
    if (strays.length > 0)
      problems.push(`${counted(strays.length, 'paragraph')} found by searching may be old or out of order`);
  }
  return { header, body, footer, footnotes: [], problems };
}
