// The ways of storing a Mac file in plain files, which any host can hold.

import { dateFromMac } from '../mac/dates.js';
import type { MacFile } from '../mac/mac-file.js';
import { encodeAppleDouble, encodeAppleSingle } from '../mac/wrappers/applesingle.js';
import { encodeBinHex } from '../mac/wrappers/binhex.js';
import { encodeMacBinary } from '../mac/wrappers/macbinary.js';
import { SIDECAR_PREFIX } from '../mac/wrappers/sidecars.js';
import { withAffixes } from '../path/host-names.js';
import type { OutputFile } from './sink.js';

export const PORTABLE_FORMATS = ['appledouble', 'macbinary', 'applesingle', 'binhex', 'data'] as const;
export type PortableFormat = (typeof PORTABLE_FORMATS)[number];

interface Format {
  extension: string;
  encode(file: MacFile): Uint8Array;
  encodeSidecar?(file: MacFile): Uint8Array;
}

const FORMATS: Record<PortableFormat, Format> = {
  appledouble: { extension: '', encode: ({ data }): Uint8Array => data, encodeSidecar: encodeAppleDouble },
  macbinary: { extension: '.bin', encode: encodeMacBinary },
  applesingle: { extension: '.as', encode: encodeAppleSingle },
  binhex: { extension: '.hqx', encode: encodeBinHex },
  data: { extension: '', encode: ({ data }): Uint8Array => data },
};

export function extensionOf(format: PortableFormat): string {
  return FORMATS[format].extension;
}

/** The host files that hold `file` in a format. */
export function encodeForHost(file: MacFile, format: PortableFormat, path: readonly string[]): OutputFile[] {
  const { extension, encode, encodeSidecar } = FORMATS[format];
  const modified = dateFromMac(file.modified);
  const main = { path: withAffixes(path, extension), bytes: encode(file), modified };
  return encodeSidecar
    ? [main, { path: withAffixes(path, '', SIDECAR_PREFIX), bytes: encodeSidecar(file), modified }]
    : [main];
}
