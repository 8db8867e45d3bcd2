import type { MfsError } from '../../base/errors.js';
import type { RecoveredFork, RecoveredKind } from '../../formats/mfs/recover/recover.js';
import { HostNames } from '../../path/host-names.js';
import { type Sink, Writer } from '../sink.js';

const EXTENSIONS: Record<RecoveredKind, string> = {
  text: '.txt',
  macpaint: '.macpaint',
  macwrite: '.macwrite',
  application: '.application.rsrc',
  resources: '.rsrc',
  unknown: '.data',
};

function stemOf({ fileNumber, name, source, sectors, offset, complete }: RecoveredFork): string {
  const origin = fileNumber === null ? `${source}-at-sector-${sectors[0]}` : `file-${fileNumber}`;
  const piece = offset === undefined ? '' : `-from-byte-${offset}`;
  return `${origin}${name ? `-${name}` : ''}${piece}${complete || source === 'fragment' ? '' : '-partial'}`;
}

/** A host file name for each fork, no two alike. */
export function recoveredNames(forks: readonly RecoveredFork[]): string[] {
  const names = new HostNames();
  return forks.map((fork) => names.claim(stemOf(fork), [EXTENSIONS[fork.kind]]) + EXTENSIONS[fork.kind]);
}

/** Writes each fork as a plain file. `outputs` has its name in the sink, or undefined where `errors` says why not. */
export function saveRecovered(
  sink: Sink,
  forks: readonly RecoveredFork[],
  names = recoveredNames(forks),
): { outputs: (string | undefined)[]; errors: MfsError[] } {
  const writer = new Writer(sink);
  const outputs = forks.map((fork, index) =>
    writer.attempt(() => writer.write([{ path: [names[index] ?? ''], bytes: fork.read() }])[0]),
  );
  return { outputs, errors: writer.errors };
}
