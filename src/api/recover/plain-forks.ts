// Recovered forks as plain files, one for each.

import type { MfsError } from '../../base/errors.js';
import { HostNames } from '../../path/host-names.js';
import { type Sink, Writer } from '../sink.js';
import type { RecoveredKind, Recovery } from './recover.js';

export interface Saved {
  /** For each fork, the path in the sink of the file that has it, or undefined where `errors` says why not. */
  outputs: (string | undefined)[];
  warnings: string[];
  errors: MfsError[];
}

const EXTENSIONS: Record<RecoveredKind, string> = {
  text: '.txt',
  macpaint: '.macpaint',
  macwrite: '.macwrite',
  application: '.application.rsrc',
  resources: '.rsrc',
  unknown: '.data',
};

/** What a fork is called that has no name. */
export function originOf({ facts: { fileNumber, source }, pieces }: Recovery): string {
  return fileNumber === null ? `${source}-at-sector-${pieces[0]?.first}` : `file-${fileNumber}`;
}

function stemOf(recovery: Recovery): string {
  const { source, offset, complete, likelyName, name = source === 'content' ? likelyName : undefined } = recovery.facts;
  const piece = offset === undefined ? '' : `-from-byte-${offset}`;
  return `${originOf(recovery)}${name ? `-${name}` : ''}${piece}${complete || source === 'fragment' ? '' : '-partial'}`;
}

/** A host file name for each fork, no two alike. */
export function recoveredNames(recoveries: readonly Recovery[]): string[] {
  const names = new HostNames();
  return recoveries.map((recovery) => {
    const extension = EXTENSIONS[recovery.facts.kind];
    return names.claim(stemOf(recovery), [extension]) + extension;
  });
}

export function saveForks(sink: Sink, recoveries: readonly Recovery[], names = recoveredNames(recoveries)): Saved {
  const writer = new Writer(sink);
  const outputs = recoveries.map(({ content }, index) =>
    writer.attempt(() => writer.write([{ path: [names[index] ?? ''], bytes: content.read() }])[0]),
  );
  return { outputs, warnings: [], errors: writer.errors };
}
