// The ways of storing a Mac file in plain files, which any host can hold.

import type { Pieces } from '../base/source.js';
import { dateFromMac } from '../mac/dates.js';
import type { StreamedFile } from '../mac/mac-file.js';
import { streamAppleDouble, streamAppleSingle } from '../mac/wrappers/applesingle.js';
import { streamBinHex } from '../mac/wrappers/binhex.js';
import { streamMacBinary } from '../mac/wrappers/macbinary.js';
import { SIDECAR_PREFIX } from '../mac/wrappers/sidecars.js';
import { withAffixes } from '../path/host-names.js';
import type { OutputFile } from './sink.js';

export const PORTABLE_FORMATS = ['appledouble', 'macbinary', 'applesingle', 'binhex', 'data'] as const;
export type PortableFormat = (typeof PORTABLE_FORMATS)[number];

interface Format {
  extension: string;
  encode(file: StreamedFile): Pieces;
  encodeSidecar?(file: StreamedFile): Pieces;
}

const FORMATS: Record<PortableFormat, Format> = {
  appledouble: { extension: '', encode: ({ data }): Pieces => data, encodeSidecar: streamAppleDouble },
  macbinary: { extension: '.bin', encode: streamMacBinary },
  applesingle: { extension: '.as', encode: streamAppleSingle },
  binhex: { extension: '.hqx', encode: streamBinHex },
  data: { extension: '', encode: ({ data }): Pieces => data },
};

export function extensionOf(format: PortableFormat): string {
  return FORMATS[format].extension;
}

/** The host files that hold `file` in a format. */
export function encodeForHost(file: StreamedFile, format: PortableFormat, path: readonly string[]): OutputFile[] {
  const { extension, encode, encodeSidecar } = FORMATS[format];
  const modified = dateFromMac(file.modified);
  const main = { path: withAffixes(path, extension), bytes: encode(file), modified };
  return encodeSidecar
    ? [main, { path: withAffixes(path, '', SIDECAR_PREFIX), bytes: encodeSidecar(file), modified }]
    : [main];
}
