import { MfsError } from './errors.js';

/** Something that mfsutil names but does not read. */
export interface ForeignFormat {
  /** Completes "this is …". */
  what: string;
  hint?: string;
}

export function refusalOf({ what, hint }: ForeignFormat): MfsError {
  return new MfsError('EFTYPE', `not an MFS volume: this is ${what}`, { hint });
}
