// What all the passes over one track add up to.

import { areEqual } from '../../base/likeness.js';
import type { SectorState } from '../disk-format.js';
import type { Bits } from './bits.js';
import type { Pass } from './fields.js';
import { FIELD_BITS, NO_ADDRESS } from './fields.js';
import { SECTOR_BITS, sectorsPerTrack } from './geometry.js';

/** How much longer than is usual a revolution may be. */
const REVOLUTION_MARGIN = 1.15;
/** A majority that none of the first few copies is part of is not looked for. */
const MAX_COMPARED = 8;

/** Each completes "sector N …". */
const FAULTS = {
  noData: 'has no data field in the capture',
  cut: 'is cut off in the capture',
  checksum: 'fails its checksum in the capture',
  unstable: 'reads in different ways in the capture, each with a right checksum',
} as const;

export interface SectorReading {
  state: SectorState;
  /** The tag, then the data. */
  content?: Uint8Array;
  /** Why it is lost, unless there is no trace of it. */
  fault?: string;
}

interface SectorTally {
  /** The content of every intact pass. */
  copies: Uint8Array[];
  hasFailed: boolean;
  fault: string | undefined;
  /** What mending made of the passes, if none was intact. */
  mended: readonly Uint8Array[];
}

export class TrackTally {
  readonly track: number;
  readonly sectors: SectorTally[] = [];
  /** The format byte of its addresses. */
  format = 0;

  constructor(track: number) {
    this.track = track;
    for (let left = sectorsPerTrack(track >> 1); left > 0; left--) {
      this.sectors.push({ copies: [], hasFailed: false, fault: undefined, mended: [] });
    }
  }

  add(bits: Bits, passes: readonly Pass[]): void {
    for (const pass of passes) {
      const sector = this.sectors[pass.sector];
      if (sector && pass.track === this.track) {
        sector.hasFailed ||= !pass.content && pass.start + FIELD_BITS <= bits.count;
        this.#record(bits, pass, sector);
      } else if (sector && pass.track === NO_ADDRESS) {
        // The capture may have begun just after the address, and the number may be misread.
        sector.hasFailed ||= pass.start > SECTOR_BITS && !this.#isElsewhere(pass, passes);
      }
    }
    this.#noteSilentRevolutions(bits, passes);
  }

  /** `seam` repeats the ends of bits that were added already. A failure there may be the fault of the join. */
  addAcrossSeam(seam: Bits, passes: readonly Pass[]): void {
    for (const pass of passes) {
      const sector = this.sectors[pass.sector];
      if (pass.track === this.track && sector?.copies.length === 0) this.#record(seam, pass, sector);
    }
  }

  #record(bits: Bits, { format, content, hasDataField, start }: Pass, sector: SectorTally): void {
    this.format ||= format;
    if (content) {
      sector.copies.push(content);
    } else {
      const fault = start + FIELD_BITS > bits.count ? FAULTS.cut : FAULTS.checksum;
      if (hasDataField && sector.fault !== FAULTS.checksum) sector.fault = fault;
      sector.fault ??= FAULTS.noData;
    }
  }

  /** Whether another pass has the same number in the same revolution. */
  #isElsewhere(pass: Pass, passes: readonly Pass[]): boolean {
    const near = SECTOR_BITS * (this.sectors.length - 0.7);
    return passes.some(
      (other) => other !== pass && other.sector === pass.sector && Math.abs(other.start - pass.start) < near,
    );
  }

  /** A pass can fail without leaving a trace. Then more than a revolution goes by without the sector. */
  #noteSilentRevolutions(bits: Bits, passes: readonly Pass[]): void {
    const longest = REVOLUTION_MARGIN * SECTOR_BITS * (this.sectors.length + 1);
    if (bits.count <= longest) return;
    this.sectors.forEach((sector, number) => {
      const starts = passes.filter((pass) => pass.sector === number && pass.content).map(({ start }) => start);
      sector.hasFailed ||= [...starts, bits.count].some((start, index) => start - (starts[index - 1] ?? 0) > longest);
    });
  }

  mend(number: number, contents: readonly Uint8Array[]): void {
    (this.sectors[number] as SectorTally).mended = contents;
  }

  /** The sectors that no pass has given. */
  missing(): number[] {
    const missing: number[] = [];
    this.sectors.forEach(({ copies, mended }, number) => {
      if (copies.length === 0 && mended.length === 0) missing.push(number);
    });
    return missing;
  }

  reading(number: number): SectorReading {
    const { copies, hasFailed, fault, mended } = this.sectors[number] as SectorTally;
    if (copies.length === 0) {
      const [content] = mended;
      if (!content) return { state: 'lost', fault };
      return mended.every((other) => areEqual(content, other))
        ? { state: 'mended', content }
        : { state: 'lost', fault: FAULTS.unstable };
    }
    if (copies.length === 1) return { state: hasFailed ? 'weak' : 'good', content: copies[0] };
    for (const content of copies.slice(0, MAX_COMPARED)) {
      const alike = copies.filter((other) => other === content || areEqual(content, other)).length;
      if (2 * alike > copies.length) return { state: hasFailed || alike < copies.length ? 'weak' : 'good', content };
    }
    return { state: 'lost', fault: FAULTS.unstable };
  }
}
