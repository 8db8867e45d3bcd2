// Groups volumes by their fingerprints.

import { cached, groupBy } from '../../base/collections.js';
import type { Fingerprint } from './fingerprint.js';

export type Compared = Pick<Fingerprint, 'sectors' | 'origin' | 'files' | 'isWhole'>;

export interface Group<Volume> {
  kind: 'sectors' | 'files' | 'subset' | 'similar';
  volumes: Volume[];
}

type Some<Volume> = [Volume, ...Volume[]];

/** Both are in rising order. */
function countShared(one: readonly number[], other: readonly number[]): number {
  let [shared, at] = [0, 0];
  for (const key of one) {
    while ((other[at] ?? Infinity) < key) at++;
    if (other[at] === key) shared++;
  }
  return shared;
}

/** An archive has no sectors, and so equals nothing in them. */
export function bySectors<Volume extends Compared>(volumes: readonly Volume[]): Some<Volume>[] {
  return [...groupBy(volumes, (volume) => volume.sectors ?? volume).values()];
}

/** What a damaged volume lacks is unknown, so it has the same files only as its exact copies. */
function byFiles<Volume extends Compared>(volumes: readonly Volume[]): Some<Volume>[] {
  const keyOf = (volume: Volume): unknown => (volume.isWhole ? volume.files.join() : (volume.sectors ?? volume));
  return [...groupBy(volumes, keyOf).values()];
}

/** Each set of equal volumes goes under the largest volume that holds all their files, and more. */
function subsets<Volume extends Compared>(sets: readonly Some<Volume>[]): Volume[][] {
  const largestFirst = sets.toSorted(([one], [other]) => other.files.length - one.files.length);
  const holdersOf = new Map<number, Volume[]>();
  const groups = new Map<Volume, Volume[]>();
  for (const set of largestFirst) {
    const [{ files }] = set;
    // Whatever holds them all holds the rarest.
    const candidates = files
      .map((key) => holdersOf.get(key) ?? [])
      .reduce((fewest, holders) => (holders.length < fewest.length ? holders : fewest));
    const holder = candidates.find((other) => countShared(files, other.files) === files.length);
    const group = holder && cached(groups, holder, () => [holder]);
    if (group) for (const volume of set) group.push(volume);
    else for (const key of files) cached(holdersOf, key, () => []).push(set[0]);
  }
  return [...groups.values()];
}

/** Joins the sets that come from one disk, and have over half of their files in common. */
function similar<Volume extends Compared>(sets: readonly Some<Volume>[]): Volume[][] {
  const areAlike = ([one]: Some<Volume>, [other]: Some<Volume>): boolean =>
    2 * countShared(one.files, other.files) > Math.max(one.files.length, other.files.length);
  return sets
    .reduce((clusters: Some<Volume>[][], set) => {
      const joined = clusters.filter((cluster) => cluster.some((other) => areAlike(set, other)));
      return [...clusters.filter((cluster) => !joined.includes(cluster)), [...joined.flat(), set]];
    }, [])
    .filter(({ length }) => length > 1)
    .map((cluster) => cluster.flat());
}

/** The groups of each kind in turn, closest first. A volume may be in one of each. Empty volumes are in none. */
export function groupCopies<Volume extends Compared>(all: readonly Volume[]): Group<Volume>[] {
  const volumes = all.filter(({ files }) => files.length > 0);
  const equalFiles = byFiles(volumes.filter(({ isWhole }) => isWhole));
  const ofOneDisk = [...groupBy(volumes, (volume) => volume.origin ?? volume).values()].filter(
    ({ length }) => length > 1,
  );
  const kinds: [Group<Volume>['kind'], Volume[][]][] = [
    ['sectors', bySectors(volumes).filter(({ length }) => length > 1)],
    ['files', equalFiles.filter((set) => bySectors(set).length > 1)],
    ['subset', subsets(equalFiles)],
    ['similar', ofOneDisk.flatMap((reads) => similar(byFiles(reads)))],
  ];
  return kinds.flatMap(([kind, groups]) => groups.map((group) => ({ kind, volumes: group })));
}
