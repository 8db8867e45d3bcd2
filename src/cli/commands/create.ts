import { buildImage, sizeFault } from '../../api/mfs/making.js';
import { about, MfsError } from '../../base/errors.js';
import { isBootable, readBootBlocks } from '../../disk/boot-blocks.js';
import type { HostInput, ImageFormat } from '../../disk/disk-format.js';
import { isHostDirectory } from '../../host/collections/walk.js';
import { type ImportOptions, importTree } from '../../host/transfer/import-files.js';
import { inputsOfImport } from '../../host/transfer/import-walk.js';
import type { FoundDisk } from '../../open/finds.js';
import type { Opened } from '../../open/opened.js';
import type { CommandSpec } from '../command.js';
import { ENCODING, OVERWRITE, parseCount } from '../common-options.js';
import { warn } from '../output.js';
import { openSectors } from '../targets.js';
import {
  formatFor,
  HOST_FILES_HELP,
  IMPORTING,
  NEW_IMAGE,
  reproducibleDate,
  TO,
  writeImage,
} from '../write-options.js';

interface Options extends ImportOptions {
  size?: number;
  files?: number;
  folders?: boolean;
  to?: ImageFormat;
  boot?: string;
  volume?: number;
  force?: boolean;
}

const UNITS: Record<string, number> = { '': 1, k: 1024, m: 1024 * 1024 };

function parseSize(text: string): number {
  // The floppy sold as 1.44 MB holds 1440K.
  const [, number, unit = ''] =
    /^(\d+(?:\.\d+)?) ?([km]?)(?:i?b)?$/.exec(text.toLowerCase().replace(/^1\.44? ?m/, '1440k')) ?? [];
  const size = Number(number) * (UNITS[unit] ?? 1);
  const fault = number === undefined ? 'not a size like 400K, 800K, 1440K or 5M' : sizeFault(size);
  if (fault) throw new MfsError('EUSAGE', fault, { subject: `--size ${text}` });
  return size;
}

function bootBlocksFrom(path: string, { found }: Opened<FoundDisk>): Uint8Array {
  const bootBlocks = about(path, () => readBootBlocks(found.disk));
  if (!isBootable(bootBlocks)) warn(`${path}: this is not a startup disk, so the new disk will not start a Mac either`);
  return bootBlocks;
}

export const command: CommandSpec<Options> = {
  group: 'Making and changing disks',
  summary: 'Make a new disk image, empty or with files',
  details:
    'With SOURCE_DATE_EPOCH set, the same input gives the same bytes. With --folders, a lone folder stands for the whole disk.',
  operands: [NEW_IMAGE, { syntax: '[file...]', help: HOST_FILES_HELP, completes: 'file' }],
  options: [
    { flags: '--name <name>', help: "the volume's name, up to 27 characters", default: 'Untitled' },
    {
      flags: '--size <size>',
      help: '400K (default), 800K, 1440K, or any size from 16K to 32M',
      suggestions: ['400K', '800K', '1440K'],
      parse: parseSize,
    },
    { flags: '--files <n>', help: 'size the directory for this many files', parse: parseCount('--files') },
    TO,
    { flags: '--boot <image>', help: 'copy the boot blocks of this disk', completes: 'file' },
    { flags: '--volume <n>', help: 'which volume of the --boot image', parse: parseCount('--volume') },
    ...IMPORTING,
    OVERWRITE,
    ENCODING,
  ],
  examples: [
    'mfsutil create new.dsk --name "My Disk" --text notes.txt',
    'mfsutil create big.dsk --size 5M --files 300',
  ],
  run([out = '', ...paths], options): Promise<void> {
    const { name, size, encoding, boot, force, folders, files: maxFiles } = options;
    const date = reproducibleDate();
    const [first = ''] = paths;
    const sources = folders && paths.length === 1 && isHostDirectory(first) ? [`${first}/.`] : paths;
    const tree = importTree(sources, { ...options, name: undefined, date, warn });
    const bootDisk = boot === undefined ? undefined : openSectors(boot, options, { want: 'sectors' });
    const bootBlocks = bootDisk && bootBlocksFrom(boot ?? '', bootDisk);
    const format = formatFor(out, options.to);
    const content = folders ? { tree } : { files: tree.files };
    const bytes = about(out, () =>
      buildImage({ name, size, maxFiles, format, ...content, bootBlocks, encoding, date, warn }),
    );
    const inputs = (): HostInput[] => [...inputsOfImport(sources, options.raw), ...(bootDisk?.inputs() ?? [])];
    return writeImage(out, bytes, { force, inputs });
  },
};
