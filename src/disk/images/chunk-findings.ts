// What NDIF and UDIF say of a coding that is not read, and of their CRCs.

import { MfsError } from '../../base/errors.js';
import { type Finding, finding } from '../../base/findings.js';
import { lazy } from '../../base/lazy.js';
import type { DiskContent } from '../disk-format.js';

export interface ChunksCrc {
  stated: number;
  /** Reads every sector that it covers. Undefined if one is unreadable. */
  compute(): number | undefined;
  /** True if each chunk has a checksum of its own, so that reading it shows its damage. */
  isRedundant?: boolean;
}

const WRONG = 'The image fails its CRC: some of its bytes are wrong, and nothing tells which.';
const UNKNOWN = 'The image has unreadable sectors, so its CRC cannot vouch for the others.';

export function unreadCoding(name: string | undefined, type: number, hint: string): MfsError {
  const coding = name ?? `method 0x${type.toString(16)}`;
  return new MfsError('EFTYPE', `compressed with ${coding}, which mfsutil does not read`, { hint });
}

export function checksBy(crcs: readonly ChunksCrc[]): Pick<DiskContent, 'inspect' | 'hiddenDamage'> {
  const checks = crcs.map((crc) => ({ ...crc, compute: lazy(crc.compute) }));
  const isWrong = ({ stated, compute }: ChunksCrc): boolean => (compute() ?? stated) !== stated;
  const reportIf = (isSo: boolean, message: string): Finding[] =>
    isSo ? [finding('error', 'container-checksum', message)] : [];
  return {
    inspect: (): Finding[] => [
      ...reportIf(checks.some(isWrong), WRONG),
      ...reportIf(
        checks.some(({ compute }) => compute() === undefined),
        UNKNOWN,
      ),
    ],
    hiddenDamage: (): Finding[] =>
      reportIf(
        checks.some((crc) => !crc.isRedundant && isWrong(crc)),
        WRONG,
      ),
  };
}
