// The pieces that every kind of document is built from.

import { type Context, type Conversion, guarded } from '../conversion.js';
import { decodeInFont, withoutControls } from '../fonts/characters.js';
import { GENEVA } from '../fonts/families.js';
import { heightOf, widthOf } from '../pictures/geometry.js';
import { pictFrame } from '../pictures/pict.js';
import { convertPict } from '../pictures/picture-outputs.js';
import { DEFAULT_RULER, type Paragraph, type Picture, type RunFormat, type TextRun } from './document.js';

export const PLAIN_TEXT: RunFormat = { size: 12, fontNumber: GENEVA, styles: [] };

export function textRun(bytes: Uint8Array, format: RunFormat, { fonts, encoding }: Context): TextRun {
  const family = fonts.familyOf({ ...format, face: 0 });
  return { ...format, family, text: withoutControls(decodeInFont(bytes, family, encoding)) };
}

export function plainParagraph(text: string, format = PLAIN_TEXT): Paragraph {
  const runs = text ? [{ ...format, family: 'Geneva', text: withoutControls(text) }] : [];
  return { kind: 'paragraph', runs, ruler: DEFAULT_RULER };
}

/** `drawn` is for a picture that has been converted already. */
export function pictureBlock(
  pict: Uint8Array,
  context: Context,
  drawn: Conversion = guarded(() => (context.isTextOnly ? {} : convertPict(pict, context, 'png'))),
): Picture {
  const frame = pictFrame(pict);
  return { kind: 'picture', width: widthOf(frame), height: heightOf(frame), drawn };
}

export function textOf(runs: readonly TextRun[]): string {
  return runs.map(({ text }) => text).join('');
}

/** The runs of the characters from `start` up to `end`. */
export function sliceRuns(runs: readonly TextRun[], start: number, end = Infinity): TextRun[] {
  let at = 0;
  return runs.flatMap((run) => {
    const text = run.text.slice(Math.max(0, start - at), Math.max(0, end - at));
    at += run.text.length;
    return text ? [{ ...run, text }] : [];
  });
}

/** As `String.split`. */
export function splitRuns(runs: readonly TextRun[], separator: string): TextRun[][] {
  const pieces: TextRun[][] = [[]];
  for (const run of runs) {
    for (const [index, text] of run.text.split(separator).entries()) {
      if (index > 0) pieces.push([]);
      if (text) pieces.at(-1)?.push({ ...run, text });
    }
  }
  return pieces;
}
