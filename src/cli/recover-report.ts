// What `recover` prints.

import type { RecoveredFork } from '../api/mfs/making.js';
import { counted } from '../base/phrases.js';
import type { Painter } from './display.js';
import { shown } from './output.js';

/** A recovered fork as plain data. */
export interface RecoveryRecord extends Omit<RecoveredFork, 'read' | 'sectors'> {
  /** Where the first of its sectors was found. */
  firstSector?: number;
  /** The file that it was saved as. */
  output?: string;
}

export function recoveryRecord({ read: _read, sectors, ...facts }: RecoveredFork, output?: string): RecoveryRecord {
  return { ...facts, firstSector: sectors[0], output };
}

export function describeRecovered(record: RecoveryRecord, paint: Painter): string[] {
  const { fileNumber, source, firstSector, fork, size, kind, output } = record;
  const name = record.name === undefined ? '' : ` "${shown(record.name)}"`;
  const title = fileNumber === null ? `${source} at sector ${firstSector}` : `file ${fileNumber}${name}`;
  const state = record.complete ? paint('green', 'complete') : paint('yellow', 'partial ');
  const facts = [`${fork} fork`, counted(size, 'byte'), ...(kind === 'unknown' ? [] : [kind])];
  return [
    `${state}  ${title}: ${facts.join(', ')}${output ? ` → ${shown(output)}` : ''}`,
    `          ${paint('dim', shown(record.evidence))}`,
  ];
}

/** `folder` is where they were saved, if they were. */
export function summariseRecovery(records: readonly RecoveryRecord[], folder?: string): string {
  if (records.length === 0) return 'Nothing deleted or lost was found';
  const found = `${counted(records.length, 'fork')} found, ${records.filter(({ complete }) => complete).length} complete`;
  if (folder === undefined) return `${found}; add -o DIR to save them`;
  return `${found}; saved ${records.filter(({ output }) => output).length} to ${shown(folder)}`;
}
