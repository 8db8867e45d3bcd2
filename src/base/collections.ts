/** Groups items by key, keeping the order of both. `Map.groupBy` needs Node 21. */
export function groupBy<Item, Key>(items: Iterable<Item>, keyOf: (item: Item) => Key): Map<Key, [Item, ...Item[]]> {
  const groups = new Map<Key, [Item, ...Item[]]>();
  for (const item of items) {
    const key = keyOf(item);
    const group = groups.get(key);
    if (group) group.push(item);
    else groups.set(key, [item]);
  }
  return groups;
}

/** The value that `cache` has for `key`. It is computed and stored the first time, even if it is undefined. */
export function cached<Key, Value>(cache: Map<Key, Value>, key: Key, compute: () => Value): Value {
  if (!cache.has(key)) cache.set(key, compute());
  return cache.get(key) as Value;
}

/** The `count` integers that start at `first`. */
export function range(first: number, count: number): number[] {
  const numbers: number[] = [];
  for (let index = 0; index + 1 <= count; index++) numbers.push(first + index);
  return numbers;
}

export interface Run {
  first: number;
  count: number;
}

/** Joins each stretch of consecutive numbers, in the order given. */
export function runsOf(numbers: Iterable<number>): Run[] {
  const runs: Run[] = [];
  for (const number of numbers) {
    const last = runs.at(-1);
    if (last && last.first + last.count === number) last.count++;
    else runs.push({ first: number, count: 1 });
  }
  return runs;
}

/** The number that occurs most. On a tie, the first to get that far. */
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

/** Adds `item`, and says whether it was not there before. */
export function isNewIn<Item>(seen: Set<Item>, item: Item): boolean {
  return seen.size < seen.add(item).size;
}

/** `compute`, run once for each key. */
export function memoised<Key, Value>(compute: (key: Key) => Value): (key: Key) => Value {
  const cache = new Map<Key, Value>();
  return (key): Value => cached(cache, key, () => compute(key));
}
