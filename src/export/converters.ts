import { isZero } from '../base/bytes.js';
import { lazy } from '../base/lazy.js';
import { looksLikeText } from '../mac/content-kind.js';
import { encodingNamed } from '../mac/encodings.js';
import { creatorOf, typeOf } from '../mac/finder-info.js';
import type { ForkName, MacFile } from '../mac/mac-file.js';
import { parseResourceFork, readableResources } from '../mac/resource-fork.js';
import { Budget } from './budget.js';
import { type Context, type Conversion, type Converter, guarded, merged, type SourceFile } from './conversion.js';
import { BASIC } from './converters/basic.js';
import { ALREADY_MODERN } from './converters/copies.js';
import { MACWRITE, TEACHTEXT, WORD } from './converters/documents.js';
import { convertFonts, SUITCASE } from './converters/fonts.js';
import { MACDRAW, MACPAINT, PICT, STARTUP_PICTURE, STARTUP_SCREEN } from './converters/pictures.js';
import { convertResources } from './converters/resources.js';
import { CLIPBOARD, SCRAPBOOK } from './converters/scraps.js';
import { EXCEL } from './converters/sheets.js';
import { FORTH_BLOCKS, NOTE_PAD_FILE, TEXT, TEXT_BY_CONTENT } from './converters/text.js';
import { isSoftware, whyUnconverted } from './converters/unconverted.js';
import { FontLibrary } from './fonts/font-library.js';
import { type FontResource, fontResources } from './fonts/font-resources.js';

export type { Conversion, ConvertedOutput } from './conversion.js';

export interface ConversionOptions {
  encoding?: string;
  /** Also convert the pictures, fonts, icons, cursors, patterns and strings of the resource fork. */
  resources?: boolean;
}

/** The first that accepts a file converts it, so the surest signs come first. */
const CONVERTERS: readonly Converter[] = [
  ALREADY_MODERN,
  MACWRITE,
  WORD,
  BASIC,
  TEACHTEXT,
  TEXT,
  EXCEL,
  CLIPBOARD,
  PICT,
  MACPAINT,
  MACDRAW,
  STARTUP_PICTURE,
  STARTUP_SCREEN,
  NOTE_PAD_FILE,
  FORTH_BLOCKS,
  SCRAPBOOK,
  SUITCASE,
  TEXT_BY_CONTENT,
];

/** These never give text, so a search passes them by. */
const WITHOUT_TEXT: readonly Converter[] = [PICT, MACPAINT, MACDRAW, STARTUP_PICTURE, STARTUP_SCREEN, SUITCASE];
/** When these give nothing, the file had no text. */
const MAY_BE_BLANK: readonly Converter[] = [CLIPBOARD, SCRAPBOOK, NOTE_PAD_FILE, FORTH_BLOCKS];
const SAMPLE_SIZE = 16 * 1024;

const MISSING_CODES = ['\0\0\0\0', '    ', '????'];
/** What programs for transferring files give to any that is not text. */
const GENERIC_TYPE = 'BINA';

function sourceOf({ finderInfo, data, rsrc, modified }: MacFile, name: string): SourceFile {
  const known = (code: string): string | undefined => (MISSING_CODES.includes(code) ? undefined : code);
  const type = typeOf(finderInfo);
  const codes = type === GENERIC_TYPE ? {} : { type: known(type), creator: known(creatorOf(finderInfo)) };
  const resources = lazy(() => readableResources(rsrc));
  return { name, ...codes, data, rsrc, modified, resources };
}

function convertResourceFork(file: SourceFile, withFonts: boolean, context: Context): Conversion {
  const { resources, faults } = parseResourceFork(file.rsrc);
  const fonts = withFonts ? convertFonts(file, resources, context) : {};
  return merged([{ problems: faults }, convertResources(resources, context), fonts]);
}

/** Whether `convertFile` knows what the file is. */
export function hasConverter(file: MacFile): boolean {
  const source = sourceOf(file, encodingNamed().decode(file.nameBytes));
  return CONVERTERS.some(({ accepts }) => accepts(source));
}

export interface FileConversion extends Conversion {
  /** What the file is, if nothing came of it and its converter, if any, did not say why. */
  unconverted?: string;
  forksUsed: readonly ForkName[];
  /** With `isTextOnly`: whether it may be a document, in a format that has no converter. */
  isUnread: boolean;
}

/** What a file's volume adds to it. */
export interface Surroundings {
  /** The true name, where the file's own bytes cannot hold it. */
  name?: string;
  /** The file's own fonts come before these, as on a Mac. */
  fonts?(): readonly FontResource[];
  isTextOnly?: boolean;
}

function convertTextOnly(file: SourceFile, converter: Converter | undefined, context: Context): FileConversion {
  const isPassedBy = converter ? WITHOUT_TEXT.includes(converter) : file.data.length === 0 || isSoftware(file.type);
  if (isPassedBy) return { ...merged([]), forksUsed: [], isUnread: false };
  const conversion = guarded(() => converter?.convert(file, { ...context, isTextOnly: true }) ?? {});
  const { outputs, problems } = conversion;
  const isRead = outputs.some(({ extension }) => extension !== '.pdf') || problems.length > 0;
  const isUnread = !isRead && !(converter && MAY_BE_BLANK.includes(converter));
  // A hole can hide what a file is. It cannot make text of what is left, where that is plainly something else.
  const mayHaveBeenText = (): boolean =>
    file.type === undefined || isZero(file.data) || looksLikeText(file.data.subarray(0, SAMPLE_SIZE).filter(Boolean));
  return { ...conversion, forksUsed: converter?.forks ?? (converter || mayHaveBeenText() ? ['data'] : []), isUnread };
}

export function convertAmong(macFile: MacFile, around: Surroundings, options: ConversionOptions): FileConversion {
  const encoding = encodingNamed(options.encoding);
  const file = sourceOf(macFile, around.name ?? encoding.decode(macFile.nameBytes));
  const fonts = new FontLibrary(
    () => [...fontResources(file.resources(), encoding), ...(around.fonts?.() ?? [])],
    encoding,
  );
  const context = { encoding, fonts, budget: new Budget(file.data.length + file.rsrc.length) };
  const converter = CONVERTERS.find(({ accepts }) => accepts(file));
  if (around.isTextOnly) return convertTextOnly(file, converter, context);
  const { outputs, problems, omissions } = merged([
    guarded(() => converter?.convert(file, context) ?? {}),
    guarded(() => (options.resources ? convertResourceFork(file, converter !== SUITCASE, context) : {})),
  ]);
  const isExplained = converter ? outputs.length + problems.length + omissions.length > 0 : outputs.length > 0;
  if (!converter && isExplained && file.data.length > 0) omissions.unshift('its data fork, of an unknown format');
  const ownForks = converter ? (converter.forks ?? (['data'] as const)) : [];
  return {
    outputs,
    problems: [...new Set(problems)],
    omissions,
    unconverted: isExplained ? undefined : whyUnconverted(file, !!options.resources),
    forksUsed: options.resources ? [...ownForks, 'rsrc'] : ownForks,
    isUnread: false,
  };
}

/** A file in today's formats, chosen by its type or else its content. Damage goes into `problems`, never thrown. */
export function convertFile(file: MacFile, options: ConversionOptions = {}): Conversion {
  const { outputs, problems, omissions, unconverted } = convertAmong(file, {}, options);
  return { outputs, problems, omissions: unconverted ? [unconverted, ...omissions] : omissions };
}
