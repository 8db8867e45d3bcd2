// Recovered forks as plain files, one for each.

import { NO_BYTES } from '../../base/bytes.js';
import type { MfsError } from '../../base/errors.js';
import { withCodes } from '../../mac/finder-info.js';
import { fromHostName, HostNames } from '../../path/host-names.js';
import { madeUpVolume, type PlacedFile } from '../made-up-volume.js';
import type { OpenVolume } from '../open-volume.js';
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
    writer.attempt(() => writer.write([{ path: [names[index] ?? ''], bytes: content.stream(() => {}, false) }])[0]),
  );
  return { outputs, warnings: [], errors: writer.errors };
}

/** The forks as a volume, each a file of its own that is named as it would be saved, to be converted or shown. */
export function volumeOfForks(title: string, recoveries: readonly Recovery[], encoding?: string): OpenVolume {
  const names = recoveredNames(recoveries);
  const files = recoveries.map(({ facts: { kind, fork, type }, content }, index): PlacedFile => {
    // Text that is padded to a whole sector needs its type, and so do the kinds that no content shows.
    const known = fork === 'data' && type?.length === 4 ? type : undefined;
    const finderInfo = withCodes(NO_BYTES, { type: kind === 'text' ? 'TEXT' : known });
    const info = { nameBytes: NO_BYTES, finderInfo, locked: false, created: 0, modified: 0 };
    return { name: fromHostName(names[index] ?? ''), info, [fork]: content };
  });
  return madeUpVolume(title, files, encoding);
}
