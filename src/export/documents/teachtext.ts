// TeachText draws PICT 1000 at the first no-break space, 1001 at the second, and so on, centred and over the text.

import type { Resource } from '../../mac/resource-fork.js';
import type { Context } from '../conversion.js';
import { pictureBlock, plainParagraph } from './blocks.js';
import type { Block, Document } from './document.js';

const FIRST_PICTURE_ID = 1000;
const ANCHOR = '\u00a0';
const LINE_HEIGHT = 16;

export function teachTextPictures(resources: readonly Resource[]): Resource[] {
  return resources.filter(({ type, id }) => type === 'PICT' && id >= FIRST_PICTURE_ID).sort((a, b) => a.id - b.id);
}

/** The blank lines that the writer left for a picture give way to it. Pictures with no anchor come last. */
export function parseTeachText(text: string, resources: readonly Resource[], context: Context): Document {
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
