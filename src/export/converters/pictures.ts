import { hasSignature, isZero, NO_BYTES, resized } from '../../base/bytes.js';
import { MfsError } from '../../base/errors.js';
import { looksLikeText } from '../../mac/content-kind.js';
import {
  looksLikeMacPaint,
  MACPAINT_HEIGHT,
  MACPAINT_WIDTH,
  unpackBits,
  unpackMacPaint,
  unpackRows,
} from '../../mac/macpaint.js';
import { findResource } from '../../mac/resource-fork.js';
import type { Conversion, Converter, SourceFile } from '../conversion.js';
import type { Bitmap } from '../pictures/bitmap.js';
import { isEmpty } from '../pictures/geometry.js';
import { hasMacDrawHeader, parseMacDraw } from '../pictures/macdraw.js';
import { PICT_FILE_HEADER_SIZE, pictFrame, pictVersion } from '../pictures/pict.js';
import { convertPict } from '../pictures/picture-outputs.js';
import { bitmapToPng } from '../pictures/png.js';
import { drawingToSvg } from '../pictures/svg.js';

const SCREEN = { width: 512, height: 342, rowBytes: 64, size: 21_888 };

function convertBitmap(bitmap: Bitmap, rows: number): Partial<Conversion> {
  return {
    outputs: [{ extension: '.png', bytes: bitmapToPng(bitmap) }],
    problems: rows < bitmap.height ? [`the picture stops after ${rows} of ${bitmap.height} rows`] : [],
  };
}

/** A picture that was saved from a resource or the Clipboard has no header. */
function pictIn(data: Uint8Array): Uint8Array | undefined {
  return [data.subarray(PICT_FILE_HEADER_SIZE), data].find((pict) => pictVersion(pict) && !isEmpty(pictFrame(pict)));
}

export const MACPAINT: Converter = {
  accepts: ({ type, data }) => type === 'PNTG' || (type === undefined && looksLikeMacPaint(data)),
  convert({ data }): Partial<Conversion> {
    const { bits, rows } = unpackMacPaint(data);
    return convertBitmap({ width: MACPAINT_WIDTH, height: MACPAINT_HEIGHT, bits }, rows);
  },
};

export const PICT: Converter = {
  accepts: ({ type, data }) => (type === 'PICT' ? data.length > 0 : (type ?? 'DRWG') === 'DRWG' && !!pictIn(data)),
  convert: ({ data }, context) => convertPict(pictIn(data) ?? data.subarray(PICT_FILE_HEADER_SIZE), context),
};

export const MACDRAW: Converter = {
  accepts: ({ type, data }) => (type === 'DRWG' && data.length > 0) || (type === undefined && hasMacDrawHeader(data)),
  convert({ data, creator = 'MDRW' }, context): Partial<Conversion> {
    if (!hasMacDrawHeader(data) && (creator !== 'MDRW' || hasSignature(data, 0, 'DRWGD2'))) {
      throw new MfsError('ENOTSUP', 'a drawing of MacDraw II or another program, and only MacDraw 1 is read');
    }
    const drawing = parseMacDraw(data, context);
    const { svg, problems } = drawingToSvg(drawing, context);
    return { outputs: [{ extension: '.svg', bytes: svg }], problems: [...drawing.problems, ...problems] };
  },
};

function isStartupScreen({ type, name }: SourceFile): boolean {
  return type === 'SCRN' || name.toLowerCase() === 'startupscreen';
}

/** A Macintosh II takes its startup screen from a resource. */
export const STARTUP_PICTURE: Converter = {
  accepts: (file) => isStartupScreen(file) && file.data.length === 0 && !!findResource(file.resources(), 'PICT', 0),
  forks: ['rsrc'],
  convert: ({ resources }, context) => convertPict(findResource(resources(), 'PICT', 0)?.data ?? NO_BYTES, context),
};

export const STARTUP_SCREEN: Converter = {
  accepts(file): boolean {
    const { type, data } = file;
    if (type === 'SCRN') return data.length > 0;
    if (isStartupScreen(file)) return data.length >= SCREEN.size || unpacksToScreen(data);
    if (type !== undefined) return false;
    return data.length === SCREEN.size ? looksLikeScreen(data) : unpacksToScreen(data) && hasPackedRows(data);
  },
  convert({ data }): Partial<Conversion> {
    const { bits, rows } =
      data.length !== SCREEN.size && (unpacksToScreen(data) || hasPackedRows(data))
        ? unpackRows(data, SCREEN.rowBytes, SCREEN.height)
        : { bits: resized(data, SCREEN.size), rows: Math.floor(data.length / SCREEN.rowBytes) };
    return convertBitmap({ width: SCREEN.width, height: SCREEN.height, bits }, rows);
  },
};

/** Whether, as PackBits, it gives a screen and not a byte more. */
function unpacksToScreen(data: Uint8Array): boolean {
  return unpackBits(data, new Uint8Array(SCREEN.size + 1)) === SCREEN.size;
}

/** This tells a packed screen that is padded or cut short. Mostly white raw bits pass too, but shrink when unpacked. */
function hasPackedRows(data: Uint8Array): boolean {
  const { rows, alignedRows } = unpackRows(data, SCREEN.rowBytes, SCREEN.height);
  return alignedRows === rows && rows > data.length / SCREEN.rowBytes;
}

/** It has no header. But in a picture, with or without patterns, many bytes equal the one eight rows up. */
function looksLikeScreen(data: Uint8Array): boolean {
  const repeats = data.filter((byte, at) => byte === data[at - 8 * SCREEN.rowBytes]).length;
  return repeats > data.length / 8 && !isZero(data) && !looksLikeText(data);
}
