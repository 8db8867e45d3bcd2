import { groupBy, runsOf } from '../../../base/collections.js';
import { counted, numbered } from '../../../base/phrases.js';
import { readTag } from '../tags.js';
import type { Candidate } from './candidate.js';

/**
 * Groups sectors into forks by their tags. Where a fork was written twice, the newer sector wins.
 * A tag is junk if its index is one that no fork of `maxSectors` could have.
 */
export function candidatesFromTags(tags: Uint8Array, sectors: Iterable<number>, maxSectors: number): Candidate[] {
  const tagged = [...sectors]
    .map((sector) => ({ sector, ...readTag(tags, sector) }))
    .filter(({ fileNumber, index }) => fileNumber !== 0 && index < maxSectors);
  return [...groupBy(tagged, ({ fileNumber, fork }) => `${fileNumber} ${fork}`).values()].map((group) => {
    const oldestFirst = group.toSorted((one, other) => one.index - other.index || one.written - other.written);
    const newest = new Map(oldestFirst.map(({ index, sector }) => [index, sector]));
    const used = [...newest.values()];
    const evidence = [`tags on ${numbered('sector', used)} (${counted(runsOf(used).length, 'run')})`];
    if (group.length > used.length) evidence.push(`${counted(group.length - used.length, 'older sector')} set aside`);
    return {
      source: 'tags',
      fileNumber: group[0].fileNumber,
      fork: group[0].fork,
      sectors: newest,
      evidence,
      doubts: [],
    };
  });
}
