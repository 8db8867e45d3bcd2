// Everything that can be shown of the files that were dropped.

import { checkFound, type VolumeCheck, withFindings } from '../api/check.js';
import { isExportable, volumeOfFiles } from '../api/export-loose.js';
import type { RecoveredFork } from '../api/mfs/making.js';
import { recoverDisk, recoverImage } from '../api/mfs/whole-image.js';
import { choiceOf, contentsOf, openFound, type VolumeOptions } from '../api/open.js';
import type { Holder, OpenVolume } from '../api/open-volume.js';
import { about, attempt, ifPossible, MfsError } from '../base/errors.js';
import type { ByteSource } from '../base/source.js';
import { type ImageFile, imageFileOf } from '../disk/disk-format.js';
import type { TrackLayout } from '../disk/images/track-layouts.js';
import type { Encoding } from '../mac/encodings.js';
import { chooseVolume, type FoundVolume, isMfs } from '../open/choose.js';
import type { Contents } from '../open/contents.js';
import { isArchive } from '../open/finds.js';
import { type NamedFile, readLoose } from './loose.js';

export interface Settings {
  encoding?: string;
  layout?: TrackLayout;
}

/** What there is to show of an item. A volume that is refused may still be checked, and searched for lost files. */
export interface Opened {
  image: OpenVolume | MfsError;
  /** Whether its track layout was a matter of evidence, or of choice. */
  hasLayout?: boolean;
  check?(): VolumeCheck;
  recover?(): RecoveredFork[];
}

/** One volume, one archive's own files, all the loose documents, or a file that is none of those. */
export interface Item {
  label(encoding: Encoding): string;
  open(settings: Settings): Opened;
}

export interface Source extends NamedFile {
  /** Set if it is a file of another volume. */
  holder?: Holder;
}

/** The file, and `onPart` hears of each neighbour that turns out to belong to it. */
export function notingParts(file: ImageFile, onPart: (name: string, part: ByteSource) => void): ImageFile {
  const neighbour = (name: string): ByteSource | undefined => {
    const part = file.neighbour?.(name);
    if (part) onPart(name, part);
    return part;
  };
  return imageFileOf(file, { ...file, neighbour });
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

function looseItem(sources: readonly Source[]): Item {
  const name = sources.length === 1 ? (sources[0] as Source).name : 'Documents';
  const open = ({ encoding }: Settings): OpenVolume =>
    volumeOfFiles(
      name,
      sources.map((source) => about(source.path, () => readLoose(source, encoding))),
      encoding,
    );
  return { label: (): string => name, open: (settings): Opened => ({ image: attempt(() => open(settings)) }) };
}

/** Damage in anything but a wrapped document may be a disk's, and must not pass for a file with no converter. */
function isDocument(source: Source, refusal: MfsError): boolean {
  const loose = refusal.code === 'EFTYPE' || refusal.code === 'EIO' ? ifPossible(() => readLoose(source)) : undefined;
  return loose !== undefined && (refusal.code === 'EFTYPE' || 'statedLengths' in loose) && isExportable(loose);
}

export class Shelf {
  /** The paths of files that are parts of another's image. */
  readonly #parts = new Set<string>();
  /** Only one file's search is kept, so that a folder of images is never all in memory. */
  #searched: { source: Source; layout?: TrackLayout; contents: Contents } | undefined;

  /** Searches as far as it is read. Volumes come first, then documents, then what is refused. Never nothing. */
  *itemsIn(sources: readonly Source[]): Generator<Item, void> {
    const documents: Source[] = [];
    const refused: Item[] = [];
    for (const source of sources) {
      if (this.#parts.has(source.path)) continue;
      const refusal = yield* this.#volumesIn(source);
      if (refusal && isDocument(source, refusal)) documents.push(source);
      else if (refusal) refused.push(this.#refusedItem(source, refusal));
      if (ifPossible(() => this.#contentsOf(source).archive())) {
        yield* refusal ? refused.splice(-1) : [];
        yield this.#item(source, { archive: true }, (): string => `${source.path}: the archive’s own files`);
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

  /** Returns why there is no volume, or why the search stopped short. */
  *#volumesIn(source: Source): Generator<Item, MfsError | undefined> {
    const contents = this.#contentsOf(source);
    const volumes = contents.volumes('any');
    for (let volume = 1; ; volume++) {
      const next = attempt(() => volumes.next().value);
      if (next instanceof MfsError) return next;
      if (!next) {
        const chosen = volume === 1 && attempt(() => chooseVolume(contents, choiceOf({ filesystem: 'any' })));
        return chosen instanceof MfsError ? chosen : undefined;
      }
      const nameBytes = Uint8Array.from(next.sighting.nameBytes);
      const place = `${next.sighting.filesystem}, in ${[source.path, ...next.members].join('/')}`;
      yield this.#item(source, { volume }, (encoding): string => `${encoding.decode(nameBytes)} (${place})`);
    }
  }

  #item(source: Source, choice: VolumeOptions, label: Item['label']): Item {
    const open = (settings: Settings): Opened => {
      const options = { ...settings, ...choice, filesystem: 'any', folders: true } as const;
      const contents = this.#contentsOf(source, settings.layout);
      const found = attempt(() => about(source.path, () => chooseVolume(contents, choiceOf(options))));
      if (found instanceof MfsError) return { image: found, hasLayout: settings.layout !== undefined };
      return openedFrom(found, contents, source, options);
    };
    return { label, open };
  }

  #refusedItem({ path, file }: Source, refusal: MfsError): Item {
    const open = (settings: Settings): Opened => ({
      image: refusal.within(path),
      recover: (): RecoveredFork[] =>
        refusal.code === 'EFBIG' ? [] : (ifPossible(() => recoverImage(file, settings)) ?? []),
    });
    return { label: (): string => `${path} (not read)`, open };
  }
}

function openedFrom(found: FoundVolume, contents: Contents, { path, holder }: Source, options: VolumeOptions): Opened {
  const image = attempt(() => about(path, () => openFound(found, options, { holder, label: path })));
  const disk = isArchive(found) ? undefined : found;
  if (disk?.undecided) return { image, hasLayout: true };
  return {
    image,
    hasLayout: options.layout !== undefined || found.containers.some((name) => name.endsWith(' layout')),
    check: (): VolumeCheck => withFindings(checkFound(found, options), disk ? contents.archiveFindings() : []),
    recover: disk && isMfs(disk) ? (): RecoveredFork[] => recoverDisk(disk, options) : undefined,
  };
}
