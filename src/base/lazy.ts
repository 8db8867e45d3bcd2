/** Defers `compute` to its first use, and remembers the result. */
export function lazy<T>(compute: () => T): () => T {
  let cached: { value: T } | undefined;
  return (): T => {
    cached ??= { value: compute() };
    return cached.value;
  };
}
