export function areEqual(one: Uint8Array, other: Uint8Array): boolean {
  if (one.length !== other.length) return false;
  for (let at = 0; at < one.length; at++) if (one[at] !== other[at]) return false;
  return true;
}

/** On a tie, the first to get that far. */
export function commonest(numbers: readonly number[]): number | undefined {
  const counts = new Map<number, number>();
  let [best, most] = [numbers[0], 0];
  for (const number of numbers) {
    const count = (counts.get(number) ?? 0) + 1;
    counts.set(number, count);
    if (count > most) {
      best = number;
      most = count;
    }
  }
  return best;
}
