// The constants of an Excel 1 file, which cells, formulas and formats store alike.

import { u8 } from '../../base/bytes.js';
import { MfsError } from '../../base/errors.js';
import { Cursor } from '../pictures/cursor.js';
import type { CellError } from './sheet.js';

const ERRORS: Record<number, string> = {
  0: '#NULL!',
  7: '#DIV/0!',
  15: '#VALUE!',
  23: '#REF!',
  29: '#NAME?',
  36: '#NUM!',
  42: '#N/A',
};

export type Decode = (bytes: Uint8Array) => string;

export function malformed(what: string): MfsError {
  return new MfsError('EIO', `${what} is malformed`);
}

export function errorCoded(code: number): CellError {
  const error = ERRORS[code];
  if (!error) throw malformed('an error value');
  return { error };
}

/** Excel never stores an infinity or a NaN. */
export function numberIn(bytes: Uint8Array): number {
  const number = new DataView(bytes.buffer, bytes.byteOffset, 8).getFloat64(0);
  if (!Number.isFinite(number)) throw malformed('a number');
  return number;
}

/** Throws EIO at the end of its bytes. */
export class SheetCursor extends Cursor {
  readonly #bytes: Uint8Array;
  readonly #decode: Decode;

  constructor(bytes: Uint8Array, at: number, decode: Decode) {
    super(bytes, at);
    this.#bytes = bytes;
    this.#decode = decode;
  }

  /** The next byte, which stays unread. It is 0 at the end. */
  peek(): number {
    return u8(this.#bytes, this.position);
  }

  /** Another cursor on the same bytes. */
  at(position: number): SheetCursor {
    return new SheetCursor(this.#bytes, position, this.#decode);
  }

  /** A cursor of its own for the next bytes. */
  part(length = this.u8()): SheetCursor {
    return new SheetCursor(this.take(length), 0, this.#decode);
  }

  text(length = this.u8()): string {
    return this.#decode(this.take(length));
  }

  number(): number {
    return numberIn(this.take(8));
  }
}
