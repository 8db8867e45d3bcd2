import type { ArchiveFormat } from '../../volume/volume-format.js';
import { ZIP } from './zip.js';

/** Surest signature first. */
export const ARCHIVES: readonly ArchiveFormat[] = [ZIP];
