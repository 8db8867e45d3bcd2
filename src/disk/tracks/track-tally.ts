// What all the passes over one track add up to.

import { areEqual } from '../../base/bytes.js';
import { SECTOR_SIZE, sectorIn, TAG_SIZE, tagIn } from '../disk.js';
import type { SectorState } from '../disk-format.js';
import type { Bits } from './bits.js';
import { type Content, NO_ADDRESS, type Pass, type Recording } from './recording.js';

/** How much longer than is usual a revolution may be. */
const REVOLUTION_MARGIN = 1.15;
/** A sector with more different contents than this has no majority worth looking for. */
const MAX_RIVALS = 8;

/** Each completes "sector N …". */
const FAULTS = {
  noData: 'has no data field in the capture',
  cut: 'is cut off in the capture',
  checksum: 'fails its checksum in the capture',
  unstable: 'reads in different ways in the capture, each with a right checksum',
} as const;

/** What is kept of a sector only once something has gone wrong with it. */
interface Trouble {
  hasFailed?: boolean;
  isMended?: boolean;
  fault?: string;
  /** Intact contents other than the one that most passes gave, and how many gave each. */
  rivals: { content: Content; count: number }[];
}

function copyOf({ tag, data }: Content): Content {
  return { tag: tag.slice(), data: data.slice() };
}

function areAlike(one: Content, other: Content): boolean {
  return areEqual(one.data, other.data) && areEqual(one.tag, other.tag);
}

export class TrackTally {
  readonly recording: Recording;
  readonly track: number;
  readonly sectorCount: number;
  /** The sectors and their tags. Those that are lost may hold anything. */
  readonly data: Uint8Array;
  readonly tags: Uint8Array;
  /** The format byte of its addresses. */
  format = 0;
  /** By sector, how many passes gave the content that is kept. */
  readonly #agreeing: number[];
  readonly #troubles: (Trouble | undefined)[] = [];

  constructor(recording: Recording, track: number) {
    this.recording = recording;
    this.track = track;
    this.sectorCount = recording.sectorsPerTrack(track >> 1);
    const space = new Uint8Array(this.sectorCount * (SECTOR_SIZE + TAG_SIZE));
    this.data = space.subarray(0, this.sectorCount * SECTOR_SIZE);
    this.tags = space.subarray(this.data.length);
    this.#agreeing = new Array(this.sectorCount).fill(0);
  }

  add(bits: Bits, passes: readonly Pass[]): void {
    const read = this.recording.contentReader(bits);
    for (let index = 0; index < passes.length; index++) {
      const pass = passes[index] as Pass;
      if (pass.sector >= this.sectorCount) continue;
      if (pass.track === this.track) {
        const isIntact = this.#record(bits, pass, read(pass));
        if (!isIntact && pass.start + this.recording.fieldBits <= bits.count)
          this.#troubleOf(pass.sector).hasFailed = true;
      } else if (
        pass.track === NO_ADDRESS &&
        pass.start > this.recording.sectorBits &&
        !this.#isElsewhere(pass, passes)
      ) {
        // Any earlier, the capture may have begun just after the address.
        this.#troubleOf(pass.sector).hasFailed = true;
      }
    }
    this.#noteSilentRevolutions(bits, passes);
  }

  /** `seam` repeats the ends of bits that were added already. A failure there may be the fault of the join. */
  addAcrossSeam(seam: Bits, passes: readonly Pass[]): void {
    const read = this.recording.contentReader(seam);
    for (const pass of passes) {
      if (pass.track === this.track && this.#agreeing[pass.sector] === 0) this.#record(seam, pass, read(pass));
    }
  }

  /** Takes the missing sectors that two or more plain passes of another reading give, all alike. They are no guess. */
  addRepeated(captures: readonly Bits[]): void {
    const other = new TrackTally(this.recording, this.track);
    for (const bits of captures) other.add(bits, this.recording.readPasses(bits));
    this.format ||= other.format;
    for (const sector of this.missing()) {
      const count = other.#agreeing[sector] as number;
      if (count < 2 || other.#troubles[sector]?.rivals.length) continue;
      this.#keep(sector, { data: sectorIn(other.data, sector), tag: tagIn(other.tags, sector) }, count);
      this.#troubleOf(sector).hasFailed = true;
    }
  }

  addMended(sector: number, content: Content): void {
    this.#troubleOf(sector).isMended = true;
    this.#count(sector, content);
  }

  /** The sectors that no pass has given. */
  missing(): number[] {
    return this.#agreeing.includes(0) ? this.#agreeing.flatMap((count, sector) => (count > 0 ? [] : sector)) : [];
  }

  /** The sectors that one pass gave and others failed to. */
  givenOnce(): number[] {
    return this.#troubles.flatMap((trouble, sector) =>
      trouble?.hasFailed && this.#agreeing[sector] === 1 ? sector : [],
    );
  }

  forget(sector: number): void {
    this.#agreeing[sector] = 0;
  }

  stateOf(sector: number): SectorState {
    const agreeing = this.#agreeing[sector] as number;
    const trouble = this.#troubles[sector];
    if (agreeing === 0 || !trouble) return agreeing === 0 ? 'lost' : 'good';
    const disagreeing = trouble.rivals.reduce((sum, { count }) => sum + count, 0);
    if (trouble.isMended) return disagreeing > 0 ? 'lost' : 'mended';
    if (disagreeing >= agreeing) return 'lost';
    return trouble.hasFailed || disagreeing > 0 ? 'weak' : 'good';
  }

  /** Why a lost sector is lost, unless there is no trace of it. */
  faultOf(sector: number): string | undefined {
    return this.#agreeing[sector] ? FAULTS.unstable : this.#troubles[sector]?.fault;
  }

  #troubleOf(sector: number): Trouble {
    this.#troubles[sector] ??= { rivals: [] };
    return this.#troubles[sector];
  }

  #record(bits: Bits, pass: Pass, content: Content | undefined): boolean {
    this.format ||= pass.format;
    if (content) {
      this.#count(pass.sector, content);
      return true;
    }
    const trouble = this.#troubleOf(pass.sector);
    const fault = pass.start + this.recording.fieldBits > bits.count ? FAULTS.cut : FAULTS.checksum;
    if (pass.hasDataField && trouble.fault !== FAULTS.checksum) trouble.fault = fault;
    trouble.fault ??= FAULTS.noData;
    return false;
  }

  #keep(sector: number, { data, tag }: Content, count: number): void {
    this.data.set(data, sector * SECTOR_SIZE);
    this.tags.set(tag, sector * TAG_SIZE);
    this.#agreeing[sector] = count;
  }

  #count(sector: number, content: Content): void {
    const agreeing = this.#agreeing[sector] as number;
    const kept = agreeing > 0 && { data: sectorIn(this.data, sector), tag: tagIn(this.tags, sector) };
    if (!kept || areAlike(kept, content)) {
      this.#keep(sector, content, agreeing + 1);
      return;
    }
    const { rivals } = this.#troubleOf(sector);
    const rival = rivals.slice(0, MAX_RIVALS).find((other) => areAlike(other.content, content));
    if (!rival) {
      rivals.push({ content: copyOf(content), count: 1 });
    } else if (++rival.count > agreeing) {
      Object.assign(rival, { content: copyOf(kept), count: agreeing });
      this.#keep(sector, content, agreeing + 1);
    }
  }

  /** Whether another pass has the same number in the same revolution, so that this one's may be misread. */
  #isElsewhere(pass: Pass, passes: readonly Pass[]): boolean {
    const near = this.recording.sectorBits * (this.sectorCount - 0.7);
    return passes.some(
      (other) => other !== pass && other.sector === pass.sector && Math.abs(other.start - pass.start) < near,
    );
  }

  /** A pass can fail without leaving a trace. Then more than a revolution goes by without the sector. */
  #noteSilentRevolutions(bits: Bits, passes: readonly Pass[]): void {
    const longest = REVOLUTION_MARGIN * this.recording.sectorBits * (this.sectorCount + 1);
    if (bits.count <= longest) return;
    for (let sector = 0; sector < this.sectorCount; sector++) {
      const starts = passes.filter((pass) => pass.sector === sector).map(({ start }) => start);
      const isSilent = [...starts, bits.count].some((start, index) => start - (starts[index - 1] ?? 0) > longest);
      if (isSilent) this.#troubleOf(sector).hasFailed = true;
    }
  }
}
