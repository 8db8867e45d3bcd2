// MacWrite 1.0-2.2 (format 3) keeps its paragraphs in a row. MacWrite 4.5-5.0 (format 6) scatters them, with a table.

import { fromLatin1, i16, pascalString, u8, u16, u24 } from '../../base/bytes.js';
import { range } from '../../base/collections.js';
import { MfsError } from '../../base/errors.js';
import { counted } from '../../base/phrases.js';
import type { Encoding } from '../../mac/encodings.js';
import {
  type MacWriteSection,
  macWriteVersion,
  V6_ENTRY_SIZE,
  V6_HEADER_SIZE,
  version3Count,
  version3Start,
  version6Table,
} from '../../mac/macwrite-header.js';
import { findResource, readableResources } from '../../mac/resource-fork.js';
import type { Alignment, Block, Document } from './document.js';
import { ALIGNMENTS, DEFAULT_RULER, measureText, readPicture, readRuler, readText } from './macwrite-paragraphs.js';

interface StoredParagraph {
  kind: 'ruler' | 'text' | 'picture' | 'unknown';
  offset: number;
  length: number;
  isCompressed?: boolean;
  /** Overrides the ruler's. */
  alignment?: Alignment;
}

type Sections = Record<MacWriteSection, StoredParagraph[]>;

const V3_KINDS = ['ruler', 'text', 'picture'] as const;

const MAX_SEARCH_SIZE = 1024 * 1024;
const V6_COMPRESSED = 0x08;
const V6_OWN_ALIGNMENT = 0x40;

/** Each language has its own letters, in a resource of the document. These are the English ones. */
const COMMON_LETTERS = fromLatin1(' etnroaisdlhcfp');
const COMMON_LETTERS_ID = 700;

function locateVersion3(data: Uint8Array): Sections {
  let at = version3Start(data);
  const section = (name: MacWriteSection): StoredParagraph[] =>
    range(0, version3Count(data, name)).map(() => {
      const paragraph = {
        kind: V3_KINDS[u16(data, at) & 7] ?? 'unknown',
        offset: at + 4,
        length: u16(data, at + 2),
      } as const;
      at = paragraph.offset + paragraph.length;
      return paragraph;
    });
  return { body: section('body'), header: section('header'), footer: section('footer') };
}

function locateVersion6(data: Uint8Array): Sections {
  const section = (name: MacWriteSection): StoredParagraph[] => {
    const table = version6Table(data, name);
    return range(0, Math.floor(table.length / V6_ENTRY_SIZE)).map((index) => {
      const at = table.offset + index * V6_ENTRY_SIZE;
      const [height, status] = [i16(data, at), u8(data, at + 8)];
      const kind = height === 0 ? 'ruler' : height > 0 ? 'text' : 'picture';
      return {
        kind: at + V6_ENTRY_SIZE > data.length ? 'unknown' : kind,
        offset: u24(data, at + 9),
        length: u16(data, at + 12),
        isCompressed: (status & V6_COMPRESSED) !== 0,
        alignment: status & V6_OWN_ALIGNMENT ? ALIGNMENTS[status & 3] : undefined,
      };
    });
  };
  return { body: section('body'), header: section('header'), footer: section('footer') };
}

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
  readonly #encoding: Encoding;
  readonly #commonLetters: Uint8Array;

  constructor(data: Uint8Array, encoding: Encoding, commonLetters: Uint8Array) {
    this.#data = data;
    this.#room = data.length;
    this.#encoding = encoding;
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
        const text = readText(bytes, this.#encoding, isCompressed ? this.#commonLetters : undefined);
        blocks.push({
          kind: 'paragraph',
          runs: text.runs,
          ruler: { ...ruler, alignment: alignment ?? ruler.alignment },
        });
        isWhole &&= text.isWhole;
      } else if (isWhole && kind === 'ruler') {
        ruler = readRuler(bytes);
      } else if (isWhole) {
        blocks.push(readPicture(bytes));
      }
      if (!isWhole) this.lost++;
      if (!isWhole && blocks.at(-1)?.kind !== 'unreadable') blocks.push({ kind: 'unreadable' });
    }
    return blocks;
  }
}

/** Reads as much as is there, and lists the rest in `problems`. Throws EIO unless the format version is 3 or 6. */
export function parseMacWrite(data: Uint8Array, rsrc: Uint8Array, encoding: Encoding): Document {
  const version = macWriteVersion(data);
  if (version !== 3 && version !== 6) {
    throw new MfsError('EIO', `damaged or not a MacWrite document: its format version is ${version}, not 3 or 6`);
  }
  const sections = version === 3 ? locateVersion3(data) : locateVersion6(data);
  const commonLetters = commonLettersOf(rsrc);
  const reader = new SectionReader(data, encoding, commonLetters);
  const [body, header, footer] = [
    reader.read(sections.body),
    reader.read(sections.header),
    reader.read(sections.footer),
  ];
  const problems = reader.lost > 0 ? [`${counted(reader.lost, 'paragraph')} could not be read in full`] : [];
  if (sections.body.length === 0) problems.push('its list of paragraphs is missing');
  if (version === 6 && sections.body.some(({ kind }) => kind === 'unknown')) {
    const strays = findStrayText(
      data,
      commonLetters,
      new Set(Object.values(sections).flatMap((all) => all.map(({ offset }) => offset))),
    );
    body.push(...new SectionReader(data, encoding, commonLetters).read(strays));
    if (strays.length > 0)
      problems.push(`${counted(strays.length, 'paragraph')} found by searching may be old or out of order`);
  }
  return { header, body, footer, problems };
}
