export type Severity = 'error' | 'warning' | 'note';

/** Every code that `check` reports. docs/damage.md explains each. */
export const FINDING_CODES = [
  'container-checksum',
  'container-trailing-bytes',
  'container-truncated',
  'container-member',
  'track-layout',
  'volume-start',
  'sectors-shifted',
  'forks-misplaced',
  'partition-missing',
  'partition-length',
  'sector-unreadable',
  'sector-mended',
  'sector-weak',
  'sector-unverified',
  'mdb-signature',
  'mdb-directory',
  'mdb-block-size',
  'mdb-allocation-area',
  'mdb-next-file-number',
  'mdb-free-blocks',
  'mdb-clump-size',
  'mdb-name',
  'mdb-backup',
  'files-lost',
  'file-count',
  'free-count',
  'file-number',
  'entry-malformed',
  'duplicate-name',
  'chain-loop',
  'chain-outside',
  'chain-free',
  'chain-short',
  'chain-unknown',
  'chain-at-risk',
  'cross-link',
  'orphan-blocks',
  'physical-length',
  'tag-mismatch',
  'tag-blank',
  'tags-stale',
  'tags-absent',
  'map-overlap',
  'directory-twin',
  'sector-twins',
  'resource-map',
  'painting-short',
  'macwrite-table',
  'name-length',
  'folder-missing',
  'tree-header',
  'tree-node',
  'tree-loop',
  'tree-index',
  'tree-order',
  'tree-count',
  'folder-loop',
  'folder-lost',
  'folder-depth',
  'folder-count',
  'folder-thread',
  'extent-short',
  'extent-outside',
  'extent-unused',
  'bitmap-free',
] as const;

export type FindingCode = (typeof FINDING_CODES)[number];

/**
 * What a finding costs: `files` missing from the listing, bytes of one file's `fork`, bytes that could be `anywhere`,
 * a disk that was missing from the `choice` of volumes, or only `bookkeeping`.
 */
export type Cost = 'files' | 'fork' | 'anywhere' | 'choice' | 'bookkeeping';

export interface Finding {
  /** An error means that file bytes are wrong or missing. Bookkeeping slips are warnings. */
  severity: Severity;
  code: FindingCode;
  message: string;
  /** The file affected: its name, or on a volume with real folders its path. */
  file?: string;
  /** Default: `fork` if it names a file, and otherwise `bookkeeping`. @internal */
  cost?: Cost;
  /** The image or archive member that it is about, if that is not the one that was opened. @internal */
  source?: string;
}

export function finding(severity: Severity, code: FindingCode, message: string, file?: string): Finding {
  return file === undefined ? { severity, code, message } : { severity, code, message, file };
}

export const errorOf = (code: FindingCode, message: string, file?: string): Finding =>
  finding('error', code, message, file);
export const warningOf = (code: FindingCode, message: string, file?: string): Finding =>
  finding('warning', code, message, file);

export function costing(cost: Cost, findings: readonly Finding[]): Finding[] {
  return findings.map((found) => ({ cost, ...found }));
}

export function costOf(found: Finding): Cost {
  return found.cost ?? (found.file === undefined ? 'bookkeeping' : 'fork');
}

/** The finding as reports and the library give it. */
export function published(found: Finding): Finding {
  const { severity, code, message, file, source } = found;
  return finding(severity, code, source === undefined ? message : `In ${source}: ${message}`, file);
}

const SEVERITIES: readonly Severity[] = ['error', 'warning', 'note'];

export function bySeverity(one: Finding, other: Finding): number {
  return SEVERITIES.indexOf(one.severity) - SEVERITIES.indexOf(other.severity);
}
