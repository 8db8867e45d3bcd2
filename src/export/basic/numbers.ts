// Real numbers, written as BASIC's LIST writes them.

import { toHex, u8 } from '../../base/bytes.js';

/** The decimal BASIC stores digits, and the binary one IEEE numbers. */
export type Arithmetic = 'decimal' | 'binary';

/** The value is 0.`digits` times ten to the `exponent`. */
interface Scientific {
  digits: string;
  exponent: number;
}

const SINGLE = { size: 4, room: 7, letter: 'E' };
const DOUBLE = { size: 8, room: 16, letter: 'D' };
const EXPONENT_BIAS = 0x40;

function fromDecimal(bytes: Uint8Array): Scientific | undefined {
  const [digits, exponent] = [toHex(bytes.subarray(1)), u8(bytes, 0) - EXPONENT_BIAS];
  return /^\d+$/.test(digits) && exponent < EXPONENT_BIAS ? { digits, exponent } : undefined;
}

function fromBinary(bytes: Uint8Array, room: number): Scientific | undefined {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const value = bytes.length === SINGLE.size ? view.getFloat32(0) : view.getFloat64(0);
  if (!Number.isFinite(value) || value < 0) return undefined;
  const [mantissa = '', power] = value.toExponential(room - 1).split('e');
  return { digits: mantissa.replace('.', ''), exponent: Number(power) + 1 };
}

/** A single of 4 bytes or a double of 8. Undefined if the bytes are no literal, which never has a sign. */
export function listedReal(bytes: Uint8Array, arithmetic: Arithmetic): string | undefined {
  const precision = bytes.length === SINGLE.size ? SINGLE : DOUBLE;
  const number = arithmetic === 'decimal' ? fromDecimal(bytes) : fromBinary(bytes, precision.room);
  if (!number) return undefined;
  const significant = number.digits.replace(/0+$/, '');
  const [digits, exponent] = significant ? [significant, number.exponent] : ['0', 1];
  const pointedAt = (place: number): string =>
    digits.length > place ? `${digits.slice(0, place)}.${digits.slice(place)}` : digits.padEnd(place, '0');
  if (exponent > precision.room || (exponent < 0 && digits.length - exponent > precision.room)) {
    const power = String(Math.abs(exponent - 1)).padStart(2, '0');
    return `${pointedAt(1)}${precision.letter}${exponent > 0 ? '+' : '-'}${power}`;
  }
  const plain = exponent < 0 ? `.${'0'.repeat(-exponent)}${digits}` : pointedAt(exponent);
  if (precision === DOUBLE) return `${plain}#`;
  return plain.includes('.') ? plain : `${plain}!`;
}
