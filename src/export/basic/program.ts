// A program that Microsoft BASIC 1.0 or 3.0 saved in tokens: a byte that names the version, then the lines.

import { latin1, pascalString, u8, u16, u24 } from '../../base/bytes.js';
import { MfsError } from '../../base/errors.js';
import { counted, grouped, numbered } from '../../base/phrases.js';
import type { Arithmetic } from './numbers.js';
import { listStatements, UNREADABLE } from './statements.js';

export interface Listing {
  /** A character for each byte, in the Mac's encoding. */
  lines: string[];
  problems: string[];
}

interface Line {
  text: string;
  isSound: boolean;
}

interface Reading {
  lines: Line[];
  problems: string[];
}

const [VERSION_1, VERSION_3_DECIMAL, VERSION_3_BINARY] = [0xff, 0xf7, 0xf5];
const HAS_NUMBER = 0x8000;
const MIN_LINE_SIZE = 4;
/** BASIC's own limit. */
const MAX_NAME_LENGTH = 40;
const MAX_PROGRAM_SIZE = 1_000_000;
const CUT_SHORT = 'it is cut short';
/** A sector, less what a line may have taken of it. */
const MIN_GAP = 496;

/** Whether what seems to be the program's end is a lost sector's zeros, with more of the file after them. */
function isGap(data: Uint8Array, at: number): boolean {
  return data.subarray(at).findIndex(Boolean) >= MIN_GAP;
}

/** A line is the address at which the next was in memory, its number, and its statements. Rubbish follows the last. */
function readVersion1(data: Uint8Array): Reading {
  const lines: Line[] = [];
  const fitsAddress: boolean[] = [];
  let [at, lastAddress, lastNumber] = [1, 0, -1];
  while (at + 5 <= data.length && u24(data, at) !== 0) {
    const [address, number] = [u24(data, at), u16(data, at + 3)];
    const { text, end, isSound } = listStatements(data, at + 5, { arithmetic: 'decimal' });
    lines.push({ text: `${number} ${text}`, isSound: isSound && number > lastNumber });
    fitsAddress.push(address - lastAddress === end - at);
    [at, lastAddress, lastNumber] = [end, address, number];
  }
  if (at + 3 > data.length || u24(data, at) !== 0) return { lines, problems: [CUT_SHORT] };
  // Zeros that run to the file's end may still shorten a line, which its address then shows.
  const endsInLine = fitsAddress.at(-2) === true && fitsAddress.at(-1) === false;
  return { lines, problems: endsInLine || isGap(data, at) ? [`it breaks off in line ${lines.length}`] : [] };
}

/** Each has its length first. They end with the file, or where padding begins. */
function readNames(data: Uint8Array, start: number): string[] {
  const names: string[] = [];
  for (let at = start; u8(data, at) > 0; at += 1 + u8(data, at)) {
    const name = latin1(pascalString(data, at, MAX_NAME_LENGTH));
    if (name.length < u8(data, at) || /[\0- ]/.test(name)) break;
    names.push(name);
  }
  return names;
}

/** A line is its length, its indentation, perhaps a number, and its statements. The names follow the last. */
function readVersion3(data: Uint8Array, arithmetic: Arithmetic): Reading {
  const stored: Uint8Array[] = [];
  const sizeAt = (at: number): number => u16(data, at) & ~HAS_NUMBER;
  let at = 1;
  for (; at + 2 <= data.length && sizeAt(at) >= MIN_LINE_SIZE; at += sizeAt(at)) {
    stored.push(data.subarray(at, at + sizeAt(at)));
  }
  const isCut = at + 2 > data.length;
  const hasEnd = !isCut && u16(data, at) === 0 && !isGap(data, at);
  // The two zeros are followed by a byte or two, so that the names start at an odd offset.
  const names = hasEnd ? readNames(data, (at + 3) | 1) : [];
  const lostNames = new Set<number>();
  const nameOf = (index: number): string => {
    if (index >= names.length) lostNames.add(index);
    return names[index] ?? `[name ${index}]`;
  };
  const lines = stored.map((line): Line => {
    const hasNumber = (u16(line, 0) & HAS_NUMBER) !== 0;
    const { text, end, isSound } = listStatements(line, hasNumber ? 5 : 3, { arithmetic, nameOf });
    const start = (hasNumber ? `${u16(line, 3)} ` : '') + ' '.repeat(u8(line, 2));
    return { text: start + text + (end < line.length ? UNREADABLE : ''), isSound: isSound && end === line.length };
  });
  const problems = hasEnd ? [] : [isCut ? CUT_SHORT : `it breaks off after line ${lines.length}`];
  if (lostNames.size > 0) problems.push(`${counted(lostNames.size, 'name')} could not be read`);
  return { lines, problems };
}

function isKnownVersion(firstByte: number): boolean {
  return [VERSION_1, VERSION_3_DECIMAL, VERSION_3_BINARY].includes(firstByte);
}

/** Lists all that can be read. Throws ENOTSUP for a protected program or another version, and EFBIG past the limit. */
export function listProgram(data: Uint8Array): Listing {
  const first = u8(data, 0);
  if (isKnownVersion(first + 1)) throw new MfsError('ENOTSUP', 'a protected BASIC program, which cannot be listed');
  if (!isKnownVersion(first)) {
    throw new MfsError('ENOTSUP', 'a program of an unknown version of BASIC, and only 1.0 and 3.0 are listed');
  }
  if (data.length > MAX_PROGRAM_SIZE) {
    throw new MfsError('EFBIG', `it is over the limit of ${grouped(MAX_PROGRAM_SIZE)} bytes for a BASIC program`);
  }
  const { lines, problems } =
    first === VERSION_1 ? readVersion1(data) : readVersion3(data, first === VERSION_3_BINARY ? 'binary' : 'decimal');
  const broken = lines.flatMap(({ isSound }, index) => (isSound ? [] : index + 1));
  if (broken.length > 0) problems.unshift(`${numbered('line', broken)} of the listing could not be read in full`);
  return { lines: lines.map(({ text }) => text), problems };
}

/** One byte is no proof, but two lines with statements in a program without a fault are. */
export function looksLikeProgram(data: Uint8Array): boolean {
  if (!isKnownVersion(u8(data, 0)) || data.length > MAX_PROGRAM_SIZE) return false;
  const { lines, problems } = listProgram(data);
  return problems.length === 0 && lines.filter((line) => /[A-Z]/i.test(line)).length >= 2;
}
