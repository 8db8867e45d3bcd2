import type { Context, Conversion, ConvertedOutput } from '../conversion.js';
import { parsePict } from './pict.js';
import { drawingToPng } from './raster.js';
import { drawingToSvg } from './svg.js';

/** A PNG, and unless `formats` is `png`, an SVG too if there are shapes or text. Throws as `parsePict` does. */
export function convertPict(bytes: Uint8Array, context: Context, formats: 'png' | 'all' = 'all'): Partial<Conversion> {
  const drawing = parsePict(bytes, context.budget);
  const { png, problems } = drawingToPng(drawing, context);
  const outputs: ConvertedOutput[] = [{ extension: '.png', bytes: png }];
  if (formats === 'all' && drawing.marks.some(({ kind }) => kind !== 'bits')) {
    const vector = drawingToSvg(drawing, context);
    outputs.push({ extension: '.svg', bytes: vector.svg });
    problems.push(...vector.problems);
  }
  return { outputs, problems: [...new Set([...drawing.problems, ...problems])] };
}
