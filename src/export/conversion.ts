// What converters take and give.

import { attempt, MfsError } from '../base/errors.js';
import type { Encoding } from '../mac/encodings.js';
import type { ForkName, MacFile } from '../mac/mac-file.js';
import type { Resource } from '../mac/resource-fork.js';
import type { Budget } from './budget.js';
import type { FontLibrary } from './fonts/font-library.js';

export const MEDIA_TYPES = {
  '.txt': 'text/plain;charset=utf-8',
  '.html': 'text/html;charset=utf-8',
  '.png': 'image/png',
  '.svg': 'image/svg+xml',
  '.gif': 'image/gif',
  '.jpg': 'image/jpeg',
  '.pdf': 'application/pdf',
  '.bdf': 'text/plain;charset=utf-8',
  '.otf': 'font/otf',
  '.csv': 'text/csv;charset=utf-8',
  '.xlsx': 'application/vnd.openxmlformats-officedocument.spreadsheetml.sheet',
} as const;

export type Extension = keyof typeof MEDIA_TYPES;

/** Whether an output of this name or extension is one to search: a text or a sheet. */
export function isText(name: string): boolean {
  return name.endsWith('.txt') || name.endsWith('.csv');
}

export interface ConvertedOutput {
  extension: Extension;
  bytes: Uint8Array;
  /** With `isTextOnly`, this may stand in for `bytes`, which a search would only decode again. @internal */
  text?: string;
  /** Set if this came from one resource. */
  resource?: { type: string; id: number };
  /** Set if this is one of a file's fonts, or of a Scrapbook's items. Outputs with one name show the same thing. */
  part?: { of: 'fonts' | 'items'; name: string };
  /** Set if these are the data fork's own bytes, which were in one of today's formats already. */
  isCopy?: boolean;
  /** Set on a sheet's page: what its first cells show, row by row. */
  excerpt?: string[][];
}

export interface Conversion {
  /** Empty if no converter knows the file. */
  outputs: ConvertedOutput[];
  /** One phrase for each part that could not be read. The outputs hold the rest. */
  problems: string[];
  /** One phrase for each part that is sound but was not converted, or for the whole file. */
  omissions: string[];
}

/** What one file is converted with. */
export interface Context {
  encoding: Encoding;
  fonts: FontLibrary;
  budget: Budget;
  /** Only text is wanted, so pages and pictures need not be made. */
  isTextOnly?: boolean;
}

export interface SourceFile extends Pick<MacFile, 'data' | 'rsrc' | 'modified'> {
  name: string;
  /** Undefined where the file has lost it. */
  type?: string;
  creator?: string;
  /** Those that can be read. */
  resources(): Resource[];
}

export interface Converter {
  accepts(file: SourceFile): boolean;
  /** The forks whose damage would spoil the result. Default: the data fork. */
  forks?: readonly ForkName[];
  /** Throws ENOTSUP for what is sound but not converted, and any other MfsError for damage. */
  convert(file: SourceFile, context: Context): Partial<Conversion>;
}

export function merged(parts: readonly Partial<Conversion>[]): Conversion {
  return {
    outputs: parts.flatMap(({ outputs = [] }) => outputs),
    problems: parts.flatMap(({ problems = [] }) => problems),
    omissions: parts.flatMap(({ omissions = [] }) => omissions),
  };
}

/** Runs a conversion, and turns what it throws into a problem or an omission. */
export function guarded(work: () => Partial<Conversion>): Conversion {
  const result = attempt(work);
  if (!(result instanceof MfsError)) return merged([result]);
  return merged([{ [result.code === 'ENOTSUP' ? 'omissions' : 'problems']: [result.reason] }]);
}

/** A conversion as one part of a file: its phrases name `subject`, and its outputs gain `source`. */
export function asPart(
  subject: string,
  { outputs, problems, omissions }: Conversion,
  source: Pick<ConvertedOutput, 'resource' | 'part'> = {},
): Conversion {
  const about = (phrase: string): string => `${subject}: ${phrase}`;
  return {
    outputs: outputs.map((output) => ({ ...output, ...source })),
    problems: problems.map(about),
    omissions: omissions.map(about),
  };
}
