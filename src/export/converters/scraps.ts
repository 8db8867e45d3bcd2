// The Clipboard and the Scrapbook. A scrap is one item in one or more forms. Every program knows TEXT and PICT.

import { hasSignature, isZero, roundUp, u32, utf8 } from '../../base/bytes.js';
import { groupBy } from '../../base/collections.js';
import { abridged } from '../../base/phrases.js';
import { codeAt } from '../../mac/finder-info.js';
import { findResource, isCompressed, parseResourceFork, type Resource } from '../../mac/resource-fork.js';
import { asPart, type Context, type Conversion, type Converter, guarded, merged } from '../conversion.js';
import { PLAIN_TEXT, pictureBlock, plainParagraph } from '../documents/blocks.js';
import type { Block } from '../documents/document.js';
import { documentToHtml } from '../documents/document-html.js';
import { decodeInFont } from '../fonts/characters.js';
import { convertPict } from '../pictures/picture-outputs.js';
import { convertText } from './text.js';

type Form = Pick<Resource, 'type' | 'data'>;

const FORM_HEADER_SIZE = 8;
const FIRST_SCRAP_ID = -32768;
const MAX_SCRAPS = 256;

/** The text and the picture of a scrap, and the blocks that show them. */
function convertScrap(forms: readonly Form[], context: Context): { conversion: Conversion; blocks: Block[] } {
  const [text, pict] = ['TEXT', 'PICT'].map((wanted) => forms.find(({ type }) => type === wanted)?.data);
  const blocks: Block[] = [];
  const parts: Partial<Conversion>[] = [];
  if (text && isCompressed(text)) {
    parts.push({ omissions: ['its text is compressed'] });
    blocks.push(plainParagraph('[compressed text]'));
  } else if (text?.length) {
    parts.push(convertText(text, context));
    blocks.push(plainParagraph(decodeInFont(text, undefined, context.encoding)));
  }
  if (pict && !context.isTextOnly) {
    const drawn = guarded(() => convertPict(pict, context));
    parts.push(drawn);
    blocks.push(pictureBlock(pict, context, drawn));
  }
  if (parts.length === 0) {
    const types = forms.filter(({ data }) => data.length > 0).map(({ type }) => `'${type}'`);
    const omission = types.length > 0 ? `only ${abridged(types)} data, which has no converter` : 'empty';
    parts.push({ omissions: [omission] });
    blocks.push(plainParagraph(`[${omission}]`));
  }
  return { conversion: merged(parts), blocks };
}

/** A type, a length and data, again and again. The file is not shortened for a smaller scrap, so old bytes can follow. */
function clipboardForms(data: Uint8Array): { forms: Form[]; isCut: boolean } {
  const forms: Form[] = [];
  for (let at = 0; at + FORM_HEADER_SIZE <= data.length; ) {
    const type = codeAt(data, at);
    const end = at + FORM_HEADER_SIZE + u32(data, at + 4);
    const isKnown = /^(TEXT|PICT)$/.test(type) && data[at + 4] === 0;
    if (!/^[ -~]{4}$/.test(type) || (end > data.length && at > 0 && !isKnown)) break;
    forms.push({ type, data: data.subarray(at + FORM_HEADER_SIZE, end) });
    if (end > data.length) return { forms, isCut: true };
    at = roundUp(end, 2);
  }
  return { forms, isCut: false };
}

export const CLIPBOARD: Converter = {
  accepts({ type, data }): boolean {
    const startsLikeScrap = hasSignature(data, 0, 'TEXT\0') || hasSignature(data, 0, 'PICT\0');
    return type === 'CLIP' ? data.length > 0 : (type ?? 'ZSYS') === 'ZSYS' && startsLikeScrap;
  },
  convert({ data }, context): Conversion {
    const { forms, isCut } = clipboardForms(data);
    const problems = isCut
      ? ['it is cut short']
      : forms.length === 0 && !isZero(data)
        ? ['it does not start with a type of data']
        : [];
    return merged([{ problems }, convertScrap(forms, context).conversion]);
  },
};

/** Byte n of the map is the page of the nth id. Scraps that the map leaves out come last. */
function scrapbookPages(resources: readonly Resource[]): Resource[][] {
  const map = findResource(resources, 'SMAP', 0)?.data;
  const scraps = groupBy(
    resources.filter(({ id }) => id < FIRST_SCRAP_ID + MAX_SCRAPS),
    ({ id }) => id - FIRST_SCRAP_ID,
  );
  const pageOf = (index: number): number => map?.[index] || MAX_SCRAPS + index;
  return [...scraps].sort(([a], [b]) => pageOf(a) - pageOf(b)).map(([, forms]) => forms);
}

export const SCRAPBOOK: Converter = {
  accepts: ({ type, name, rsrc, resources }) =>
    type !== 'APPL' && rsrc.length > 0 && (/^scrapbook file$/i.test(name) || !!findResource(resources(), 'SMAP', 0)),
  forks: ['rsrc'],
  convert({ name, rsrc }, context): Conversion {
    const { resources, faults } = parseResourceFork(rsrc);
    const pages = scrapbookPages(resources).map((forms) => convertScrap(forms, context));
    if (pages.length === 0) return merged([{ problems: faults, omissions: ['empty'] }]);
    const body = pages.flatMap(({ blocks }, index): Block[] => [
      ...(index > 0 ? [{ kind: 'page-break' } as const] : []),
      plainParagraph(`${index + 1} / ${pages.length}`, { ...PLAIN_TEXT, size: 9, styles: ['bold'] }),
      ...blocks,
    ]);
    const html = documentToHtml({ header: [], body, footer: [], footnotes: [], problems: [] }, name, context);
    const digits = String(pages.length).length;
    return merged([
      { outputs: [{ extension: '.html', bytes: utf8(html) }], problems: faults },
      ...pages.map(({ conversion }, index) => {
        const part = { of: 'items', name: `page ${String(index + 1).padStart(digits, '0')}` } as const;
        return asPart(`page ${index + 1}`, conversion, { part });
      }),
    ]);
  },
};
