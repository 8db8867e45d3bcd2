// A KryoFlux capture is a set of files, one for each track: "track00.0.raw", "track00.1.raw" and so on.

const STREAM_NAME = /\d\d\.[01](\.raw)$/i;

/** What the names in a set have in common. Undefined if `name` is not like a stream's. */
export function streamSetOf(name: string): string | undefined {
  const end = name.search(STREAM_NAME);
  return end < 0 ? undefined : name.slice(0, end);
}

/** The name of a track's stream in the set that `member` is in. */
export function streamName(member: string, cylinder: number, side: number): string {
  return member.replace(STREAM_NAME, `${String(cylinder).padStart(2, '0')}.${side}$1`);
}
