import { MfsError } from '../../base/errors.js';
import { grouped } from '../../base/phrases.js';

/** More than MacDraw's largest sheet, of eight feet by four. */
const MAX_PIXELS = 25_000_000;

/** Throws EFBIG for a size that is over the limit. Call before allocating. */
export function requireSize(width: number, height: number): void {
  if (width * height <= MAX_PIXELS) return;
  const size = `${grouped(width)} × ${grouped(height)}`;
  throw new MfsError('EFBIG', `a picture of ${size} is over the limit of ${grouped(MAX_PIXELS)} pixels`);
}
