// Operands in the wrong place: a second image, an output folder, a folder of images, or the image last.

import { attempt, ifPossible, MfsError } from '../base/errors.js';
import { hostPathExists, isHostDirectory, isHostFile } from '../host/collections/walk.js';
import { Namespace } from '../host/namespace/namespace.js';
import { resolve } from '../path/resolve.js';
import { type CommandSpec, flagsOf } from './command.js';

/** What a command's options tell of the line that it was run with. */
export interface Invocation {
  invokedAs?: string;
  output?: string;
}

const WRITE_TO_A_FOLDER = ['extract', 'export'];
const TAKE_EACH = ['ls', ...WRITE_TO_A_FOLDER];
const EACH_HINT = 'for several images, add --each';

export function takesFlag(spec: CommandSpec, flag: string): boolean {
  return spec.options.some((option) => flagsOf(option).includes(flag));
}

/** An argument as it would be typed in a shell. */
export function quoted(argument: string): string {
  if (/^[\p{L}\d_./:@+=-]+$/u.test(argument)) return argument;
  return process.platform === 'win32' ? `"${argument}"` : `'${argument.replaceAll("'", "'\\''")}'`;
}

function kindOnHost(path: string): 'image' | 'folder' | undefined {
  const namespace = new Namespace({ filesystem: 'any' });
  const node = attempt(() => resolve(namespace, `${path}/`));
  namespace.close();
  // An image may need a choice of volume, or be damaged.
  if (node instanceof MfsError) return node.code === 'EUSAGE' || node.code === 'EIO' ? 'image' : undefined;
  return node.fs === namespace.root.fs ? 'folder' : 'image';
}

function hintFor(path: string, isLast: boolean, { invokedAs = '', output }: Invocation): string | undefined {
  if (!TAKE_EACH.includes(invokedAs)) return undefined;
  const kind = kindOnHost(path);
  const mayBeOutput = WRITE_TO_A_FOLDER.includes(invokedAs) && isLast && output === undefined && !/[*?]/.test(path);
  if (mayBeOutput && kind !== 'image') return `to write into that folder, use -o ${quoted(path)}`;
  return kind && EACH_HINT;
}

/** The error for a PATH that is not on the volume, with a next step if it may have been meant for the host. */
export function explainStrayOperand(error: MfsError, path: string, isLast: boolean, invocation: Invocation): MfsError {
  const isAbsent = (error.code === 'ENOENT' || error.code === 'ENAMETOOLONG') && !error.hint;
  const hint = isAbsent && hintFor(path, isLast, invocation);
  return hint ? new MfsError(error.code, `${error.reason} on the volume`, { subject: error.subject, hint }) : error;
}

/** A next step for a command that got more operands than it takes. */
export function hintForExtraOperands(spec: CommandSpec): string | undefined {
  const hints = [takesFlag(spec, '-o') && 'name the output with -o', takesFlag(spec, '--each') && EACH_HINT];
  return hints.filter(Boolean).join('; ') || undefined;
}

/** Whether `first` would do as a later operand, were `image` in its place. */
function fitsAfter(image: string, first: string, { operands: [, role] }: CommandSpec): boolean {
  if (!isHostFile(image)) return false;
  const namespace = new Namespace({ filesystem: 'any' });
  const volume = ifPossible(() => namespace.enter(image).image);
  const fits =
    role?.completes === 'name'
      ? ifPossible(() => volume?.glob(first)) !== undefined
      : role?.syntax === '<file...>' &&
        volume?.filesystem === 'MFS' &&
        (hostPathExists(first) || ifPossible(() => resolve(namespace, first)) !== undefined);
  namespace.close();
  return fits;
}

/** The error that a command ended with, with a next step if its first operand was a folder, or was not the image. */
export function explainFirstOperand(
  error: MfsError,
  spec: CommandSpec,
  args: readonly string[],
  [first = '', ...rest]: readonly string[],
): MfsError {
  if (!`${error.subject}: `.startsWith(`${first}: `) || spec.operands[0]?.syntax !== '<image>') return error;
  const image =
    ['ENOENT', 'EFTYPE', 'EINVAL', 'EISDIR'].includes(error.code) &&
    rest.findLast((path) => fitsAfter(path, first, spec));
  if (image) {
    const line = args.toSpliced(args.lastIndexOf(image), 1).toSpliced(args.indexOf(first, 1), 0, image);
    return error.withHint(`the image comes first: mfsutil ${line.map(quoted).join(' ')}`);
  }
  const isFolder = error.code === 'EISDIR' && takesFlag(spec, '--each') && isHostDirectory(first);
  return isFolder ? error.withHint('for every disk in it, add --each') : error;
}
