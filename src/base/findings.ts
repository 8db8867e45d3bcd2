export type Severity = 'error' | 'warning' | 'note';

/** Every code that `check` reports. docs/damage.md explains each. */
export const FINDING_CODES = [
  'container-checksum',
  'container-trailing-bytes',
  'container-truncated',
  'container-member',
  'sector-unreadable',
  'mdb-signature',
  'mdb-directory',
  'mdb-block-size',
  'mdb-allocation-area',
  'mdb-next-file-number',
  'mdb-free-blocks',
  'mdb-clump-size',
  'mdb-name',
  'mdb-backup',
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
  'cross-link',
  'orphan-blocks',
  'physical-length',
  'tag-mismatch',
  'tag-blank',
  'tags-stale',
  'tags-absent',
] as const;

export type FindingCode = (typeof FINDING_CODES)[number];

export interface Finding {
  /** An error means that file bytes are wrong or missing. Bookkeeping slips are warnings. */
  severity: Severity;
  code: FindingCode;
  message: string;
  /** The name of the file affected. */
  file?: string;
}

export function finding(severity: Severity, code: FindingCode, message: string, file?: string): Finding {
  return file === undefined ? { severity, code, message } : { severity, code, message, file };
}
