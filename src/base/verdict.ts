// What a piece of work must say about the findings that touch it. Every command's exit code for damage comes from here.

import { MfsError } from './errors.js';
import { costOf, type Finding } from './findings.js';
import { abridged } from './phrases.js';

export interface Work {
  /** It finds files by name, relies on the listing being whole, takes all the sectors, or checks everything. */
  kind: 'lookup' | 'listing' | 'sectors' | 'check';
  /** The files whose bytes it reads, by `fileLabel`. */
  files?: ReadonlySet<string>;
  /** Also verify every other member of the archive that the disk is in. */
  withArchive?: boolean;
}

export const LISTING: Work = { kind: 'listing' };
export const SECTORS: Work = { kind: 'sectors' };
export const CHECK: Work = { kind: 'check' };

/** The one way to ask any layer for its findings. It gives at least those that touch the work, and reads no more. */
export type Doubts = (work: Work) => Finding[];

/** Any error makes the exit code 4. */
export interface Verdict {
  warnings: string[];
  errors: MfsError[];
}

export function isThorough({ kind }: Work): boolean {
  return kind === 'sectors' || kind === 'check';
}

function touches(found: Finding, { kind, files }: Work): boolean {
  if (found.severity === 'note') return false;
  if (kind === 'check') return true;
  if (costOf(found) === 'files') return kind !== 'sectors' && found.severity === 'error';
  return costOf(found) !== 'fork' || files?.has(found.file ?? '') === true;
}

/** `subject` is what the messages call the image. */
export function verdictOn(findings: readonly Finding[], work: Work, subject?: string): Verdict {
  const verdict: Verdict = { warnings: [], errors: [] };
  const wrongFiles = new Set<string>();
  for (const found of findings.filter((one) => touches(one, work))) {
    const { severity, message, file, source = subject } = found;
    const cost = costOf(found);
    if (severity === 'error' && cost === 'files') {
      const loss = new MfsError('EIO', `files are missing, or may be. ${message}`, { subject: source });
      if (work.kind === 'lookup') verdict.warnings.push(loss.message);
      else verdict.errors.push(loss);
    } else if (severity === 'error' && (work.kind === 'check' || cost === 'anywhere' || cost === 'choice')) {
      verdict.errors.push(new MfsError('EIO', message, { subject: source }));
    } else {
      // Reading has gone round an error in the bookkeeping. Errors in forks are summed up below.
      verdict.warnings.push([file ?? source ?? [], message].flat().join(': '));
      if (severity === 'error' && cost === 'fork') wrongFiles.add(`"${file}"`);
    }
  }
  if (wrongFiles.size > 0)
    verdict.errors.push(new MfsError('EIO', `${abridged([...wrongFiles])} may hold wrong bytes`, { subject }));
  return verdict;
}
