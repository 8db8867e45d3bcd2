import { utf8 } from '../base/bytes.js';
import { attempt, MfsError } from '../base/errors.js';
import { type ContentKind, guessContentKind } from '../mac/content-kind.js';
import { type Encoding, encodingNamed } from '../mac/encodings.js';
import { creatorOf, typeOf } from '../mac/finder-info.js';
import type { MacFile } from '../mac/mac-file.js';
import { MACPAINT_HEIGHT, MACPAINT_WIDTH, unpackMacPaint } from '../mac/macpaint.js';
import { parseResourceFork } from '../mac/resource-fork.js';
import { decodeMacText } from '../mac/text.js';
import { documentToHtml } from './documents/document-html.js';
import { documentToText } from './documents/document-text.js';
import { parseMacWrite } from './documents/macwrite.js';
import { bitmapToPng } from './pictures/png.js';
import { convertResource } from './resources.js';

export interface ConvertedOutput {
  extension: '.txt' | '.html' | '.png';
  bytes: Uint8Array;
  /** Set if this came from a resource and not from the data fork. */
  resource?: { type: string; id: number };
}

export interface Conversion {
  /** Empty if no converter knows the file. */
  outputs: ConvertedOutput[];
  /** One phrase for each part that could not be read. The outputs hold the rest. */
  problems: string[];
}

export interface ConversionOptions {
  encoding?: string;
  /** Also convert icons, cursors, patterns and strings from the resource fork. */
  resources?: boolean;
}

interface Converter {
  types: readonly string[];
  /** Set where other programs used the same type code for formats of their own. */
  creator?: string;
  convert(file: MacFile, encoding: Encoding): Conversion;
}

const CONVERTERS: Record<ContentKind, Converter> = {
  text: {
    types: ['TEXT', 'ttro'],
    convert: ({ data }, encoding): Conversion => ({
      outputs: [{ extension: '.txt', bytes: utf8(decodeMacText(data, encoding)) }],
      problems: [],
    }),
  },
  macwrite: {
    types: ['WORD'],
    creator: 'MACA',
    convert({ data, rsrc, nameBytes }, encoding): Conversion {
      const document = parseMacWrite(data, rsrc, encoding);
      const outputs: ConvertedOutput[] = [
        { extension: '.html', bytes: utf8(documentToHtml(document, encoding.decode(nameBytes))) },
        { extension: '.txt', bytes: utf8(documentToText(document)) },
      ];
      return { outputs, problems: document.problems };
    },
  },
  macpaint: {
    types: ['PNTG'],
    convert({ data }): Conversion {
      const { bits, rows } = unpackMacPaint(data);
      return {
        outputs: [{ extension: '.png', bytes: bitmapToPng({ width: MACPAINT_WIDTH, height: MACPAINT_HEIGHT, bits }) }],
        problems: rows < MACPAINT_HEIGHT ? [`the picture stops after ${rows} of ${MACPAINT_HEIGHT} rows`] : [],
      };
    },
  },
};

const MISSING_TYPES = ['\0\0\0\0', '    ', '????'];

function converterFor({ finderInfo, data }: MacFile): Converter | undefined {
  const type = typeOf(finderInfo);
  const byContent = (): Converter | undefined => {
    const kind = guessContentKind(data);
    return kind && CONVERTERS[kind];
  };
  if (MISSING_TYPES.includes(type)) return byContent();
  const byType = Object.values(CONVERTERS).find(({ types }) => types.includes(type));
  const creator = creatorOf(finderInfo);
  const isOwnFormat = byType?.creator === undefined || byType.creator === creator || MISSING_TYPES.includes(creator);
  return isOwnFormat || byContent() === byType ? byType : undefined;
}

function convertResources(rsrc: Uint8Array, encoding: Encoding): Conversion {
  const { resources, faults } = parseResourceFork(rsrc);
  const conversion: Conversion = { outputs: [], problems: faults };
  for (const resource of resources) {
    const { type, id } = resource;
    const result = attempt(() => convertResource(resource, encoding));
    if (result instanceof MfsError) conversion.problems.push(`resource '${type}' ${id}: ${result.reason}`);
    else if (result) conversion.outputs.push({ ...result, resource: { type, id } });
  }
  return conversion;
}

/** Whether `convertFile` would read the data fork. */
export function hasConverter(file: MacFile): boolean {
  return converterFor(file) !== undefined;
}

/** A file in today's formats, chosen by its type or else its content. Damage goes into `problems`, never thrown. */
export function convertFile(file: MacFile, options: ConversionOptions = {}): Conversion {
  const encoding = encodingNamed(options.encoding);
  const parts = [
    attempt(() => converterFor(file)?.convert(file, encoding)),
    attempt(() => (options.resources ? convertResources(file.rsrc, encoding) : undefined)),
  ];
  return {
    outputs: parts.flatMap((part) => (part instanceof MfsError ? [] : (part?.outputs ?? []))),
    problems: parts.flatMap((part) => (part instanceof MfsError ? part.reason : (part?.problems ?? []))),
  };
}
