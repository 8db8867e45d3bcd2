// What the commands that write images have in common.

import type { Edit, EditOptions } from '../api/mfs/edit-image.js';
import type { OpenOptions } from '../api/open.js';
import { MfsError } from '../base/errors.js';
import { IMAGE_FORMATS, type ImageFormat } from '../disk/images/image-formats.js';
import { editImageFile } from '../host/edit/edit-image-file.js';
import { STANDARD_INPUT } from '../host/files/host-file.js';
import { type WriteOptions, writeFiles } from '../host/files/safe-write.js';
import { Namespace } from '../host/namespace/namespace.js';
import type { OperandSpec, OptionSpec } from './command.js';
import { codeOption } from './common-options.js';
import { outputIsTerminal, warn, write } from './output.js';

export const EDITED_IMAGE: OperandSpec = { syntax: '<image>', help: 'a raw or Disk Copy 4.2 image', completes: 'file' };
export const NEW_IMAGE: OperandSpec = {
  syntax: '<out>',
  help: 'the image to write, or - for standard output',
  completes: 'file',
};
export const HOST_FILES_HELP = 'files or folders of the host: plain, with a sidecar, MacBinary, AppleSingle or BinHex';

export const TO: OptionSpec = {
  flags: '--to <format>',
  help: 'the container (default: dc42 if OUT ends in .dc42, else raw)',
  choices: IMAGE_FORMATS,
};
export const OVERRIDE: OptionSpec = {
  flags: '-f, --force',
  help: 'replace a file of the same name, and override locks',
};

export const IMPORTING: readonly OptionSpec[] = [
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

export function writeImage(out: string, bytes: Uint8Array, options: WriteOptions): void {
  if (out !== STANDARD_INPUT) writeFiles([{ path: out, bytes }], { ...options, flush: true });
  else if (outputIsTerminal())
    throw new MfsError('EUSAGE', 'will not write a disk image to a terminal', { subject: out });
  else write(bytes);
}

/** Warnings describe the change, so they are printed only once it has been made. */
export function applyEdits(image: string, edits: readonly Edit[], options: EditOptions): void {
  const warnings: string[] = [];
  editImageFile(image, edits, { ...options, date: reproducibleDate(), warn: (message) => warnings.push(message) });
  for (const warning of warnings) warn(warning);
}

/** `disk.dsk/Name` as an image and a path, for a command that was given no separate PATH. */
export function splitJoinedPath(joined: string, options: OpenOptions): [image: string, path: string] {
  const namespace = new Namespace(options);
  const { image, node } = namespace.enter(joined);
  const mount = namespace.mountPointOf(image);
  namespace.close();
  if (!mount || node === image.root)
    throw new MfsError('EUSAGE', 'an operand is missing', { subject: joined, hint: 'name a file on the volume' });
  return [mount, image.pathOf(node)];
}
