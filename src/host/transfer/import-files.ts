// From host files to the Mac files that they stand for.

import { existsSync, readdirSync, statSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { isZero, latin1, NO_BYTES, resized } from '../../base/bytes.js';
import { about, MfsError } from '../../base/errors.js';
import { UnpackBudget } from '../../base/limits.js';
import { type ByteSource, bytesSource, readAll } from '../../base/source.js';
import { macFromDate } from '../../mac/dates.js';
import { encodingNamed } from '../../mac/encodings.js';
import { withCodes } from '../../mac/finder-info.js';
import { loadWrappedFile, type MacFile, type WrappedFile } from '../../mac/mac-file.js';
import { encodeMacText } from '../../mac/text.js';
import { decodeAppleSingle, isAppleDouble, isAppleSingle } from '../../mac/wrappers/applesingle.js';
import { decodeBinHex, isBinHex } from '../../mac/wrappers/binhex.js';
import { decodeMacBinary, probeMacBinary } from '../../mac/wrappers/macbinary.js';
import { fromHostName, SIDECAR_PREFIX } from '../../path/host-names.js';
import { onHost } from '../files/host-errors.js';
import { STANDARD_INPUT, withHostFile } from '../files/host-file.js';

export interface ImportOptions {
  /** Take each file as plain bytes: no sidecar, no unwrapping. */
  raw?: boolean;
  /** Convert plain files from UTF-8 or UTF-16 to the disk's encoding, with CR line ends. */
  text?: boolean;
  type?: string;
  creator?: string;
  encoding?: string;
  /** The name on the volume, instead of the file's own. */
  name?: string;
  /** The date for files that bring none, instead of the host's modification time. */
  date?: Date;
}

const PLAIN_CODES = { type: '????', creator: '????' };
const TEXT_CODES = { type: 'TEXT', creator: 'ttxt' };
const PLACEHOLDER_FORK_TEXT = 'This resource fork intentionally left blank';

function loadWhole(source: ByteSource): ByteSource {
  new UnpackBudget().require(source.size);
  return bytesSource(resized(readAll(source), source.size));
}

function sidecarPathOf(path: string): string {
  return join(dirname(path), SIDECAR_PREFIX + basename(path));
}

/** macOS leaves sidecars that hold only its own attributes. Those say nothing about a classic file. */
function readSidecar(path: string): WrappedFile | undefined {
  const sidecarPath = sidecarPathOf(path);
  if (path === STANDARD_INPUT || !existsSync(sidecarPath)) return undefined;
  const sidecar = about(basename(sidecarPath), () => {
    const source = withHostFile(sidecarPath, loadWhole);
    if (!isAppleDouble(source)) throw new MfsError('EINVAL', 'not an AppleDouble file', { hint: '--raw ignores it' });
    return decodeAppleSingle(source);
  });
  if (sidecar.nameBytes) return sidecar;
  const rsrc = latin1(sidecar.rsrc.read(0, 128)).includes(PLACEHOLDER_FORK_TEXT) ? bytesSource(NO_BYTES) : sidecar.rsrc;
  return rsrc.size === 0 && isZero(sidecar.finderInfo) ? undefined : { ...sidecar, rsrc };
}

function unwrap(source: ByteSource): WrappedFile | undefined {
  if (isAppleSingle(source)) return about('AppleSingle', () => decodeAppleSingle(source));
  if (probeMacBinary(source) === 'certain') return about('MacBinary', () => decodeMacBinary(source));
  return isBinHex(source) ? about('BinHex', () => decodeBinHex(source)) : undefined;
}

/** Reads one host file, or standard input for `-`: plain, with a sidecar, or in MacBinary, AppleSingle or BinHex. */
function importFile(path: string, options: ImportOptions = {}): MacFile {
  const encoding = encodingNamed(options.encoding);
  return about(path, () => {
    const { source, mtime } = withHostFile(path, (file) => ({
      source: loadWhole(file),
      mtime: new Date(file.stats.mtimeMs),
    }));
    // With a sidecar the file is a data fork, even if that happens to be a wrapper.
    const sidecar = options.raw ? undefined : readSidecar(path);
    const wrapped = sidecar ? { ...sidecar, data: source } : options.raw ? undefined : unwrap(source);
    const isMacText = wrapped?.nameBytes !== undefined;
    const file = wrapped ?? {
      finderInfo: withCodes(NO_BYTES, options.text ? TEXT_CODES : PLAIN_CODES),
      data: source,
      rsrc: bytesSource(NO_BYTES),
    };
    if (path === STANDARD_INPUT && options.name === undefined && !file.nameBytes) {
      throw new MfsError('EUSAGE', 'standard input has no name', { hint: 'give one with --as NAME' });
    }
    const nameBytes =
      options.name === undefined
        ? (file.nameBytes ?? encoding.encode(fromHostName(basename(path))))
        : encoding.encode(options.name);
    const date = macFromDate(options.date ?? mtime);
    const loaded = loadWrappedFile(file, { nameBytes, created: date, modified: date });
    const data = options.text && !isMacText ? encodeMacText(loaded.data, encoding) : loaded.data;
    return { ...loaded, nameBytes, data, finderInfo: withCodes(loaded.finderInfo, options) };
  });
}

function filesUnder(path: string, ancestors: readonly string[]): string[] {
  const stats = path === STANDARD_INPUT ? undefined : onHost(path, () => statSync(path));
  if (!stats?.isDirectory()) return ancestors.length === 0 || stats?.isFile() ? [path] : [];
  const identity = `${stats.dev}:${stats.ino}`;
  if (ancestors.includes(identity)) return [];
  const names = onHost(path, () => readdirSync(path)).filter((name) => name !== '.DS_Store');
  return names.sort().flatMap((name) => filesUnder(join(path, name), [...ancestors, identity]));
}

/** Reads files and whole folders. A sidecar that is listed along with its file is read with it, not as a file. */
export function importFiles(paths: readonly string[], options: ImportOptions = {}): MacFile[] {
  const all = paths.flatMap((path) => filesUnder(path, []));
  const sidecars = new Set(options.raw ? [] : all.map(sidecarPathOf));
  const files = all.filter((path) => !sidecars.has(join(path)));
  if (options.name !== undefined && files.length > 1)
    throw new MfsError('EUSAGE', '--as names one file, and there are several');
  return files.map((path) => importFile(path, options));
}
