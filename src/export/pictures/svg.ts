// Writes a drawing as SVG, in which shapes stay shapes and text stays text.

import { toHex, utf8 } from '../../base/bytes.js';
import { escapeMarkup } from '../../base/phrases.js';
import type { Context } from '../conversion.js';
import { APPLE, decodeInFont, withoutControls } from '../fonts/characters.js';
import { cssFamilyOf, isPictorial } from '../fonts/families.js';
import { advanceOf } from '../fonts/set-line.js';
import { FACE, sizeOf } from '../fonts/text-style.js';
import { dataUrl } from '../html.js';
import { bitmapFrom, isBlack } from './bitmap.js';
import {
  type Area,
  type BitsMark,
  type Colour,
  type Drawing,
  type Effect,
  type Mark,
  problemsIn,
  rgbOf,
  type ShapeMark,
  type TextMark,
  WHITE,
} from './drawing.js';
import { areaOf, heightOf, intersection, isEmpty, moved, type Rect, widthOf } from './geometry.js';
import { tintedPng } from './png.js';
import { areaPath, pathsOf, rounded } from './svg-paths.js';
import { textAsBits } from './text-marks.js';

/** Inverting is painting white in the blend mode `difference`. */
function colourOf(effect: Effect): Colour | undefined {
  return effect === 'invert' ? WHITE : effect;
}

function paintOf(effect: Effect): string {
  const colour = colourOf(effect);
  return colour === undefined ? 'none' : `#${toHex(Uint8Array.from(rgbOf(colour)))}`;
}

function rectAttributes(rect: Rect): string {
  return rounded`x="${rect.left}" y="${rect.top}" width="${widthOf(rect)}" height="${heightOf(rect)}"`;
}

function group(attributes: readonly (string | false | undefined)[], content: string): string {
  const given = attributes.filter(Boolean);
  return given.length > 0 && content ? `<g ${given.join(' ')}>${content}</g>` : content;
}

function faceAttributes(face: number, paint: string): string {
  const isHollow = face & (FACE.outline | FACE.shadow);
  return [
    face & FACE.bold ? ' font-weight="bold"' : '',
    face & FACE.italic ? ' font-style="italic"' : '',
    face & FACE.underline ? ' text-decoration="underline"' : '',
    isHollow ? ` fill="#fff" stroke="${paint}" stroke-width="2" paint-order="stroke"` : ` fill="${paint}"`,
  ].join('');
}

class SvgWriter {
  /** The id of each definition, by its text after the id. */
  readonly #ids = new Map<string, string>();
  readonly #definitions: string[] = [];
  readonly #clipPaths = new Map<Area, { visible: Rect; attribute: string }>();
  readonly #frame: Rect;
  readonly #context: Context;

  constructor(frame: Rect, context: Context) {
    this.#frame = frame;
    this.#context = context;
  }

  get definitions(): string {
    return this.#definitions.length > 0 ? `<defs>\n${this.#definitions.join('\n')}\n</defs>` : '';
  }

  element(mark: Mark): string {
    const { origin, clip } = mark;
    if (clip && isEmpty(clip.bounds)) return '';
    const visible = moved(this.#frame, origin.x, origin.y);
    const parts = mark.kind === 'text' && this.#needsPixels(mark) ? textAsBits(mark, this.#context) : [mark];
    const shift = (origin.x !== 0 || origin.y !== 0) && `transform="translate(${-origin.x} ${-origin.y})"`;
    const clipping = this.#clipping(clip, visible);
    return parts
      .map((part) => {
        const blend = Object.values(part.ink).includes('invert') && 'style="mix-blend-mode:difference"';
        const content = group([mark.kind === 'text' && turning(mark)], this.#content(part, visible));
        return group([shift, clipping, blend], content);
      })
      .join('');
  }

  #content(mark: Mark, visible: Rect): string {
    if (mark.kind === 'shape') return this.#shape(mark, visible);
    return mark.kind === 'text' ? this.#text(mark) : group([this.#clipping(mark.mask, visible)], this.#image(mark));
  }

  #define(tag: string, rest: string): string {
    let id = this.#ids.get(rest);
    if (id === undefined) {
      id = `${tag}${this.#ids.size + 1}`;
      this.#ids.set(rest, id);
      this.#definitions.push(`<${tag} id="${id}"${rest}</${tag}>`);
    }
    return `url(#${id})`;
  }

  /** Empty if the area hides nothing. */
  #clipping(area: Area | undefined, visible: Rect): string {
    if (!area) return '';
    const known = this.#clipPaths.get(area);
    if (known?.visible.top === visible.top && known.visible.left === visible.left) return known.attribute;
    const path = areaPath(area, visible, this.#context.budget);
    const isRectangle = path.lastIndexOf('M') === 0;
    const hidesNothing = isRectangle && areaOf(intersection(area.bounds, visible)) === areaOf(visible);
    const attribute = hidesNothing ? '' : `clip-path="${this.#define('clipPath', `><path d="${path}"/>`)}"`;
    this.#clipPaths.set(area, { visible, attribute });
    return attribute;
  }

  #patternPaint({ pattern, ink }: ShapeMark): string {
    if (pattern.every((row) => row === 0xff)) return paintOf(ink.one);
    if (pattern.every((row) => row === 0)) return paintOf(ink.zero);
    const dots = (bit: number, effect: Effect): string => {
      if (effect === undefined) return '';
      const rows = [...pattern].map((row, y) => {
        const runs = row
          .toString(2)
          .padStart(8, '0')
          .matchAll(new RegExp(`${bit}+`, 'g'));
        return [...runs].map(({ index, 0: { length } }) => `M${index} ${y}h${length}v1h-${length}z`).join('');
      });
      return `<path fill="${paintOf(effect)}" d="${rows.join('')}"/>`;
    };
    const ground = ink.one !== undefined && ink.zero !== undefined;
    const zeros = ground ? `<path fill="${paintOf(ink.zero)}" d="M0 0h8v8H0z"/>` : dots(0, ink.zero);
    return this.#define('pattern', ` width="8" height="8" patternUnits="userSpaceOnUse">${zeros}${dots(1, ink.one)}`);
  }

  #shape(mark: ShapeMark, visible: Rect): string {
    const paint = this.#patternPaint(mark);
    const ends = mark.shape.kind === 'polygon' ? ' stroke-linecap="square" stroke-linejoin="round"' : '';
    return pathsOf(mark.shape, mark.pen, visible, this.#context.budget)
      .map(({ data, strokeWidth }) =>
        strokeWidth === undefined
          ? `<path d="${data}" fill="${paint}"/>`
          : `<path d="${data}" fill="none" stroke="${paint}" stroke-width="${strokeWidth}"${ends}/>`,
      )
      .join('');
  }

  #image({ bitmap, source, target, ink }: BitsMark): string {
    this.#context.budget.spend(areaOf(source));
    const part = bitmapFrom(widthOf(source), heightOf(source), (x, y) =>
      isBlack(bitmap, source.left + x, source.top + y),
    );
    const url = dataUrl('image/png', tintedPng(part, colourOf(ink.one), colourOf(ink.zero)));
    const style = 'preserveAspectRatio="none" style="image-rendering:pixelated"';
    return `<image ${rectAttributes(target)} ${style} xlink:href="${url}"/>`;
  }

  /** Today's fonts have neither the apple nor the little pictures of Cairo. */
  #needsPixels({ bytes, style }: TextMark): boolean {
    const { fonts, encoding } = this.#context;
    const family = fonts.familyOf(style);
    return decodeInFont(bytes, family, encoding).includes(APPLE) || (isPictorial(family) && fonts.has(style));
  }

  #text({ bytes, style, at, scale, ink, layout }: TextMark): string {
    const { fonts, encoding } = this.#context;
    const family = fonts.familyOf(style);
    const text = withoutControls(decodeInFont(bytes, family, encoding)).replace(/[\t\n]/g, '');
    const size = sizeOf(style);
    const chosen = fonts.choose(style);
    const width = advanceOf(bytes, chosen.font, style) * chosen.scale.x;
    const behind = rectAttributes({ top: -size, left: 0, bottom: size / 4, right: width });
    const attributes = [
      `font-family="${escapeMarkup(cssFamilyOf(family))}" font-size="${size}"`,
      faceAttributes(
        style.face | (family === 'Chicago' ? FACE.bold : 0),
        paintOf(ink.one ?? (ink.zero === WHITE ? undefined : WHITE)),
      ),
      layout && layout.anchor !== 'start' ? ` text-anchor="${layout.anchor}"` : '',
      // Whatever font stands in is given the room that the picture's own took.
      fonts.has(style) && width > 0 ? rounded` textLength="${width}" lengthAdjust="spacingAndGlyphs"` : '',
      style.spaceExtra ? rounded` word-spacing="${style.spaceExtra}"` : '',
    ].join('');
    const scaling = scale.x === 1 && scale.y === 1 ? '' : rounded` scale(${scale.x} ${scale.y})`;
    const place = rounded`transform="translate(${at.x} ${at.y})${scaling}"`;
    return [
      ink.zero !== undefined && width > 0 ? `<rect ${place} ${behind} fill="${paintOf(ink.zero)}"/>` : '',
      text.trim() ? `<text ${place} ${attributes} xml:space="preserve">${escapeMarkup(text)}</text>` : '',
    ].join('');
  }
}

function turning({ layout }: TextMark): string {
  if (!layout || (layout.degrees === 0 && !layout.isMirrored)) return '';
  const { x, y } = layout.pivot;
  const mirror = layout.isMirrored ? ' scale(-1 1)' : '';
  return rounded`transform="translate(${x} ${y}) rotate(${layout.degrees})${mirror} translate(${-x} ${-y})"`;
}

/** If the budget runs out, the SVG has what was written until then, and `problems` says so. */
export function drawingToSvg({ frame, marks }: Drawing, context: Context): { svg: Uint8Array; problems: string[] } {
  const writer = new SvgWriter(frame, context);
  const elements: string[] = [];
  const problems = problemsIn(() => {
    for (const mark of marks) elements.push(writer.element(mark));
  });
  const [width, height] = [widthOf(frame), heightOf(frame)];
  const lines = [
    '<?xml version="1.0" encoding="UTF-8"?>',
    '<svg xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink"',
    `  width="${width}" height="${height}" viewBox="${frame.left} ${frame.top} ${width} ${height}" fill-rule="evenodd">`,
    writer.definitions,
    `<rect ${rectAttributes(frame)} fill="#fff"/>`,
    ...elements,
    '</svg>\n',
  ];
  return { svg: utf8(lines.filter(Boolean).join('\n')), problems };
}
