// Everything that the command prints. It writes to the descriptors directly: Node's streams are slow to load, and
// would buffer without limit into a slow pipe.

import { fstatSync, statSync } from 'node:fs';
import { type ErrorCode, MfsError } from '../base/errors.js';
import { lazy } from '../base/lazy.js';
import { escapeControls } from '../base/phrases.js';
import { onceEach, type Verdict } from '../base/verdict.js';
import { errnoOf, ifHostAllows, onHost } from '../host/files/host-errors.js';
import { writeAll } from '../host/files/streams.js';

const [STDOUT, STDERR] = [1, 2];
const EXIT_CODES: Partial<Record<ErrorCode, number>> = { EUSAGE: 2, EFTYPE: 3, EIO: 4 };

const READER_IS_GONE = ['EPIPE', 'ECONNRESET', 'EOF'];

function streamOf(fd: number): NodeJS.WriteStream {
  return fd === STDOUT ? process.stdout : process.stderr;
}

function isTerminal(fd: number): boolean {
  // Making one of Node's streams costs a tenth of a command's time, so files, pipes and /dev/null are ruled out first.
  // Windows has handles that take writes, and that can be neither examined nor made a stream.
  const stats = ifHostAllows(() => fstatSync(fd));
  const mayBe = !stats || (stats.isCharacterDevice() && stats.rdev !== ifHostAllows(() => statSync('/dev/null'))?.rdev);
  return mayBe && ifHostAllows(() => streamOf(fd).isTTY) === true;
}

export const outputIsTerminal: () => boolean = lazy(() => isTerminal(STDOUT));
export const errorsGoToTerminal: () => boolean = lazy(() => isTerminal(STDERR));

const encodingSpace = lazy(() => Buffer.allocUnsafe(512 * 1024));

/** Valid until the next call. Fresh memory for every piece of a long catalogue is measurably slower. */
function encode(text: string): Uint8Array {
  const space = encodingSpace();
  return 3 * text.length > space.length ? Buffer.from(text) : space.subarray(0, space.write(text));
}

/** A Windows console reads bytes in its own code page, and only Node's stream gives it Unicode. */
function send(fd: number, bytes: Uint8Array): void {
  const isConsole = process.platform === 'win32' && (fd === STDOUT ? outputIsTerminal() : errorsGoToTerminal());
  if (isConsole) streamOf(fd).write(Buffer.from(bytes));
  else writeAll(fd, bytes);
}

export function write(content: string | Uint8Array): void {
  onHost('standard output', () => {
    try {
      send(STDOUT, typeof content === 'string' ? encode(content) : content);
    } catch (error) {
      // The reader has all that it wants.
      if (READER_IS_GONE.includes(errnoOf(error) ?? '')) process.exit();
      throw error;
    }
  });
}

export function writeError(text: string): void {
  try {
    send(STDERR, Buffer.from(text));
  } catch {
    // There is nowhere left to say so, and the work itself can go on.
  }
}

/** A name as it may be printed: exact in a pipe, and harmless on a terminal. */
export function shown(name: string): string {
  return outputIsTerminal() ? escapeControls(name) : name;
}

export function printLines(lines: readonly string[], terminator = '\n'): void {
  write(lines.map((line) => line + terminator).join(''));
}

export function jsonText(value: unknown): string {
  return `${JSON.stringify(value, null, 2)}\n`;
}

export function printJson(value: unknown): void {
  write(jsonText(value));
}

/** Prints an array as `printJson` would, without holding it. */
export class JsonArray {
  #isEmpty = true;

  add(items: readonly object[]): void {
    if (items.length === 0) return;
    write(`${this.#isEmpty ? '[' : ','}${jsonText(items).slice(1, -'\n]\n'.length)}`);
    this.#isEmpty = false;
  }

  end(): void {
    write(this.#isEmpty ? '[]\n' : '\n]\n');
  }
}

export function inform(message: string): void {
  writeError(`mfsutil: ${escapeControls(message)}\n`);
}

export function warn(message: string): void {
  inform(`warning: ${message}`);
}

/** The one function that sets the exit code. The highest one stands, so damage is never hidden by a lesser failure. */
export function markFailed(code: ErrorCode): void {
  process.exitCode = Math.max(Number(process.exitCode ?? 0), EXIT_CODES[code] ?? 1);
}

/** The one place where an error becomes text and an exit code. */
export function fail(error: unknown): void {
  if (error instanceof MfsError) {
    inform(error.message);
    markFailed(error.code);
    return;
  }
  const { message, stack } = error instanceof Error ? error : { message: String(error), stack: undefined };
  const isDebugging = process.env.MFSUTIL_DEBUG === '1';
  inform(`internal error: ${message}${isDebugging ? '' : '; MFSUTIL_DEBUG=1 shows where it happened'}`);
  if (isDebugging && stack) writeError(`${stack.split('\n').map(escapeControls).join('\n')}\n`);
  markFailed('EHOST');
}

const untold = onceEach();

/** Prints a verdict and sets its exit code. Several paths may lead through one image, so each line is printed once. */
export function report(verdict: Verdict): void {
  const { warnings, errors } = untold(verdict);
  for (const warning of warnings) warn(warning);
  for (const error of errors) fail(error);
}

/** Runs `work` on each item. A failure is reported and does not stop the rest. */
export function forEachReporting<Item, Result>(items: readonly Item[], work: (item: Item) => Result): Result[] {
  return items.flatMap((item) => {
    try {
      return [work(item)];
    } catch (error) {
      fail(error);
      return [];
    }
  });
}
