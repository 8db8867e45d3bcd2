import { utf8 } from '../../base/bytes.js';
import { range } from '../../base/collections.js';
import { MfsError } from '../../base/errors.js';
import { numbered } from '../../base/phrases.js';
import { looksLikeText } from '../../mac/content-kind.js';
import type { Context, Conversion, ConvertedOutput, Converter } from '../conversion.js';
import { decodeInFont } from '../fonts/characters.js';

export const TEXT_TYPES: readonly (string | undefined)[] = ['TEXT', 'ttro'];

const NOTE_PAD = { pages: 8, pageSize: 256 };
const SCREEN = { lineLength: 64, size: 1024 };
const [RETURN, SPACE] = [0x0d, 0x20];

export function textOutput(text: string): ConvertedOutput {
  return { extension: '.txt', bytes: utf8(text) };
}

export function convertText(bytes: Uint8Array, { encoding, isTextOnly }: Context): Partial<Conversion> {
  const text = decodeInFont(bytes, undefined, encoding);
  return { outputs: [isTextOnly ? { ...textOutput(''), text } : textOutput(text)] };
}

function pieces(bytes: Uint8Array, size: number): Uint8Array[] {
  return range(0, Math.ceil(bytes.length / size)).map((index) => bytes.subarray(index * size, (index + 1) * size));
}

function withoutPadding(bytes: Uint8Array): Uint8Array {
  return bytes.subarray(0, bytes.findLastIndex((byte) => byte !== 0) + 1);
}

/** Text from another kind of computer, as in a zip file. Mac text with accents is next to never valid UTF-8. */
function asUtf8(bytes: Uint8Array): string | undefined {
  if (bytes.includes(0)) return undefined;
  const text = new TextDecoder().decode(bytes);
  return text.length < bytes.length && !/[\0-\x08\x0e-\x19\ufffd]/.test(text)
    ? text.replace(/\r\n?/g, '\n')
    : undefined;
}

/** Each piece that is not blank, under a heading with its number. */
function underHeadings(label: string, first: number, texts: readonly string[]): ConvertedOutput {
  const sections = texts.flatMap((text, index) =>
    text.trim() ? `[${label} ${first + index}]\n${text.trimEnd()}\n` : [],
  );
  if (sections.length === 0) throw new MfsError('ENOTSUP', `no ${label} has any text`);
  return textOutput(sections.join('\n'));
}

export const TEXT: Converter = {
  accepts: ({ type, data }) => TEXT_TYPES.includes(type) && data.length > 0,
  convert: ({ data }, context) => convertText(data, context),
};

/** BASIC that was saved as text, and much else, has a type of its program's own. A few letters alone prove nothing. */
export const TEXT_BY_CONTENT: Converter = {
  accepts({ type, data }): boolean {
    if (type === undefined && asUtf8(data) !== undefined) return true;
    const text = withoutPadding(data);
    // Letters and then zeros are as likely to be a record with a name in it.
    if (text.length < data.length && !text.includes(RETURN)) return false;
    return looksLikeText(text) && (type === undefined || text.some((byte) => byte <= SPACE));
  },
  convert({ type, data }, context): Partial<Conversion> {
    const text = type === undefined ? asUtf8(data) : undefined;
    return text === undefined ? convertText(withoutPadding(data), context) : { outputs: [textOutput(text)] };
  },
};

/** A NUL ends each page, and older text can follow it. */
function notePadPages(data: Uint8Array): Uint8Array[] {
  return pieces(data, NOTE_PAD.pageSize).map((page) => (page.includes(0) ? page.subarray(0, page.indexOf(0)) : page));
}

export const NOTE_PAD_FILE: Converter = {
  // It shares its type with the System, and its name depends on the language.
  accepts({ type, name, data }): boolean {
    if (data.length === 0 || data.length > NOTE_PAD.pages * NOTE_PAD.pageSize) return false;
    if (/^note ?pad file/i.test(name)) return !TEXT_TYPES.includes(type);
    const isText = (page: Uint8Array): boolean => page.length === 0 || looksLikeText(page);
    return type === 'ZSYS' && data.length === NOTE_PAD.pages * NOTE_PAD.pageSize && notePadPages(data).every(isText);
  },
  convert({ data }, { encoding }): Partial<Conversion> {
    const pages = notePadPages(data).map((page) => decodeInFont(page, undefined, encoding));
    const problems =
      data.length < NOTE_PAD.pages * NOTE_PAD.pageSize ? [`it is cut short in page ${pages.length}`] : [];
    return { outputs: [underHeadings('page', 1, pages)], problems };
  },
};

export const FORTH_BLOCKS: Converter = {
  accepts: ({ type, data }) => type === 'BLKS' && data.length > 0,
  convert({ data }, { encoding }): Partial<Conversion> {
    const binary: number[] = [];
    const screens = pieces(data, SCREEN.size).map((stored, number) => {
      const screen = stored.map((byte) => byte || SPACE);
      if (!looksLikeText(screen)) binary.push(number);
      const lines = looksLikeText(screen) ? pieces(screen, SCREEN.lineLength) : [];
      return lines.map((line) => decodeInFont(line, undefined, encoding).trimEnd()).join('\n');
    });
    const omissions = binary.length > 0 ? [`${numbered('screen', binary)}: not text`] : [];
    return { outputs: [underHeadings('screen', 0, screens)], omissions };
  },
};
