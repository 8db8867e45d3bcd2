// A resource fork states its own length, so its first sector shows whether it is where the directory says.

import { u32 } from '../base/bytes.js';
import { errorOf, type Finding, warningOf } from '../base/findings.js';
import { type Disk, SECTOR_SIZE } from '../disk/disk.js';
import { resourceForkLength } from '../mac/resource-fork.js';
import type { Fork } from './fork.js';
import { type FileEntry, filesLabelled, pathsIn, type Volume } from './volume.js';

interface Tested {
  fork: Fork;
  /** The length that its header states, if it has one. */
  stated?: number;
}

const HEADER_SIZE = 16;
/** So many forks speak for a large volume, whose first sectors are searched for their headers. */
const [SAMPLED_FORKS, SEARCHED_SECTORS] = [32, 2880];
const MAX_MAP_SIZE = 128 * 1024;
const MIN_MISPLACED = 2;

/** A map starts with a copy of the header. Without one, the fork may never have held resources. */
function endsInMap(fork: Fork): boolean {
  const start = Math.max(0, fork.size - MAX_MAP_SIZE);
  const { bytes } = fork.salvage(start);
  for (let at = 0; at + HEADER_SIZE < bytes.length; at++) {
    if (u32(bytes, at + 4) === start + at && resourceForkLength(bytes, at) !== undefined) return true;
  }
  return false;
}

/** How many of the forks without a header have one of just their length somewhere else. */
function countFoundElsewhere(disk: Disk, tested: readonly Tested[]): number {
  const count = Math.min(disk.sectorCount, SEARCHED_SECTORS);
  const { bytes } = disk.read(0, count);
  const lengths = new Set<number | undefined>();
  for (let at = 0; at < bytes.length; at += SECTOR_SIZE) lengths.add(resourceForkLength(bytes, at));
  for (const { stated } of tested) lengths.delete(stated);
  return tested.filter(({ stated, fork }) => stated === undefined && lengths.has(fork.size)).length;
}

/** Nothing if the fork is too short for a header, or its start is unreadable. */
function testHeader(volume: Volume, file: FileEntry): Tested[] {
  if (file.rsrc.length < SECTOR_SIZE / 2) return [];
  const fork = volume.fork(file, 'rsrc');
  const { bytes, holes } = fork.salvage(0, HEADER_SIZE);
  return holes.length === 0 ? [{ fork, stated: resourceForkLength(bytes) }] : [];
}

/** Warns of the files in `names` whose header is wrong. If most headers are elsewhere, no file can be relied on. */
export function checkResourceHeaders(volume: Volume & { disk: Disk }, names?: ReadonlySet<string>): Finding[] {
  const isWrong = ({ stated, fork }: Tested): boolean => (stated === undefined ? endsInMap(fork) : stated > fork.size);
  const own = (names ? filesLabelled(volume.tree(), names) : [])
    .filter(([, file]) => testHeader(volume, file).some(isWrong))
    .map(([label]) =>
      warningOf('resource-map', 'Its resource fork has no header that fits it, so it may hold wrong bytes.', label),
    );
  const tested: Tested[] = [];
  for (const [, file] of pathsIn(volume.tree())) if (tested.push(...testHeader(volume, file)) >= SAMPLED_FORKS) break;
  const headless = tested.filter(({ stated }) => stated === undefined).length;
  const areMostHeadless = headless >= MIN_MISPLACED && 2 * headless > tested.length;
  if (!areMostHeadless || countFoundElsewhere(volume.disk, tested) < MIN_MISPLACED) return own;
  const message = `${headless} of ${tested.length} resource forks are not where the directory says. The sectors are out of order, so any file may hold wrong bytes.`;
  return [{ ...errorOf('forks-misplaced', message), cost: 'anywhere' }, ...own];
}
