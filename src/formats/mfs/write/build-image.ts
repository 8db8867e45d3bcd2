import { MfsError } from '../../../base/errors.js';
import { SECTOR_SIZE } from '../../../disk/disk.js';
import { IMAGE_FORMATS, type ImageFormat } from '../../../disk/disk-format.js';
import { blankTagsFor, encodeDiskCopy } from '../../../disk/images/diskcopy.js';
import { macFromDate } from '../../../mac/dates.js';
import { encodingNamed } from '../../../mac/encodings.js';
import type { MacFile } from '../../../mac/mac-file.js';
import { MAX_VOLUME_NAME_LENGTH } from '../mdb.js';
import { addFiles, addTree, type FileTree } from './add-files.js';
import { VolumeEditor } from './editor.js';
import { geometryWarnings } from './finder-warnings.js';
import { formatVolume, planVolume } from './format.js';
import { encodeName } from './new-file.js';

export interface BuildOptions {
  /** The volume's name. Default: "Untitled". */
  name?: string;
  /** In bytes. Default: 400K. */
  size?: number;
  format?: ImageFormat;
  files?: readonly MacFile[];
  /** More files, in Finder folders. */
  tree?: FileTree;
  /** Sizes the directory for this many files with names of up to 31 characters. Default: by the volume's size. */
  maxFiles?: number;
  /** The first 1,024 bytes of a startup disk. */
  bootBlocks?: Uint8Array;
  encoding?: string;
  /** The volume's date. The same options and date give the same bytes. Default: now. */
  date?: Date;
  warn?(message: string): void;
}

/** Makes an image in memory. Throws ENOSPC, EEXIST, EINVAL, EILSEQ or ENAMETOOLONG. */
export function buildImage(options: BuildOptions = {}): Uint8Array {
  const { size = 400 * 1024, format = 'raw', files = [], date = new Date(), warn } = options;
  if (!IMAGE_FORMATS.includes(format)) throw new MfsError('EUSAGE', 'unknown image format', { subject: format });
  const encoding = encodingNamed(options.encoding);
  const name = encodeName(options.name ?? 'Untitled', encoding, MAX_VOLUME_NAME_LENGTH);
  const now = macFromDate(date);
  const geometry = planVolume(size, options.maxFiles);
  const sectors = formatVolume(size, geometry, name, now, options.bootBlocks);
  const tags = blankTagsFor(size / SECTOR_SIZE);
  const editor = new VolumeEditor({ sectors, tags: tags.length > 0 ? tags : undefined }, { encoding, now, warn });
  addFiles(editor, files);
  if (options.tree) addTree(editor, options.tree);
  editor.finish();
  for (const warning of geometryWarnings(geometry)) warn?.(warning);
  return format === 'raw' ? sectors : encodeDiskCopy(sectors, tags, { name }, warn);
}
