// What the commands that write images have in common.

import { MfsError } from '../base/errors.js';
import { IMAGE_FORMATS, type ImageFormat } from '../disk/disk-format.js';
import { runUninterrupted } from '../host/edit/steps.js';
import { STANDARD_INPUT } from '../host/files/host-file.js';
import { type WriteOptions, writeFiles } from '../host/files/safe-write.js';
import type { OperandSpec, OptionSpec } from './command.js';
import { codeOption } from './common-options.js';
import { outputIsTerminal, write } from './output.js';

export const NEW_IMAGE: OperandSpec = {
  syntax: '<out>',
  help: 'the image to write, or - for standard output',
  completes: 'file',
};
export const INPUT_FILES_HELP =
  'host files or folders, wrapped or not; or paths like other.dsk/Name, and other.dsk/ for all of it';

export const TO: OptionSpec = {
  flags: '--to <format>',
  help: 'the container (default: dc42 if OUT ends in .dc42, else raw)',
  choices: IMAGE_FORMATS,
};

export const IMPORTING: readonly OptionSpec[] = [
  { flags: '--folders', help: 'keep folders as Finder folders, instead of flattening them' },
  { flags: '--unpack', help: 'put the files of an archive on the disk, instead of the archive' },
  { flags: '--text', help: "convert UTF-8 or UTF-16 text to the disk's encoding, with CR line ends" },
  codeOption('type', 'set the type code'),
  codeOption('creator', 'set the creator code'),
  { flags: '--raw', help: 'take files as plain bytes: no sidecar, no unwrapping' },
];

export function formatFor(out: string, to?: ImageFormat): ImageFormat {
  return to ?? (/\.dc42$/i.test(out) ? 'dc42' : 'raw');
}

/** The date that SOURCE_DATE_EPOCH asks for, if it is set. */
export function reproducibleDate(): Date | undefined {
  const seconds = process.env.SOURCE_DATE_EPOCH;
  if (!seconds) return undefined;
  if (/^-?\d{1,12}$/.test(seconds)) return new Date(Number(seconds) * 1000);
  throw new MfsError('EUSAGE', `"${seconds}" is not a whole number of seconds`, { subject: 'SOURCE_DATE_EPOCH' });
}

/** Ctrl-C waits for the file to be whole, and so leaves no temporary one. */
export async function writeImage(out: string, bytes: Uint8Array, options: WriteOptions): Promise<void> {
  if (out !== STANDARD_INPUT)
    await runUninterrupted(() => writeFiles([{ path: out, bytes }], { ...options, isImage: true }));
  else if (outputIsTerminal())
    throw new MfsError('EUSAGE', 'will not write a disk image to a terminal', { subject: out });
  else write(bytes);
}
