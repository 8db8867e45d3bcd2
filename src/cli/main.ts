import { CommanderError } from 'commander';
import { ifPossible, MfsError } from '../base/errors.js';
import { type CommandSpec, type Commands, flagsOf, takesValue } from './command.js';
import { loadCommands } from './command-table.js';
import { printCandidates } from './completion/candidates.js';
import { runLegacy } from './legacy.js';
import { printManPage } from './man-page.js';
import { fail, markFailed } from './output.js';
import { answerWithoutCommand } from './overview.js';
import { buildProgram, usageError } from './program.js';
import { explainFirstOperand, hintForExtraOperands } from './stray-operands.js';
import { namespaceFor } from './targets.js';

/**
 * Mac users began names with dashes to sort them first. An argument that is no option, and is a file on the volume,
 * is respelled as a path.
 */
function respellDashedNames(args: readonly string[], spec: CommandSpec): string[] {
  const flags = spec.options.flatMap(flagsOf);
  const valueFlags = spec.options.filter(takesValue).flatMap(flagsOf);
  const imageAt = args.findIndex(
    (arg, at) => at > 0 && !arg.startsWith('-') && !valueFlags.includes(args[at - 1] ?? ''),
  );
  if (imageAt < 0 || !spec.operands.some(({ completes }) => completes === 'name')) return [...args];
  const namespace = namespaceFor({});
  const image = ifPossible(() => namespace.enter(`${args[imageAt]}/`).image);
  const isName = (arg: string): boolean =>
    arg.startsWith('-') && !flags.includes(arg) && image?.findWhole(image.root, arg) !== undefined;
  const respelled = args.map((arg, at) => (at > imageAt && isName(arg) ? `./${arg}` : arg));
  // Windows cannot replace an image that is open.
  namespace.close();
  return respelled;
}

async function parseAndRun(args: readonly string[], commands: Commands): Promise<void> {
  const [name = ''] = args;
  const spec = commands.get(name);
  const program = buildProgram(commands);
  try {
    await program.parseAsync(args, { from: 'user' });
  } catch (error) {
    if (error instanceof MfsError && spec)
      throw explainFirstOperand(error, spec, args, program.commands[0]?.args ?? []);
    if (!(error instanceof CommanderError)) throw error;
    if (error.exitCode === 0) return;
    if (error.code === 'commander.help') return markFailed('EUSAGE');
    const respelled = spec && error.code === 'commander.unknownOption' ? respellDashedNames(args, spec) : args;
    if (respelled.some((arg, at) => arg !== args[at])) return parseAndRun(respelled, commands);
    const hint = spec && error.code === 'commander.excessArguments' ? hintForExtraOperands(spec) : undefined;
    throw usageError(error.message, spec && name, hint);
  }
}

async function dispatch(args: string[]): Promise<void> {
  const [first = '', ...rest] = args;
  // Asked by the completion scripts, and by the build.
  if (first === '__complete') return printCandidates(rest);
  if (first === '__man') return printManPage();
  if (/^-[vLXp]+$/.test(first)) return runLegacy(args);
  const commands = loadCommands(first);
  if (!commands.has(first) && answerWithoutCommand(args, commands)) return;
  return parseAndRun(args, commands);
}

/** Runs a command line and sets the exit code. Never rejects. */
export function main(args: string[]): Promise<void> {
  return dispatch(args).catch(fail);
}
