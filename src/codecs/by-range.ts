// A packed stream that is too large to hold. It is decoded once to verify it, noting the decoder's state at the start of
// each span, and then a span is decoded again whenever it is read.

import { asOnePiece } from '../base/bytes.js';
import { MfsError } from '../base/errors.js';
import type { UnpackBudget } from '../base/limits.js';
import type { ByteSource } from '../base/source.js';

/** A noted state takes up to 64 KiB, and a read decodes a whole span. */
export const SPAN_SIZE: number = 1024 * 1024;
const MAX_KEPT_BYTES = 8 * SPAN_SIZE;

export interface SpanDecoder {
  readonly isDone: boolean;
  /** How many packed bytes it has used. */
  readonly position: number;
  /** The next span, of about `SPAN_SIZE` bytes. */
  next(): Uint8Array;
  /** One that goes on from the same place. */
  copy(): SpanDecoder;
}

interface Span {
  start: number;
  end: number;
  decoder: SpanDecoder;
}

function indexOfSpanAt(spans: readonly Span[], offset: number): number {
  let [low, high] = [0, spans.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if ((spans[middle] as Span).end <= offset) low = middle + 1;
    else high = middle;
  }
  return low;
}

function sourceOver(spans: readonly Span[]): ByteSource {
  /** The one that was used last is at the end. */
  const kept = new Map<Span, Uint8Array>();
  let keptBytes = 0;
  const bytesOf = (span: Span): Uint8Array => {
    const bytes = kept.get(span) ?? span.decoder.copy().next();
    if (bytes.length !== span.end - span.start) throw new MfsError('EIO', 'the file has changed since it was opened');
    if (!kept.delete(span)) keptBytes += bytes.length;
    for (const [oldest, { length }] of kept) {
      if (keptBytes - bytes.length <= MAX_KEPT_BYTES) break;
      kept.delete(oldest);
      keptBytes -= length;
    }
    kept.set(span, bytes);
    return bytes;
  };
  const read = (offset: number, length: number): Uint8Array => {
    const touched = spans.slice(indexOfSpanAt(spans, offset), indexOfSpanAt(spans, offset + length - 1) + 1);
    return asOnePiece(
      touched.map((span) => bytesOf(span).subarray(Math.max(0, offset - span.start), offset + length - span.start)),
    );
  };
  return { size: spans.at(-1)?.end ?? 0, read };
}

/** `onSpan` sees all the bytes in order. Throws EFBIG, and whatever the decoder does. */
export function decodeByRange(
  decoder: SpanDecoder,
  statedSize: number,
  budget: UnpackBudget,
  onSpan?: (bytes: Uint8Array) => void,
): ByteSource {
  const charge = budget.startStream(statedSize);
  const spans: Span[] = [];
  // A span that ends in a fault is work too, so one is paid for beforehand.
  budget.spend(SPAN_SIZE);
  for (let start = 0; !decoder.isDone; ) {
    const before = decoder.copy();
    const bytes = decoder.next();
    spans.push({ start, end: start + bytes.length, decoder: before });
    start += bytes.length;
    charge(start, decoder.position);
    onSpan?.(bytes);
  }
  return sourceOver(spans);
}
