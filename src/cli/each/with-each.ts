import { MfsError } from '../../base/errors.js';
import type { CommandSpec, OperandSpec, OptionSpec } from '../command.js';
import { JOBS } from '../common-options.js';
import { hintForExtraOperands } from '../stray-operands.js';
import type { EachCommand, EachOptions, EachReport } from './each-job.js';
import { runResumably } from './run-each.js';

const EACH: OptionSpec = {
  flags: '--each',
  help: 'do every volume of every image or folder named',
};
const MORE_IMAGES: OperandSpec = {
  syntax: '[more...]',
  help: 'with --each, more images or folders',
  completes: 'file',
};

/** Gives a command `--each`, whose code loads only when that is used. */
export function withEach<Options, EachOwn extends EachOptions, Report extends EachReport>(
  load: () => EachCommand<EachOwn, Report>,
  spec: CommandSpec<Options>,
): CommandSpec<Options & EachOwn & { each?: boolean }> {
  const takesMany = spec.operands.some(({ syntax }) => syntax.includes('...'));
  return {
    ...spec,
    operands: takesMany ? spec.operands : [...spec.operands, MORE_IMAGES],
    options: [...spec.options, EACH, JOBS],
    run(operands, options, allCommands): void | Promise<void> {
      if (options.each) return runResumably(load(), operands, options);
      if (!takesMany && operands.length > spec.operands.length) {
        throw new MfsError('EUSAGE', 'too many arguments', {
          subject: 'usage',
          hint: hintForExtraOperands({ ...spec, options: [...spec.options, EACH] }),
        });
      }
      return spec.run(operands, options, allCommands);
    },
  };
}
