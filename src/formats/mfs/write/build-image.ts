import { attempt, MfsError } from '../../../base/errors.js';
import { SECTOR_SIZE } from '../../../disk/disk.js';
import { IMAGE_FORMATS, type ImageFormat } from '../../../disk/disk-format.js';
import { blankTagsFor, encodeDiskCopy } from '../../../disk/images/diskcopy.js';
import { macFromDate } from '../../../mac/dates.js';
import { isDesktopName } from '../../../mac/desktop.js';
import { encodingNamed } from '../../../mac/encodings.js';
import type { MacFile } from '../../../mac/mac-file.js';
import { MAX_VOLUME_NAME_LENGTH } from '../mdb.js';
import { addFiles, addTree, type FileTree } from './add-files.js';
import { VolumeEditor } from './editor.js';
import { geometryWarnings } from './finder-warnings.js';
import { desktopLoad, isOutOfRoom, plansFor, type VolumePlan } from './fit-size.js';
import { formatVolume, MAX_SIZE, planVolume } from './format.js';
import { encodeName, UNTITLED } from './new-file.js';

export interface BuildOptions {
  /** The volume's name. Default: "Untitled". */
  name?: string;
  /** In bytes. `auto` is the smallest floppy that holds the files, or else as much as they need. Default: 400K. */
  size?: number | 'auto';
  format?: ImageFormat;
  files?: readonly MacFile[];
  /** More files, in Finder folders. */
  tree?: FileTree;
  /** Sizes the directory for this many files with names of up to 31 characters. Default: by the volume's size. */
  maxFiles?: number;
  /** The first 1,024 bytes of a startup disk. */
  bootBlocks?: Uint8Array;
  /** Write a DeskTop file even with no folders, so that the Finder takes the disk when it is locked. */
  desktop?: boolean;
  encoding?: string;
  /** The volume's date. The same options and date give the same bytes. Default: now. */
  date?: Date;
  warn?(message: string): void;
}

function buildTo({ size, maxFiles }: VolumePlan, options: BuildOptions): Uint8Array {
  const { format = 'raw', files = [], date = new Date(), warn } = options;
  if (!IMAGE_FORMATS.includes(format)) throw new MfsError('EUSAGE', 'unknown image format', { subject: format });
  const encoding = encodingNamed(options.encoding);
  const name = encodeName(options.name ?? UNTITLED, encoding, MAX_VOLUME_NAME_LENGTH);
  const now = macFromDate(date);
  const geometry = planVolume(size, maxFiles);
  const sectors = formatVolume(size, geometry, name, now, options.bootBlocks);
  const tags = blankTagsFor(size / SECTOR_SIZE);
  const editor = new VolumeEditor({ sectors, tags: tags.length > 0 ? tags : undefined }, { encoding, now, warn });
  addFiles(editor, files);
  if (options.tree) addTree(editor, options.tree);
  if (options.desktop) editor.describeDisk();
  editor.finish();
  for (const warning of geometryWarnings(geometry)) warn?.(warning);
  return format === 'raw' ? sectors : encodeDiskCopy(sectors, tags, { name }, warn);
}

/** How large the DeskTop will be is known only once it is made, so each size that may do is tried. */
function buildToFit(options: BuildOptions): Uint8Array {
  const { files = [], tree, maxFiles, warn } = options;
  const encoding = encodingNamed(options.encoding);
  const loads = [...files, ...(tree?.files ?? [])].filter(
    ({ nameBytes }) => !isDesktopName(encoding.decode(nameBytes)),
  );
  for (const plan of plansFor([...loads, desktopLoad()], maxFiles)) {
    const warnings: string[] = [];
    const image = attempt(() => buildTo(plan, { ...options, warn: (message): void => void warnings.push(message) }));
    if (image instanceof MfsError && !isOutOfRoom(image)) throw image;
    if (image instanceof MfsError) continue;
    for (const warning of warnings) warn?.(warning);
    return image;
  }
  return buildTo({ size: MAX_SIZE, maxFiles }, options);
}

/** Makes an image in memory. Throws ENOSPC, EEXIST, EINVAL, EILSEQ or ENAMETOOLONG. */
export function buildImage(options: BuildOptions = {}): Uint8Array {
  const { size = 400 * 1024, maxFiles } = options;
  return size === 'auto' ? buildToFit(options) : buildTo({ size, maxFiles }, options);
}
