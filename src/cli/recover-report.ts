// What `recover` prints.

import type { RecoveredFacts, Recovery } from '../api/recover/recover.js';
import { counted } from '../base/phrases.js';
import type { Painter } from './display.js';
import { shown } from './output.js';

/** A recovered fork as plain data. */
export interface RecoveryRecord extends RecoveredFacts {
  /** Where the first of its sectors was found. */
  firstSector?: number;
  /** The file that it was saved as, or in. */
  output?: string;
}

export function recoveryRecord({ facts, pieces }: Recovery, output?: string): RecoveryRecord {
  return { ...facts, firstSector: pieces[0]?.first, output };
}

export function describeRecovered(record: RecoveryRecord, paint: Painter): string[] {
  const { fileNumber, source, firstSector, fork, size, kind, output } = record;
  const name = record.name === undefined ? '' : ` "${shown(record.name)}"`;
  const title = fileNumber === null ? `${source} at sector ${firstSector}` : `file ${fileNumber}${name}`;
  const likely = record.likelyName === undefined ? '' : `; probably "${record.likelyName}"`;
  const state = record.complete ? paint('green', 'complete') : paint('yellow', 'partial ');
  const facts = [`${fork} fork`, counted(size, 'byte'), ...(kind === 'unknown' ? [] : [kind])];
  return [
    `${state}  ${title}: ${facts.join(', ')}${output ? ` → ${shown(output)}` : ''}`,
    `          ${paint('dim', shown(record.evidence + likely))}`,
  ];
}

/** `folder` is where they were saved, if they were. */
export function summariseRecovery(records: readonly RecoveryRecord[], folder?: string): string {
  if (records.length === 0) return 'Nothing deleted or lost was found';
  const found = `${counted(records.length, 'fork')} found, ${records.filter(({ complete }) => complete).length} complete`;
  if (folder === undefined) return `${found}; add -o DIR to save them`;
  return `${found}; saved ${records.filter(({ output }) => output).length} to ${shown(folder)}`;
}

/** What else can be done with forks that were found, and not saved as whole files. */
export function adviceOn(isMfs: boolean): string {
  const undelete = isMfs ? ', and "mfsutil repair --undelete" puts them back on a copy of the disk' : '';
  return `With -o DIR, --format macbinary saves whole Mac files, with both forks and their types${undelete}`;
}
