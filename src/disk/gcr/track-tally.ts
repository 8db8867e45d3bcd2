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

/** Each completes "sector N …". A later one says more than an earlier. */
const FAULTS = ['has no data field in the capture', 'is cut off in the capture', 'fails its checksum in the capture'];
const UNSTABLE = 'reads in different ways in the capture, each with a right checksum';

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
  /** An index of `FAULTS`. */
  fault: number;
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
      this.sectors.push({ copies: [], hasFailed: false, fault: -1, mended: [] });
    }
  }

  add(bits: Bits, passes: readonly Pass[]): void {
    for (const pass of passes) {
      const sector = this.sectors[pass.sector];
      if (!sector || (pass.track !== this.track && pass.track !== NO_ADDRESS)) continue;
      const isCut = pass.start + FIELD_BITS > bits.count;
      if (pass.track === NO_ADDRESS) {
        // The capture may have begun just after the address, and the number may be misread.
        sector.hasFailed ||= pass.start > SECTOR_BITS && !this.#isElsewhere(pass, passes);
      } else if (pass.content) {
        this.format = pass.format;
        sector.copies.push(pass.content);
      } else {
        this.format ||= pass.format;
        sector.hasFailed ||= !isCut;
        sector.fault = Math.max(sector.fault, pass.hasDataField ? 2 - Number(isCut) : 0);
      }
    }
    this.#noteSilentRevolutions(bits, passes);
  }

  /** `seam` repeats the ends of bits that were added already, so only the sectors still missing count. */
  addAcrossSeam(seam: Bits, passes: readonly Pass[]): void {
    const missing = this.missing();
    this.add(
      seam,
      passes.filter(({ sector, track }) => track === this.track && missing.includes(sector)),
    );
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
      if (!content) return { state: 'lost', fault: FAULTS[fault] };
      return mended.every((other) => areEqual(content, other))
        ? { state: 'mended', content }
        : { state: 'lost', fault: UNSTABLE };
    }
    if (copies.length === 1) return { state: hasFailed ? 'weak' : 'good', content: copies[0] };
    for (const content of copies.slice(0, MAX_COMPARED)) {
      const alike = copies.filter((other) => other === content || areEqual(content, other)).length;
      if (2 * alike > copies.length) return { state: hasFailed || alike < copies.length ? 'weak' : 'good', content };
    }
    return { state: 'lost', fault: UNSTABLE };
  }
}
