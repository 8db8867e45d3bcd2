// A deflated stream that is too large to hold. It is inflated once to verify it, noting the decoder's state at the start
// of each span, and then a span is inflated again whenever it is read.

import { asOnePiece } from '../base/bytes.js';
import type { UnpackBudget } from '../base/limits.js';
import type { ByteSource } from '../base/source.js';
import { type DeflateFormat, Inflater } from './inflate.js';

/** A noted state takes about 40 KiB. */
const SPAN_SIZE = 1024 * 1024;
const MOST_KEPT_SPANS = 8;

/** `onPiece` sees all the bytes in order, and may keep none. Throws EIO or EFBIG. */
export function inflateByRange(
  source: ByteSource,
  format: DeflateFormat,
  budget: UnpackBudget,
  onPiece?: (piece: Uint8Array) => void,
): ByteSource {
  const [inflater, charge, scratch] = [new Inflater(source, format), budget.startStream(), new Uint8Array(SPAN_SIZE)];
  const starts: Inflater[] = [];
  let size = 0;
  while (!inflater.isDone) {
    starts.push(inflater.copy());
    const piece = inflater.fill(scratch, (more) => {
      size += more;
      charge(size, inflater.position);
    });
    onPiece?.(piece);
  }
  /** The one that was used last is at the end. */
  const kept = new Map<number, Uint8Array>();
  const spanAt = (index: number): Uint8Array => {
    const span = kept.get(index) ?? (starts[index] as Inflater).copy().fill(new Uint8Array(SPAN_SIZE));
    kept.delete(index);
    kept.set(index, span);
    if (kept.size > MOST_KEPT_SPANS) kept.delete(kept.keys().next().value as number);
    return span;
  };
  const read = (offset: number, length: number): Uint8Array => {
    const end = Math.min(size, offset + length);
    const parts: Uint8Array[] = [];
    for (let start = offset - (offset % SPAN_SIZE); start < end; start += SPAN_SIZE) {
      parts.push(spanAt(start / SPAN_SIZE).subarray(Math.max(0, offset - start), end - start));
    }
    return asOnePiece(parts);
  };
  return { size, read };
}
