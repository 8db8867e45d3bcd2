// The adaptive arithmetic coding under StuffIt's method 15.

import { resized } from '../base/bytes.js';

const CODE_BITS = 26;
const FULL_RANGE = 1 << (CODE_BITS - 1);
const GROUP_BITS = 3;

/** How often each symbol has been seen lately. */
export class Model {
  readonly counts: Int32Array;
  /** The sums of eight counts each, which shorten the search among 128 symbols. */
  readonly groupCounts: Int32Array;
  total = 0;
  readonly #increment: number;
  readonly #maxTotal: number;

  constructor(symbolCount: number, increment: number, maxTotal: number) {
    this.counts = new Int32Array(symbolCount).fill(2 * increment);
    this.groupCounts = new Int32Array(((symbolCount - 1) >> GROUP_BITS) + 1);
    this.#increment = increment;
    this.#maxTotal = maxTotal;
    this.#halve();
  }

  copy(): Model {
    const copy = new Model(this.counts.length, this.#increment, this.#maxTotal);
    copy.counts.set(this.counts);
    copy.groupCounts.set(this.groupCounts);
    copy.total = this.total;
    return copy;
  }

  count(symbol: number): void {
    (this.counts[symbol] as number) += this.#increment;
    (this.groupCounts[symbol >> GROUP_BITS] as number) += this.#increment;
    this.total += this.#increment;
    if (this.total > this.#maxTotal) this.#halve();
  }

  #halve(): void {
    this.groupCounts.fill(0);
    this.total = 0;
    for (let symbol = 0; symbol < this.counts.length; symbol++) {
      const count = ((this.counts[symbol] as number) + 1) >> 1;
      this.counts[symbol] = count;
      (this.groupCounts[symbol >> GROUP_BITS] as number) += count;
      this.total += count;
    }
  }
}

export interface CoderState {
  bitPosition: number;
  range: number;
  code: number;
}

export class ArithmeticDecoder {
  /** Of its input, in bytes. */
  readonly size: number;
  readonly #view: DataView;
  #bitPosition = 0;
  #range = FULL_RANGE;
  #code: number;

  constructor(packed: Uint8Array, resumed?: CoderState) {
    this.size = packed.length;
    this.#view = new DataView(resized(packed, packed.length + 3).buffer);
    this.#bitPosition = resumed?.bitPosition ?? 0;
    this.#range = resumed?.range ?? FULL_RANGE;
    this.#code = resumed?.code ?? this.#readBits(CODE_BITS);
  }

  get state(): CoderState {
    return { bitPosition: this.#bitPosition, range: this.#range, code: this.#code };
  }

  /** True once a symbol has depended on bits that the input does not have. */
  get isOverrun(): boolean {
    return this.#bitPosition > 8 * this.size;
  }

  decode(model: Model): number {
    const { counts, groupCounts, total } = model;
    const unit = (this.#range / total) | 0;
    // The last symbol also takes what the division leaves over.
    const target = Math.min((this.#code / unit) | 0, total - 1);
    let below = 0;
    let group = 0;
    while (below + (groupCounts[group] as number) <= target) below += groupCounts[group++] as number;
    let symbol = group << GROUP_BITS;
    while (below + (counts[symbol] as number) <= target) below += counts[symbol++] as number;

    const range = symbol === counts.length - 1 ? this.#range - unit * below : unit * (counts[symbol] as number);
    const shift = Math.clz32(range - 1) - Math.clz32(FULL_RANGE - 1);
    this.#range = range << shift;
    this.#code = (((this.#code - unit * below) << shift) | this.#readBits(shift)) & ((1 << CODE_BITS) - 1);
    model.count(symbol);
    return symbol;
  }

  #readBits(width: number): number {
    const at = this.#bitPosition >>> 3;
    const window = at < this.size ? this.#view.getInt32(at) << (this.#bitPosition & 7) : 0;
    this.#bitPosition += width;
    return (window >>> 1) >> (31 - width);
  }
}
