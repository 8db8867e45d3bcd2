import type { DiskFormat } from '../disk-format.js';
import { MOOF } from './moof.js';

/** The formats that hold a floppy's tracks, as bits or as flux. */
export const CAPTURES: readonly DiskFormat[] = [MOOF];
