import { MfsError } from '../base/errors.js';
import { expandWildcards } from '../host/namespace/wildcards.js';
import type { CommandSpec } from './command.js';
import { takesFlag } from './stray-operands.js';

/**
 * Expands the wildcards in the operands that are host paths. A pattern that matches nothing stays, since it may be
 * for a volume's files. Throws EUSAGE where a second match would be taken for the next operand, such as an output.
 */
export function expandOperands(spec: CommandSpec, operands: readonly string[], options: object): string[] {
  return operands.flatMap((operand, at) => {
    const role = spec.operands[at] ?? spec.operands.at(-1);
    const matches = role?.completes === 'file' || 'each' in options ? expandWildcards(operand) : [];
    if (matches.length > 1 && !role?.syntax.includes('...') && !takesFlag(spec, '--each')) {
      throw new MfsError('EUSAGE', `matches ${matches.length} files`, { subject: operand, hint: 'name one of them' });
    }
    return matches.length > 0 ? matches : operand;
  });
}
