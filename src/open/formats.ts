// The tables of formats. A new one is a file and a row here, or in a table that is spread here.

import type { DiskContent, FileFormat, Tracks } from '../disk/disk-format.js';
import { CAPTURES } from '../disk/flux/captures.js';
import { CHD } from '../disk/images/chd.js';
import { CUE_CD } from '../disk/images/cue-cd.js';
import { DART } from '../disk/images/dart.js';
import { DISK_COPY } from '../disk/images/diskcopy.js';
import { NDIF } from '../disk/images/ndif.js';
import { RAW } from '../disk/images/raw.js';
import { RAW_CD } from '../disk/images/raw-cd.js';
import { TAGGED_RAW } from '../disk/images/tagged-raw.js';
import { TWO_IMG } from '../disk/images/two-img.js';
import { UDIF } from '../disk/images/udif.js';
import { COMPACT_PRO } from '../formats/archives/compact-pro.js';
import { PACK_IT } from '../formats/archives/packit.js';
import { STUFFIT } from '../formats/archives/stuffit.js';
import { STUFFIT_5 } from '../formats/archives/stuffit5.js';
import { ZIP } from '../formats/archives/zip.js';
import { HFS } from '../formats/hfs/hfs.js';
import { MFS } from '../formats/mfs/mfs.js';
import type { ArchiveFormat, FileSystemFormat, WrapperFormat } from '../volume/volume-format.js';
import { APPLE_SINGLE, BINHEX, GZIP, MAC_BINARY } from './wrappers.js';

export type AnyFileFormat = FileFormat<DiskContent | Tracks> | WrapperFormat | ArchiveFormat;

/**
 * In the order that they are tried. Those before `RAW` have something that can pass for a volume header where a raw
 * disk has its own. Those after it cost a sound raw disk nothing, and the surest signatures lead. As a generator, it
 * loads no format that the search does not reach.
 */
export function* fileFormats(): Generator<AnyFileFormat, void> {
  yield* [DISK_COPY, UDIF, NDIF, CHD, RAW];
  yield* CAPTURES;
  yield* [APPLE_SINGLE, STUFFIT_5, STUFFIT, ZIP, COMPACT_PRO, PACK_IT];
  yield* [GZIP, TWO_IMG, RAW_CD, MAC_BINARY, DART, BINHEX, CUE_CD, TAGGED_RAW];
}

/** In the order that their volumes are numbered. */
export const FILE_SYSTEMS: readonly FileSystemFormat[] = [MFS, HFS];
