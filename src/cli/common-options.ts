import type { VolumeOptions } from '../api/open.js';
import { MfsError } from '../base/errors.js';
import { TRACK_LAYOUTS } from '../disk/images/track-layouts.js';
import { ENCODING_NAMES, encodingNamed } from '../mac/encodings.js';
import { parseCode } from '../mac/finder-info.js';
import { FILESYSTEM_CHOICES } from '../open/contents.js';
import type { OperandSpec, OptionSpec } from './command.js';

export interface ReportOptions extends VolumeOptions {
  json?: boolean;
}

export function parseCount(flag: string): (value: string) => number {
  return (value): number => {
    if (/^[1-9]\d*$/.test(value)) return Number(value);
    throw new MfsError('EUSAGE', `"${value}" is not a whole number from 1 up`, { subject: flag });
  };
}

export const IMAGE: OperandSpec = {
  syntax: '<image>',
  help: 'a disk image, a device, or - for standard input',
  completes: 'file',
};
export const IMAGE_OR_PATH: OperandSpec = {
  ...IMAGE,
  help: 'a disk image, - for standard input, or a path like disk.dsk/Name',
};

export function paths(help: string, syntax = '[path...]'): OperandSpec {
  return { syntax, help, completes: 'name' };
}

export const PATTERNS: OperandSpec = paths('names, paths or quoted patterns (default: all)');

export const HOST_OR_VOLUME_PATHS: readonly OperandSpec[] = [
  { ...IMAGE, help: 'a host path, or the image for the paths that follow' },
  paths('paths inside the volume'),
];

export function codeOption(flag: string, help: string): OptionSpec {
  return { flags: `--${flag} <code>`, help, parse: (value): string => parseCode(value) && value };
}

export const ENCODING: OptionSpec = {
  flags: '--encoding <name>',
  help: `character set of names and text: ${ENCODING_NAMES.join(', ')}`,
  suggestions: ENCODING_NAMES,
  parse: (name): string => encodingNamed(name).name,
};
export const VOLUME: OptionSpec = {
  flags: '--volume <n>',
  help: 'which volume, from 1, if there are several; MFS ones come first',
  parse: parseCount('--volume'),
};
export const FILESYSTEM: OptionSpec = {
  flags: '--filesystem <kind>',
  help: 'what counts as a volume',
  choices: FILESYSTEM_CHOICES,
};
export const ANY: OptionSpec = {
  flags: '--any',
  help: 'short for --filesystem any: accept HFS and archives',
  implies: { filesystem: 'any' },
};
export const LAYOUT: OptionSpec = {
  flags: '--layout <layout>',
  help: "where a floppy's tracks are in the image, if the evidence is split",
  choices: TRACK_LAYOUTS,
};
export const ARCHIVE: OptionSpec = { flags: '--archive', help: "an archive's own files, even if it holds disks" };
export const NESTED: OptionSpec = { flags: '--nested', help: 'also enter every file that holds a volume' };
export const FOLDERS: OptionSpec = { flags: '--folders', help: "show the Finder's folders as directories" };
export const AS_JSON: OptionSpec = { flags: '--json', help: 'print JSON' };
export const RSRC: OptionSpec = { flags: '--rsrc', help: 'the resource fork instead of the data fork' };
export const OVERWRITE: OptionSpec = { flags: '-f, --force', help: 'overwrite files that exist' };
export const OUTPUT: OptionSpec = {
  flags: '-o, --output <dir>',
  help: "folder to write into (default: the volume's name)",
  completes: 'directory',
  parse(folder): string {
    if (folder !== '-') return folder;
    const hint = '"mfsutil cat" prints a file, and "mfsutil cat --export" its text; ./- is a folder of that name';
    throw new MfsError('EUSAGE', 'this writes a folder, which cannot go to standard output', { subject: '-o -', hint });
  },
};

export const CHOOSING: readonly OptionSpec[] = [ENCODING, VOLUME, FILESYSTEM, ARCHIVE, LAYOUT];
export const OPENING: readonly OptionSpec[] = [FOLDERS, ...CHOOSING];
export const REPORTING: readonly OptionSpec[] = [AS_JSON, ...OPENING];

export const JOBS: OptionSpec = {
  flags: '--jobs <n>',
  help: "threads for work on many images (default: as many as help, up to the machine's cores)",
  parse: parseCount('--jobs'),
};
