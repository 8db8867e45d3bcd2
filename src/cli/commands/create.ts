import { type BuildOptions, buildImage, isOutOfRoom, sizeFault } from '../../api/mfs/making.js';
import { openImage } from '../../api/open.js';
import { about, attempt, MfsError } from '../../base/errors.js';
import { hasBootSignature, readBootBlocks } from '../../disk/boot-blocks.js';
import type { HostInput, ImageFormat } from '../../disk/disk-format.js';
import type { ImportOptions } from '../../host/transfer/import-files.js';
import type { FoundDisk } from '../../open/finds.js';
import type { Opened } from '../../open/opened.js';
import type { CommandSpec } from '../command.js';
import { ENCODING, OVERWRITE, parseCount, VOLUME } from '../common-options.js';
import { importOperands } from '../import-operands.js';
import { warn } from '../output.js';
import { openSectors } from '../targets.js';
import {
  formatFor,
  IMPORTING,
  INPUT_FILES_HELP,
  NEW_IMAGE,
  reproducibleDate,
  TO,
  writeImage,
} from '../write-options.js';

interface Options extends ImportOptions {
  size?: number | 'auto';
  desktop?: boolean;
  files?: number;
  folders?: boolean;
  to?: ImageFormat;
  boot?: string;
  volume?: number;
  force?: boolean;
}

const UNITS: Record<string, number> = { '': 1, k: 1024, m: 1024 * 1024 };

function parseSize(text: string): number | 'auto' {
  if (text.toLowerCase() === 'auto') return 'auto';
  // The floppy sold as 1.44 MB holds 1440K.
  const [, number, unit = ''] =
    /^(\d+(?:\.\d+)?) ?([km]?)(?:i?b)?$/.exec(text.toLowerCase().replace(/^1\.44? ?m/, '1440k')) ?? [];
  const size = Number(number) * (UNITS[unit] ?? 1);
  const fault = number === undefined ? 'not a size like 400K, 800K, 1440K, 5M or auto' : sizeFault(size);
  if (fault) throw new MfsError('EUSAGE', fault, { subject: `--size ${text}` });
  return size;
}

function bootBlocksFrom(path: string, { found }: Opened<FoundDisk>): Uint8Array {
  const bootBlocks = about(path, () => readBootBlocks(found.disk));
  if (!hasBootSignature(bootBlocks))
    warn(`${path}: this is not a startup disk, so the new disk will not start a Mac either`);
  return bootBlocks;
}

function build(options: BuildOptions): Uint8Array {
  const bytes = attempt(() => buildImage(options));
  if (!(bytes instanceof MfsError)) return bytes;
  if (!isOutOfRoom(bytes)) throw bytes;
  const fitting = attempt(() => buildImage({ ...options, size: 'auto', format: 'raw', warn: undefined }));
  if (fitting instanceof MfsError && isOutOfRoom(fitting))
    throw bytes.withHint(bytes.hint ?? 'no MFS volume holds all of that');
  const disk = fitting instanceof MfsError ? 'a larger disk' : `a disk of ${fitting.length / 1024}K, which has room`;
  throw bytes.withHint([bytes.hint ?? [], `--size auto makes ${disk}`].flat().join(', or '));
}

export const command: CommandSpec<Options> = {
  group: 'Making and changing disks',
  summary: 'Make a new disk image, empty or with files',
  details:
    'With SOURCE_DATE_EPOCH set, the same input gives the same bytes. With --folders, a lone folder stands for the whole disk.',
  operands: [NEW_IMAGE, { syntax: '[file...]', help: INPUT_FILES_HELP, completes: 'file' }],
  options: [
    { flags: '--name <name>', help: "the volume's name, up to 27 characters", default: 'Untitled' },
    {
      flags: '--size <size>',
      help: '400K (default), 800K, 1440K, any size from 16K to 32M, or auto for the smallest that fits',
      suggestions: ['400K', '800K', '1440K', 'auto'],
      parse: parseSize,
    },
    { flags: '--files <n>', help: 'size the directory for this many files', parse: parseCount('--files') },
    { flags: '--desktop', help: "write the Finder's file, so that the disk mounts when locked" },
    TO,
    { flags: '--boot <image>', help: 'copy the boot blocks of this disk', completes: 'file' },
    { ...VOLUME, help: 'which volume of the --boot image, or else of the images that files come from' },
    ...IMPORTING,
    OVERWRITE,
    ENCODING,
  ],
  examples: [
    'mfsutil create new.dsk --name "My Disk" --text notes.txt',
    'mfsutil create big.dsk --size 5M --files 300',
    'mfsutil create game.dsk --size auto --desktop disk.dsk/Greeter',
  ],
  run([out = '', ...paths], options): Promise<void> {
    const { name, size, encoding, boot, force, folders, desktop, files: maxFiles } = options;
    const imported = importOperands(paths, { ...options, name: undefined, opensLoneFolder: folders });
    imported.advice.forEach(warn);
    const bootDisk = boot === undefined ? undefined : openSectors(boot, options, { want: 'sectors' });
    const bootBlocks = bootDisk && bootBlocksFrom(boot ?? '', bootDisk);
    const content = folders ? { tree: imported.tree } : { files: imported.tree.files };
    const settings = { name, maxFiles, desktop, bootBlocks, encoding, date: reproducibleDate(), ...content };
    const bytes = about(out, () => build({ ...settings, size, format: formatFor(out, options.to), warn }));
    if (bootBlocks && hasBootSignature(bootBlocks) && !openImage(bytes, { encoding }).info().bootable) {
      warn(
        `${out}: it has boot blocks but no System file, so it will not start a Mac until that and a Finder are added`,
      );
    }
    const inputs = (): HostInput[] => [...imported.inputs(), ...(bootDisk?.inputs() ?? [])];
    return writeImage(out, bytes, { force, inputs });
  },
};
