// What is said of the sectors that a capture gave only with trouble.

import { type Finding, finding, warningOf } from '../base/findings.js';
import { capitalised, numbered } from '../base/phrases.js';
import type { SectorState } from './disk-format.js';

export function sectorsThatAre(state: SectorState, states: readonly SectorState[]): number[] {
  return states.flatMap((other, sector) => (other === state ? sector : []));
}

/** `consequence` is a clause. */
export function mendedSectors(sectors: readonly number[], consequence: string, file?: string): Finding {
  const which = capitalised(numbered('sector', sectors));
  return warningOf('sector-mended', `${which} had to be mended. The checksum is right, but ${consequence}.`, file);
}

export function stateFindings(states: readonly SectorState[]): Finding[] {
  const [mended, weak] = [sectorsThatAre('mended', states), sectorsThatAre('weak', states)];
  const weakMessage = `${capitalised(numbered('sector', weak))} read well on some passes only.`;
  return [
    ...(mended.length > 0 ? [mendedSectors(mended, 'no plain pass was good')] : []),
    ...(weak.length > 0 ? [finding('note', 'sector-weak', weakMessage)] : []),
  ];
}
