import { counted } from '../../base/phrases.js';
import { isCompressed, parseResourceFork, type Resource } from '../../mac/resource-fork.js';
import { type Context, type Conversion, type Converter, merged, type SourceFile } from '../conversion.js';
import { fontToBdf } from '../fonts/bdf.js';
import { looksLikeFont, parseBitmapFont } from '../fonts/bitmap-font.js';
import { type FontResource, fontResources } from '../fonts/font-resources.js';
import { nameFont } from '../fonts/named-font.js';
import { fontToOpenType } from '../fonts/opentype.js';
import { fontSpecimen } from '../fonts/specimen.js';
import { convertResource } from './resources.js';

/** Font/DA Mover's suitcases, and System 7's files of one font. */
const SUITCASE_TYPES: readonly (string | undefined)[] = ['FFIL', 'ffil', 'tfil'];
const FONT_TYPES = ['FONT', 'NFNT', 'FOND'];

function convertFont(source: FontResource, modified: number, { encoding, budget }: Context): Partial<Conversion> {
  const { lost, ...parsed } = parseBitmapFont(source.resource.data);
  const font = nameFont(parsed, source, encoding);
  const part = { of: 'fonts', name: font.fullName } as const;
  return {
    outputs: [
      { extension: '.png', bytes: fontSpecimen(font, budget), part },
      { extension: '.bdf', bytes: fontToBdf(font, encoding.name), part },
      { extension: '.otf', bytes: fontToOpenType(font, modified), part },
    ],
    problems: lost > 0 ? [`${counted(lost, 'glyph')} could not be read`] : [],
  };
}

function isSuitcase({ type, data, resources }: SourceFile): boolean {
  if (SUITCASE_TYPES.includes(type)) return true;
  if (data.length > 0 || resources().length === 0) return false;
  return resources().every((resource) => FONT_TYPES.includes(resource.type));
}

/** Only in a suitcase must every FONT be a font. */
export function convertFonts(file: SourceFile, resources: readonly Resource[], context: Context): Conversion {
  const mustBeFonts = isSuitcase(file);
  const fonts = fontResources(resources, context.encoding).filter(
    ({ resource }) => mustBeFonts || looksLikeFont(resource.data) || isCompressed(resource.data),
  );
  const outlines = resources.filter(({ type }) => type === 'sfnt').length;
  return merged([
    ...fonts.map((font) => convertResource(font.resource, context, () => convertFont(font, file.modified, context))),
    { omissions: outlines > 0 ? [`${counted(outlines, 'TrueType font')}, and only bitmap fonts are converted`] : [] },
  ]);
}

export const SUITCASE: Converter = {
  accepts: (file) => file.rsrc.length > 0 && isSuitcase(file),
  forks: ['rsrc'],
  convert(file, context): Conversion {
    const { resources, faults } = parseResourceFork(file.rsrc);
    return merged([{ problems: faults }, convertFonts(file, resources, context)]);
  },
};
