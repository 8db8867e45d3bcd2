// Answers the completion scripts for what they cannot know: values, operands, and the names inside an image.

import type { VolumeOptions } from '../../api/open.js';
import { ifPossible } from '../../base/errors.js';
import { isHostDirectory } from '../../host/collections/walk.js';
import { foldName } from '../../mac/encodings.js';
import type { VolumeNode } from '../../path/volume-tree.js';
import { type CommandSpec, type Completion, flagsOf, type OptionSpec, takesValue } from '../command.js';
import { loadCommands } from '../command-table.js';
import { printLines } from '../output.js';
import { type Location, namespaceFor } from '../targets.js';

/** Either words to offer, or a kind of host path for the shell to complete by itself. */
type Answer = readonly string[] | 'file' | 'directory';

interface Line {
  operands: string[];
  opening: VolumeOptions;
  /** The option whose value is being typed. */
  awaiting?: OptionSpec;
}

function readLine(spec: CommandSpec, words: readonly string[]): Line {
  const line: Line = { operands: [], opening: {} };
  for (const word of words) {
    const flag = line.awaiting && flagsOf(line.awaiting).at(-1);
    if (flag === '--encoding') line.opening.encoding = word;
    if (flag === '--volume') line.opening.volume = Number(word);
    if (word === '--archive') line.opening.archive = true;
    if (word === '--folders') line.opening.folders = true;
    if (!flag && !word.startsWith('-')) line.operands.push(word);
    line.awaiting = flag
      ? undefined
      : spec.options.find((option) => takesValue(option) && flagsOf(option).includes(word));
  }
  return line;
}

/** The names in a directory that continue `typed`. Names that a line cannot hold are left out. */
function namesIn(directory: VolumeNode | undefined, head: string, typed: string): string[] {
  return (directory?.children ?? [])
    .map(({ name, kind }) => `${head}${head ? name.replaceAll('/', ':') : name}${kind === 'directory' ? '/' : ''}`)
    .filter((candidate) => foldName(candidate).startsWith(foldName(typed)) && !/[\0-\x1f]/.test(candidate));
}

function headOf(typed: string): string {
  return typed.slice(0, typed.lastIndexOf('/') + 1);
}

/** Opening a pipe would wait for ever, and resolving "NAME/" only ever opens a regular file. */
function enter(path: string, options: VolumeOptions): Location | undefined {
  return ifPossible(() => namespaceFor(options).enter(`${path}/`));
}

function answerFor(kind: Completion, typed: string, imagePath: string, options: VolumeOptions): Answer {
  const head = headOf(typed);
  if (kind === 'name') {
    const place = enter(imagePath, options);
    const directory = head ? ifPossible(() => place?.image.resolve(head, place.node)) : undefined;
    return directory ? namesIn(directory, head, typed) : namesIn(place?.node, '', typed);
  }
  const joined = kind === 'file' && head && !isHostDirectory(head) ? enter(head, options) : undefined;
  if (joined) return namesIn(joined.node, head, typed);
  return kind === 'none' ? [] : kind;
}

function complete(name: string, spec: CommandSpec, words: readonly string[], typed: string): Answer {
  const { operands, opening, awaiting } = readLine(spec, words);
  const last = spec.operands.at(-1);
  const operand = spec.operands[operands.length] ?? (last?.syntax.includes('...') ? last : undefined);
  const fixed = awaiting ? (awaiting.choices ?? awaiting.suggestions) : operand?.choices;
  if (fixed) return fixed.filter((word) => word.startsWith(typed));
  const imagePath = operands[spec.operands.findIndex(({ syntax }) => syntax.includes('image'))] ?? '';
  const options = { ...opening, folders: opening.folders || name === 'tree' };
  return answerFor((awaiting ?? operand)?.completes ?? 'none', typed, imagePath, options);
}

/** Takes the words after `mfsutil`, the last being the one typed. Prints "file", "directory", or "words" and a list. */
export function printCandidates([name = '', ...words]: string[]): void {
  const spec = loadCommands(name).get(name);
  const answer = spec ? complete(name, spec, words.slice(0, -1), words.at(-1) ?? '') : 'file';
  printLines(typeof answer === 'string' ? [answer] : ['words', ...answer]);
}
