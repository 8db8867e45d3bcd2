import { pascalString, u8, u16 } from '../../base/bytes.js';
import { MfsError } from '../../base/errors.js';
import { type Resource, requireUncompressed } from '../../mac/resource-fork.js';
import { asPart, type Context, type Conversion, guarded, merged } from '../conversion.js';
import { decodeInFont } from '../fonts/characters.js';
import { bitmapFrom, isBlack } from '../pictures/bitmap.js';
import { convertPict } from '../pictures/picture-outputs.js';
import { bitmapToPng } from '../pictures/png.js';
import { convertText, textOutput } from './text.js';

type ResourceConverter = (data: Uint8Array, context: Context) => Partial<Conversion>;

const STEPS_PER_BYTE = 128;

function requireLength(data: Uint8Array, length: number): void {
  if (data.length < length) throw new MfsError('EIO', `it has ${data.length} bytes and needs ${length}`);
}

function png(bytes: Uint8Array): Partial<Conversion> {
  return { outputs: [{ extension: '.png', bytes }] };
}

/** Throws EIO if `data` is too short, and ENOTSUP if it is compressed. */
export function squarePng(data: Uint8Array, side: number, masking: 'masked' | 'opaque'): Uint8Array {
  requireUncompressed(data);
  const size = (side * side) / 8;
  // Real icons occur whose mask lacks its last rows, and the Finder draws them.
  requireLength(data, size);
  const mask = masking === 'masked' ? data.subarray(size, 2 * size) : undefined;
  return bitmapToPng({ width: side, height: side, bits: data.subarray(0, size) }, mask);
}

function square(side: number, masking: 'masked' | 'opaque'): ResourceConverter {
  return (data): Partial<Conversion> => png(squarePng(data, side, masking));
}

/** `count` squares from `start`, side by side. */
function strip(data: Uint8Array, start: number, count: number, side: number): Partial<Conversion> {
  requireLength(data, start + (count * side * side) / 8);
  if (count === 0) return {};
  const stacked = { width: side, height: count * side, bits: data.subarray(start) };
  const isSet = (x: number, y: number): boolean => isBlack(stacked, x % side, x - (x % side) + y);
  return png(bitmapToPng(bitmapFrom(count * side, side, isSet)));
}

/** `count` Pascal strings from `start`, a line each. */
function strings(data: Uint8Array, start: number, count: number, { encoding }: Context): Partial<Conversion> {
  let [text, at] = ['', start];
  for (let index = 0; index < count; index++) {
    const end = at + 1 + u8(data, at);
    requireLength(data, end);
    text += `${decodeInFont(pascalString(data, at), undefined, encoding)}\n`;
    at = end;
  }
  return { outputs: [textOutput(text)] };
}

function converterFor(type: string): ResourceConverter | undefined {
  const converters: Record<string, ResourceConverter> = {
    'ICN#': square(32, 'masked'),
    ICON: square(32, 'opaque'),
    'ics#': square(16, 'masked'),
    SICN: (data) => strip(data, 0, data.length >> 5, 16),
    CURS: square(16, 'masked'),
    'PAT ': square(8, 'opaque'),
    'PAT#': (data) => strip(data, 2, u16(data, 0), 8),
    PICT: (data, context) => (data.length > 0 ? convertPict(data, context) : {}),
    'STR ': (data, context) => strings(data, 0, Math.min(1, data.length), context),
    'STR#': (data, context) => strings(data, 2, u16(data, 0), context),
    TEXT: (data, context) => (data.length > 0 ? convertText(data, context) : {}),
  };
  return converters[type];
}

/** Runs `convert` for one resource, within the budget, and names the resource in what comes of it. */
export function convertResource(
  resource: Resource,
  { budget }: Context,
  convert: () => Partial<Conversion>,
): Conversion {
  const { type, id, data } = resource;
  const conversion = guarded(() => {
    requireUncompressed(data);
    // Resources can share their data, so a small file could ask for a large one thousands of times.
    budget.spend(STEPS_PER_BYTE * data.length);
    return convert();
  });
  return asPart(`resource '${type}' ${id}`, conversion, { resource: { type, id } });
}

/** Pictures, icons, cursors, patterns and strings. */
export function convertResources(resources: readonly Resource[], context: Context): Conversion {
  return merged(
    resources.flatMap((resource) => {
      const convert = converterFor(resource.type);
      return convert ? convertResource(resource, context, () => convert(resource.data, context)) : [];
    }),
  );
}
