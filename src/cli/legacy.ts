// The forms of Apple's MFSLives.util.

import { basename, dirname, join } from 'node:path';
import { Command, CommanderError } from 'commander';
import { encodeForHost } from '../api/extract-formats.js';
import type { OpenOptions } from '../api/open.js';
import type { FileStat } from '../api/volume-stat.js';
import { attempt, MfsError } from '../base/errors.js';
import { hostPathExists } from '../host/collections/walk.js';
import { writeFiles } from '../host/files/safe-write.js';
import { Namespace } from '../host/namespace/namespace.js';
import { clipTo1970 } from '../mac/dates.js';
import { HostNames } from '../path/host-names.js';
import { ENCODING, VOLUME } from './common-options.js';
import { inform, printLines, shown } from './output.js';
import { LEGACY_FORMS, optionFrom, usageError } from './program.js';
import { enter, findFiles } from './targets.js';

interface LegacyOptions extends OpenOptions {
  v: number;
  L?: boolean;
  X?: boolean;
  p?: boolean;
}

// What Disk Arbitration expects of a probe.
const RECOGNISED = 255;
const UNRECOGNISED = 254;

function legacyText(text: string): string {
  return shown(text.replaceAll('\0', '').normalize('NFD'));
}

function legacyDate(iso: string): string {
  return clipTo1970(new Date(iso)).toUTCString().replace('GMT', 'UTC');
}

function describe(file: FileStat, verbosity: number): string {
  const name = legacyText(file.name);
  if (verbosity === 0) return name;
  const wide = (number: number): string => String(number).padStart(10);
  const code = (text: string): string => legacyText(text.replaceAll('\0', ' '));
  if (verbosity === 1) {
    return [wide(file.inode), code(file.type), code(file.creator), wide(file.dataSize), wide(file.rsrcSize), name].join(
      ' ',
    );
  }
  return [
    `name: ${name}`,
    `fileNumber: ${file.inode}`,
    `finderInfo:${file.finderInfo.replace(/../g, ' $&')}`,
    `dataLengthInBytes: ${file.dataSize}`,
    `dataPhysicalLengthInBytes: ${file.dataAllocated}`,
    `rsrcLengthInBytes: ${file.rsrcSize}`,
    `rsrcPhysicalLengthInBytes: ${file.rsrcAllocated}`,
    `creationDate: ${legacyDate(file.created)}`,
    `modificationDate: ${legacyDate(file.modified)}`,
  ].join('\n');
}

function list([path = '']: string[], options: LegacyOptions): void {
  const { image } = enter(path, { ...options, filesystem: 'mfs' }, { lists: true });
  printLines(image.list().map((file, index) => (options.v > 1 && index > 0 ? '\n' : '') + describe(file, options.v)));
}

function extract([path = '', name = '', out]: string[], options: LegacyOptions): void {
  const { image, nodes } = findFiles([path, name], { ...options, filesystem: 'mfs' });
  const [node] = nodes;
  if (!node) return;
  const target = out ?? new HostNames().claim(node.name);
  const files = encodeForHost(image.readFile(node), 'appledouble', [basename(target)]);
  const placed = files.map((file) => ({ ...file, path: join(dirname(target), ...file.path) }));
  const failure = attempt(() => writeFiles(placed, { inputs: image.inputs }));
  // This form has no --force to suggest.
  if (failure) throw new MfsError(failure.code, failure.reason, { subject: failure.subject });
}

/** Disk Arbitration names a device without its `/dev/`. */
function probe([device = '']: string[], options: LegacyOptions): void {
  const path = device.includes('/') || hostPathExists(device) ? device : `/dev/${device}`;
  const place = attempt(() => new Namespace(options).enter(path));
  if (!(place instanceof MfsError)) printLines([legacyText(place.image.name)]);
  else if (options.v > 0) inform(place.message);
  process.exitCode = place instanceof MfsError ? UNRECOGNISED : RECOGNISED;
}

const FORMS = [
  { flag: 'L', fewest: 1, most: 1, run: list },
  { flag: 'X', fewest: 2, most: 3, run: extract },
  { flag: 'p', fewest: 1, most: Infinity, run: probe },
] as const;

export function runLegacy(args: string[]): void {
  const parser = new Command()
    .exitOverride()
    .configureOutput({ outputError: () => {} })
    .helpOption(false)
    .argument('[operands...]')
    .option('-v', 'more detail', (_, count: number) => count + 1, 0)
    .addOption(optionFrom(ENCODING))
    .addOption(optionFrom(VOLUME));
  for (const { flag } of FORMS) parser.option(`-${flag}`);
  try {
    parser.parse(args, { from: 'user' });
  } catch (error) {
    throw error instanceof CommanderError ? usageError(error.message) : error;
  }
  const options = parser.opts<LegacyOptions>();
  const [form, ...others] = FORMS.filter(({ flag }) => options[flag]);
  if (!form || others.length > 0 || parser.args.length < form.fewest || parser.args.length > form.most) {
    throw usageError(LEGACY_FORMS.map(([usage]) => `mfsutil ${usage}`).join(', or '));
  }
  form.run(parser.args, options);
}
