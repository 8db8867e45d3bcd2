// Everything that can be shown of the files that were dropped.

import { checkOpened, type VolumeCheck, withArchive } from '../api/check.js';
import { isExportable, type LooseFile, mayBeLoose, readLoose, volumeOfFiles } from '../api/export-loose.js';
import { contentsOf, openChosen, type VolumeOptions } from '../api/open.js';
import type { Holder, OpenVolume } from '../api/open-volume.js';
import { plainFileOf } from '../api/plain-file.js';
import { type Recovery, recoverFile, recoverOpened } from '../api/recover/recover.js';
import { about, attempt, errno, ifPossible, MfsError } from '../base/errors.js';
import { lazy } from '../base/lazy.js';
import { counted } from '../base/phrases.js';
import { type ImageFile, notingParts } from '../disk/disk-format.js';
import { partsOfCds } from '../disk/images/cue-sheet.js';
import type { TrackLayout } from '../disk/images/track-layouts.js';
import type { Encoding } from '../mac/encodings.js';
import { chooseEach } from '../open/choose.js';
import type { Contents } from '../open/contents.js';
import { type DeadEnd, type FoundDisk, isArchive } from '../open/finds.js';
import type { Opened } from '../open/opened.js';

export interface Settings {
  encoding?: string;
  layout?: TrackLayout;
}

/** What there is to show of an item. A volume that is refused may still be checked, and searched for lost files. */
export interface Showing {
  image: OpenVolume | MfsError;
  /** Whether its track layout was a matter of evidence, or of choice. */
  hasLayout?: boolean;
  check?(): VolumeCheck;
  /** Set if it has sectors to save. */
  disk?: Opened<FoundDisk>;
  recover?(): Recovery[];
}

export interface Naming {
  label: string;
  /** The label's two parts. */
  name: string;
  place: string;
  /** True for an archive's own files, where the disks among them are items too. */
  isAside?: boolean;
}

/** One volume, one archive's own files, all the loose documents, or a file that is none of those. */
export interface Item {
  naming(encoding: Encoding): Naming;
  open(settings: Settings): Showing;
}

export interface Source {
  file: ImageFile;
  name: string;
  /** From what was dropped, with `/` between folders. */
  path: string;
  modified: Date;
  /** Set if it is a file of another volume. */
  holder?: Holder;
}

/** Where `relative` leads from the folder that `path` is in. */
export function pathBeside(path: string, relative: string): string {
  const names = path.split('/').slice(0, -1);
  for (const name of relative.split('/')) {
    if (name === '..' && names.length > 0) names.pop();
    else names.push(name);
  }
  return names.join('/');
}

function looseFileOf({ file, path, modified }: Source, encoding?: string): LooseFile {
  return readLoose(plainFileOf(file, path, modified), encoding);
}

function looseItem(sources: readonly Source[]): Item {
  const name = sources.length === 1 ? (sources[0] as Source).name : 'Documents';
  const open = ({ encoding }: Settings): OpenVolume =>
    volumeOfFiles(
      name,
      sources.map((source) => about(source.path, () => looseFileOf(source, encoding))),
      encoding,
    );
  const naming = { label: name, name, place: counted(sources.length, 'loose file') };
  return { naming: (): Naming => naming, open: (settings): Showing => ({ image: attempt(() => open(settings)) }) };
}

/** A member that would not open, beside others that are disks. */
function brokenItem({ path }: Source, { error, members }: DeadEnd): Item {
  const [name = path, place] = [members.at(-1), [path, ...members].join('/')];
  return {
    naming: (): Naming => ({ label: `${place} (not read)`, name, place }),
    open: (): Showing => ({ image: error.within(place) }),
  };
}

function isDocument(source: Source, refusal: MfsError): boolean {
  const read = lazy(() => looseFileOf(source));
  return ifPossible(() => mayBeLoose(refusal, read) && isExportable(read())) === true;
}

export class Shelf {
  /** The paths of files that are parts of another's image. */
  readonly #parts = new Set<string>();
  /** Only one file's search is kept, so that a folder of images is never all in memory. */
  #searched: { source: Source; layout?: TrackLayout; contents: Contents } | undefined;
  #reached: { source: Source; key: string; number: number; volumes: Iterator<Opened, void> } | undefined;

  /** Searches as far as it is read. Volumes come first, then documents, then what is refused. Never nothing. */
  *itemsIn(sources: readonly Source[]): Generator<Item, void> {
    const documents: Source[] = [];
    const refused: Item[] = [];
    const byPath = new Map(sources.map(({ path, file }) => [path, file]));
    for (const path of partsOfCds(byPath, (file) => file)) this.#parts.add(path);
    for (const source of sources) {
      if (this.#parts.has(source.path)) continue;
      const { refusal, count } = yield* this.#volumesIn(source);
      if (count > 0) yield* this.#contentsOf(source).brokenMembers.map((broken) => brokenItem(source, broken));
      if (refusal && isDocument(source, refusal)) documents.push(source);
      else if (refusal) refused.push(this.#refusedItem(source, refusal));
      if (ifPossible(() => this.#contentsOf(source).archive())) {
        yield* refusal ? refused.splice(-1) : [];
        const [label, isAside] = [`${source.path}: the archive’s own files`, count > 0 || refusal !== undefined];
        yield this.#item(source, undefined, (): Naming => ({ label, name: source.name, place: source.path, isAside }));
      }
    }
    if (documents.length > 0) yield looseItem(documents);
    yield* refused;
  }

  #contentsOf(source: Source, layout?: TrackLayout): Contents {
    if (this.#searched?.source !== source || this.#searched.layout !== layout) {
      const file = notingParts(source.file, (name) => this.#parts.add(pathBeside(source.path, name)));
      this.#searched = { source, layout, contents: contentsOf(file, { layout }) };
    }
    return this.#searched.contents;
  }

  /** Returns how many there were, and why there is none or the search stopped short. */
  *#volumesIn(source: Source): Generator<Item, { count: number; refusal?: MfsError }> {
    const volumes = chooseEach(this.#contentsOf(source), { filesystem: 'any' });
    for (let count = 0; ; count++) {
      const next = attempt(() => volumes.next().value);
      if (!next || next instanceof MfsError) return { count, refusal: next || undefined };
      const { found, number: volume } = next;
      if (isArchive(found)) return { count };
      const nameBytes = Uint8Array.from(found.sighting.nameBytes);
      const [{ filesystem }, place] = [found.sighting, [source.path, ...found.members].join('/')];
      yield this.#item(source, volume, (encoding): Naming => {
        const name = encoding.decode(nameBytes);
        return { label: `${name} (${filesystem}, in ${place})`, name, place };
      });
    }
  }

  /** With no `volume`, the item is the archive's own files. */
  #item(source: Source, volume: number | undefined, naming: Item['naming']): Item {
    const open = (settings: Settings): Showing => {
      const options = { ...settings, archive: volume === undefined, filesystem: 'any', folders: true } as const;
      const opened = attempt(() => about(source.path, () => this.#reach(source, options, volume ?? 1)));
      if (opened instanceof MfsError) return { image: opened, hasLayout: settings.layout !== undefined };
      return showingOf(opened, source, options);
    };
    return { naming, open };
  }

  /** Goes on from the volume that was reached last if it can, since a large archive is unpacked anew on each pass. */
  #reach(source: Source, options: VolumeOptions, number: number): Opened {
    const [key, last] = [JSON.stringify(options), this.#reached];
    const isOnTheWay = last?.source === source && last.key === key && last.number < number;
    const volumes = isOnTheWay ? last.volumes : chooseEach(this.#contentsOf(source, options.layout), options);
    this.#reached = undefined;
    for (let next = volumes.next(); !next.done; next = volumes.next()) {
      if (next.value.number !== number) continue;
      this.#reached = { source, key, number, volumes };
      return next.value;
    }
    throw errno('ENOENT');
  }

  #refusedItem({ name, path, file }: Source, refusal: MfsError): Item {
    const open = (settings: Settings): Showing => ({
      image: refusal.within(path),
      recover: (): Recovery[] =>
        refusal.code === 'EFBIG' ? [] : (ifPossible(() => recoverFile(file, settings)) ?? []),
    });
    return { naming: (): Naming => ({ label: `${path} (not read)`, name, place: path }), open };
  }
}

function showingOf(opened: Opened, { path, holder }: Source, options: VolumeOptions): Showing {
  const { found, contents } = opened;
  const image = attempt(() => about(path, () => openChosen(opened, options, { holder, label: path })));
  const disk = isArchive(found) ? undefined : found;
  if (disk?.undecided) return { image, hasLayout: true };
  return {
    image,
    hasLayout: options.layout !== undefined || found.containers.some((name) => name.endsWith(' layout')),
    check: (): VolumeCheck => (disk ? withArchive(checkOpened(opened), contents) : checkOpened(opened)),
    disk: disk && (opened as Opened<FoundDisk>),
    recover: disk ? (): Recovery[] => recoverOpened(opened, options) : undefined,
  };
}
