import type { ArchiveFormat } from '../../volume/volume-format.js';
import { COMPACT_PRO } from './compact-pro.js';
import { STUFFIT } from './stuffit.js';
import { STUFFIT_5 } from './stuffit5.js';
import { ZIP } from './zip.js';

/** Surest signature first. */
export const ARCHIVES: readonly ArchiveFormat[] = [STUFFIT_5, STUFFIT, ZIP, COMPACT_PRO];
