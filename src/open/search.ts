// The one search through a file's nesting, by content alone. It is lazy, and holds one archive member at a time.

import { attempt, ifPossible, MfsError, refusalOf } from '../base/errors.js';
import { lazy } from '../base/lazy.js';
import type { UnpackBudget } from '../base/limits.js';
import { type Disk, FLOPPY_SECTOR_COUNTS, SECTOR_SIZE } from '../disk/disk.js';
import { type ImageFile, notingParts, type OpenContext } from '../disk/disk-format.js';
import { openRaw, RAW } from '../disk/images/raw.js';
import { TAGGED_RAW } from '../disk/images/tagged-raw.js';
import type { TrackLayout } from '../disk/images/track-layouts.js';
import type { Wrapped } from '../volume/volume-format.js';
import {
  type DeadEnd,
  EVIDENCE,
  type Find,
  type FoundArchive,
  type FoundDisk,
  inside,
  isArchive,
  isDeadEnd,
  isDisk,
  type Place,
} from './finds.js';
import { describeUnknownFile, identifyForeignFile } from './foreign-files.js';
import { type AnyFileFormat, fileFormats } from './formats.js';
import { orFurtherOn, searchDisk, showsFileSystem } from './search-disk.js';
import { sight } from './sight.js';

interface SearchContext extends OpenContext {
  layout?: TrackLayout;
}

type Finds = Generator<Find, void>;

function evidenceOf(find: Find): number {
  if (isArchive(find)) return EVIDENCE.sound;
  if (isDeadEnd(find)) return EVIDENCE.container;
  return EVIDENCE[find.sighting?.recognition ?? (find.foreign && !find.isGuess ? 'foreign' : 'none')];
}

/** Runs `work`, and turns its failure into a dead end that names the layer. A limit ends the whole search instead. */
function orDeadEnd<T>(place: Place, work: () => T): T | DeadEnd {
  const result = attempt(work);
  if (!(result instanceof MfsError)) return result;
  const error = result.within(place.containers.join(' → '));
  if (result.code === 'EFBIG') throw error;
  return { ...place, error };
}

function* searchMembers({ archive, parts, ...outer }: FoundArchive, context: SearchContext): Finds {
  for (const path of archive.partsOfCds?.() ?? []) parts.add(path);
  for (const member of archive.members) {
    if (parts.has(member.path)) continue;
    const place = { ...outer, members: [...outer.members, member.path] };
    const folder = member.path.slice(0, member.path.lastIndexOf('/') + 1);
    const release = context.budget.hold(member.packedSize);
    const file = orDeadEnd(place, () => notingParts(member.open(), (name) => parts.add(folder + name)));
    let heldVolume = false;
    for (const find of 'error' in file ? [file] : searchFile(file, place, context)) {
      heldVolume ||= isDisk(find) && find.sighting !== undefined;
      yield find;
    }
    release(heldVolume);
  }
}

function* searchWrapped({ wrapped, asArchive }: Wrapped, place: Place, context: SearchContext): Finds {
  const isOutermost = place.members.length === 0;
  const wrapper =
    asArchive && isOutermost
      ? lazy((): FoundArchive => ({ archive: asArchive(), parts: new Set<string>(), isOneWrappedFile: true, ...place }))
      : undefined;
  for (const find of searchFile(wrapped, place, context)) {
    const isOwn = asArchive && !isArchive(find) && find.members.length === place.members.length;
    yield isOwn ? Object.assign(find, { isWrapped: true, wrapper }) : find;
  }
}

function* readAs(format: AnyFileFormat, file: ImageFile, outer: Place, context: SearchContext): Finds {
  const attempted = { containers: [...outer.containers, format.name], members: outer.members };
  const content = orDeadEnd(attempted, () => format.open(file, context));
  if (content === undefined) return;
  const place = inside(outer, format.name);
  if ('error' in content) yield content;
  else if ('disk' in content) {
    const finds = searchDisk(content, place, context.layout);
    // Bare sectors are searched further only once every container has had its turn.
    yield* format === RAW ? finds : orFurtherOn(finds, context.layout);
  } else if ('tracks' in content) {
    for (const { name, content: track } of content.tracks)
      yield* orFurtherOn(
        searchDisk(track, { ...place, members: [...place.members, name] }, context.layout),
        context.layout,
      );
  } else if ('wrapped' in content) yield* searchWrapped(content, place, context);
  else if (content.fileCount === 0) yield { ...place, error: refusalOf({ what: `an empty ${format.name} archive` }) };
  else {
    const found = { archive: content, parts: new Set<string>(), ...place };
    yield found;
    yield* searchMembers(found, context);
  }
}

/** The most that can be said of a file in which no format found anything. */
function nameUnreadFile(file: ImageFile, place: Place): Find {
  const known = identifyForeignFile(file);
  if (known) return { ...place, error: refusalOf(known) };
  const foreign = describeUnknownFile(file);
  const couldBeDisk =
    place.members.length === 0
      ? file.size > 0 && file.size % SECTOR_SIZE === 0
      : FLOPPY_SECTOR_COUNTS.includes(file.size / SECTOR_SIZE);
  return couldBeDisk
    ? { ...openRaw(file), ...inside(place, RAW.name), foreign, isGuess: true }
    : { error: refusalOf(foreign), isGuess: true, ...place };
}

/**
 * The rule that picks among readings. Boot blocks and Disk Copy names can hold anything, so no signature is believed
 * for itself. The first reading that is certain, or that leads to a sound volume or an archive's directory, wins at
 * once. Otherwise the one with the best evidence does: on a tie the first, but any container before bare sectors.
 */
function* searchFile(file: ImageFile, place: Place, context: SearchContext): Finds {
  let best: { finds: Find[]; score: number; format: AnyFileFormat } | undefined;
  for (const format of fileFormats()) {
    // A file whose first bytes are unreadable may still be a raw disk.
    const likelihood = ifPossible(() => format.probe(file));
    if (!likelihood) continue;
    const finds: Find[] = [];
    let evidence = 0;
    const reading = readAs(format, file, place, context);
    for (const find of reading) {
      finds.push(find);
      evidence = Math.max(evidence, evidenceOf(find));
      if (likelihood === 'possible' && evidence < EVIDENCE.sound) continue;
      yield* finds;
      yield* reading;
      return;
    }
    const score = format === RAW ? evidence - 0.5 : Math.max(evidence, EVIDENCE.container);
    if (finds.length > 0 && score > (best?.score ?? 0)) best = { finds, score, format };
  }
  const unread = best ? undefined : attempt(() => nameUnreadFile(file, place));
  const finds = unread ? [unread instanceof MfsError ? { ...place, error: unread } : unread] : (best?.finds ?? []);
  const [first] = finds;
  const isBare = best ? best.format === RAW : first && 'isGuess' in first;
  const bare = isBare ? ((best?.finds as FoundDisk[]) ?? [{ ...openRaw(file), ...inside(place, RAW.name) }]) : [];
  const moved = ifPossible(() => orFurtherOn(bare, context.layout, file)) ?? bare;
  yield* moved === bare ? finds : moved;
}

function recognises(file: ImageFile): boolean {
  // These two are possible for any file.
  const signed = [...fileFormats()].filter((format) => format !== RAW && format !== TAGGED_RAW);
  if (signed.some((format) => ifPossible(() => format.probe(file)))) return true;
  return showsFileSystem(openRaw(file).disk) || identifyForeignFile(file) !== undefined;
}

/** Everything in `file`, in stored order; never nothing. Throws EFBIG past a limit, and nothing else for bad input. */
export function search(file: ImageFile, budget: UnpackBudget, layout?: TrackLayout): Iterable<Find> {
  const holdsVolume = (disk: Disk): boolean => sight(disk)?.recognition === 'sound';
  return searchFile(file, { containers: [], members: [] }, { budget, holdsVolume, recognises, layout });
}
