// What a piece of work must say about the findings that touch it. Every command's exit code for damage comes from here.

import { isNewIn } from './collections.js';
import { MfsError } from './errors.js';
import { costOf, type Finding, type FindingCode } from './findings.js';
import { abridged, grouped } from './phrases.js';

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

/** Gives a filter for verdicts that lets each message through once. */
export function onceEach(): (verdict: Verdict) => Verdict {
  const [warned, failed] = [new Set<string>(), new Set<string>()];
  // A lookup's warning is a listing's error in the same words, and must never stand in for it.
  return ({ warnings, errors }): Verdict => ({
    errors: errors.filter(({ message }) => isNewIn(failed, message)),
    warnings: warnings.filter((warning) => !failed.has(warning) && isNewIn(warned, warning)),
  });
}

/** `doubtful` has no error, but a warning that puts content in doubt. */
export type Soundness = 'sound' | 'doubtful' | 'damaged';

/** What findings of one severity cost. */
export interface Loss {
  /** Those whose bytes it is about. */
  files: string[];
  isListing: boolean;
  isAnywhere: boolean;
}

/** The verdict of a check on one volume. It is plain data. */
export interface Condition {
  verdict: Soundness;
  damaged: Loss;
  /** Without what is damaged already. */
  doubtful: Loss;
  /** The first error that costs neither of those: one in the volume's structures, or in the archive around it. */
  fault?: string;
}

/**
 * Warnings that name a file and say nothing against its bytes. Sound disks have them, from old slips of the Mac's own.
 * A broken chain or a cross-link is only a warning if it lies past the fork's end.
 */
const SLIPS: readonly FindingCode[] = [
  'file-number',
  'entry-malformed',
  'duplicate-name',
  'physical-length',
  'tag-mismatch',
  'chain-loop',
  'chain-outside',
  'chain-free',
  'chain-unknown',
  'cross-link',
  'extent-outside',
  'folder-count',
  'folder-thread',
];

function putsInDoubt({ severity, code, cost }: Finding): boolean {
  // A finding that states its cost means it. Folders that are too deep are shown elsewhere, with all their files.
  return severity === 'warning' && code !== 'folder-depth' && (cost !== undefined || !SLIPS.includes(code));
}

function lossOf(findings: readonly Finding[], known?: Loss): Loss {
  const costs = new Set(findings.map(costOf));
  const files = new Set(findings.flatMap((found) => (costOf(found) === 'fork' ? (found.file ?? []) : [])));
  for (const file of known?.files ?? []) files.delete(file);
  return {
    files: [...files],
    isListing: costs.has('files') && !known?.isListing,
    isAnywhere: costs.has('anywhere') && !known?.isAnywhere,
  };
}

/** Judges all the findings of a check, before they are `published`. */
export function conditionOf(findings: readonly Finding[]): Condition {
  const errors = findings.filter(({ severity }) => severity === 'error');
  const damaged = lossOf(errors);
  const doubtful = lossOf(findings.filter(putsInDoubt), damaged);
  const isInDoubt = doubtful.files.length > 0 || doubtful.isListing || doubtful.isAnywhere;
  const fault = errors.find((found) => ['bookkeeping', 'choice'].includes(costOf(found)))?.message;
  return { verdict: errors.length > 0 ? 'damaged' : isInDoubt ? 'doubtful' : 'sound', damaged, doubtful, fault };
}

/** What is lost or in doubt, as clauses, worst first. None for a sound volume. */
export function describeLoss({ damaged, doubtful, fault }: Condition, mostNames?: number): string[] {
  const named = (state: string, { files }: Loss): string | false => {
    const names = files.map((file) => `"${file}"`);
    return names.length > 0 && `${state}: ${abridged(names, mostNames)}`;
  };
  return [
    damaged.isAnywhere && 'some bytes are wrong, and they could be in any file',
    damaged.isListing && 'files are missing, or may be',
    fault?.replace(/^./, (letter) => letter.toLowerCase()).replace(/\.$/, ''),
    named('bytes wrong or missing', damaged),
    doubtful.isAnywhere && 'any file may have changed since the image was made',
    doubtful.isListing && 'files may be missing',
    named('in doubt', doubtful),
  ].filter((clause) => typeof clause === 'string');
}

/** "28 sound, 2 doubtful, 1 damaged". */
export function describeVerdicts(verdicts: readonly Soundness[]): string {
  const count = (wanted: Soundness): string =>
    `${grouped(verdicts.filter((verdict) => verdict === wanted).length)} ${wanted}`;
  return `${count('sound')}, ${count('doubtful')}, ${count('damaged')}`;
}
