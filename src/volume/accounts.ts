// Whether a listing is whole. It is when the volume's own accounts balance; docs/damage.md has the rule.

import { errorOf, type Finding } from '../base/findings.js';
import { counted, grouped } from '../base/phrases.js';

export interface Accounts {
  /** A clause for each account that shows more than the listing has. */
  shortfalls: readonly string[];
  /** What is wrong with the sectors or nodes of the directory itself. */
  faults: readonly Finding[];
  /** True if the counts that would show a loss are themselves lost. */
  areLost?: boolean;
}

/** The clause for a count that is above what was found, if it is. `counter` is like "the header counts". */
export function shortfall(counter: string, stated: number, noun: string, found: number): string[] {
  return stated > found ? [`${counter} ${counted(stated, noun)}, of which ${grouped(found)} can be found`] : [];
}

export function unownedBlocks(count: number): string[] {
  return count > 0 ? [`${counted(count, 'block')} in use ${count === 1 ? 'has' : 'have'} no owner`] : [];
}

/**
 * The faults, as warnings where reading has gone round them, and one error if files may be lost. One account that is
 * short can be old bookkeeping. Two are a loss, and so is one together with a fault.
 */
export function judgeAccounts({ shortfalls, faults, areLost }: Accounts): Finding[] {
  if (faults.length === 0 && shortfalls.length === 0) return [];
  const warnings = faults.map((fault): Finding => ({ ...fault, severity: 'warning', cost: 'files' }));
  const worst = faults.findIndex(({ severity }) => severity === 'error');
  const [fault] = worst < 0 ? [] : faults.slice(worst);
  if (fault && (areLost || shortfalls.length > 0)) return warnings.with(worst, { ...fault, cost: 'files' });
  if (shortfalls.length < 2) return warnings;
  const message = `The volume's accounts do not balance: ${shortfalls.join('; ')}.`;
  return [{ ...errorOf('files-lost', message), cost: 'files' }, ...warnings];
}
