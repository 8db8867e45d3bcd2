import { utf8 } from '../../base/bytes.js';
import { MfsError } from '../../base/errors.js';
import { looksLikeMacWrite } from '../../mac/macwrite-header.js';
import type { Resource } from '../../mac/resource-fork.js';
import { isUnknownWord, looksLikeWord, wordVersion } from '../../mac/word-header.js';
import { asPart, type Context, type Conversion, type Converter, merged } from '../conversion.js';
import { pictureBlock, plainParagraph } from '../documents/blocks.js';
import { type Block, type Document, picturesIn } from '../documents/document.js';
import { documentToHtml } from '../documents/document-html.js';
import { documentToText } from '../documents/document-text.js';
import { parseMacWrite } from '../documents/macwrite.js';
import { parseWord } from '../documents/word.js';
import { parseWord3 } from '../documents/word3/document.js';
import { decodeInFont } from '../fonts/characters.js';
import { TEXT_TYPES, textOutput } from './text.js';

const FIRST_PICTURE_ID = 1000;
const ANCHOR = '\u00a0';
const LINE_HEIGHT = 16;

function teachTextPictures(resources: readonly Resource[]): Resource[] {
  return resources.filter(({ type, id }) => type === 'PICT' && id >= FIRST_PICTURE_ID).sort((a, b) => a.id - b.id);
}

/** The blank lines that the writer left for a picture give way to it. Pictures with no anchor come last. */
function parseTeachText(text: string, resources: readonly Resource[], context: Context): Document {
  const unplaced = new Map(teachTextPictures(resources).map(({ id, data }) => [id, data]));
  const body: Block[] = [];
  let [nextId, coveredLines] = [FIRST_PICTURE_ID, 0];
  for (const line of text.split('\n')) {
    context.budget.keep();
    for (const _ of line.matchAll(new RegExp(ANCHOR, 'g'))) {
      const pict = unplaced.get(nextId);
      unplaced.delete(nextId++);
      if (!pict) continue;
      const picture = pictureBlock(pict, context);
      body.push(picture);
      coveredLines = Math.max(1, Math.round(picture.height / LINE_HEIGHT));
    }
    if (line.trim() !== '') coveredLines = 0;
    if (coveredLines-- <= 0) body.push(plainParagraph(line));
  }
  for (const pict of unplaced.values()) body.push(pictureBlock(pict, context));
  return { header: [], body, footer: [], footnotes: [], problems: [] };
}

function convertDocument(
  document: Document,
  name: string,
  context: Context,
  text = documentToText(document),
): Conversion {
  const { header, body, footer, footnotes, problems, omissions } = document;
  if (context.isTextOnly) return merged([{ outputs: [textOutput(text)], problems, omissions }]);
  const pictures = picturesIn([...header, ...body, ...footnotes, ...footer]);
  return merged([
    {
      outputs: [{ extension: '.html', bytes: utf8(documentToHtml(document, name, context)) }, textOutput(text)],
      problems,
      omissions,
    },
    ...pictures.map(({ drawn }, index) => asPart(`picture ${index + 1}`, { ...drawn, outputs: [] })),
  ]);
}

export const MACWRITE: Converter = {
  // Other programs used the type WORD for formats of their own.
  accepts: ({ type, creator = 'MACA', data }) =>
    (type === 'WORD' && creator === 'MACA') || ((type ?? 'WORD') === 'WORD' && looksLikeMacWrite(data)),
  convert: ({ data, rsrc, name }, context) => convertDocument(parseMacWrite(data, rsrc, context), name, context),
};

export const WORD: Converter = {
  // Stationery and glossaries have types of their own.
  accepts: ({ type, data }) =>
    (type === 'WDBN' && data.length > 0) || (wordVersion(data) === 1 ? type === undefined : looksLikeWord(data)),
  convert({ data, name }, context): Conversion {
    if ((wordVersion(data) ?? 1) > 1) return convertDocument(parseWord3(data, context), name, context);
    if (isUnknownWord(data)) {
      throw new MfsError('ENOTSUP', 'a document of another version of Word, and only 1, 3, 4 and 5 are read');
    }
    return convertDocument(parseWord(data, context), name, context);
  },
};

export const TEACHTEXT: Converter = {
  accepts: ({ type, data, resources }) =>
    TEXT_TYPES.includes(type) && data.length > 0 && teachTextPictures(resources()).length > 0,
  forks: ['data', 'rsrc'],
  convert({ data, name, resources }, context): Conversion {
    const text = decodeInFont(data, undefined, context.encoding);
    return convertDocument(parseTeachText(text, resources(), context), name, context, text);
  },
};
