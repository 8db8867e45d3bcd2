// Answers the page's requests.

import { damageOn } from '../../api/export-volume.js';
import { FIRST_FILE_ID } from '../../api/made-up-volume.js';
import { imageFileIn } from '../../api/open.js';
import { volumeOfForks } from '../../api/recover/plain-forks.js';
import type { Recovery } from '../../api/recover/recover.js';
import type { FileStat } from '../../api/volume-stat.js';
import { cached, groupBy } from '../../base/collections.js';
import { MfsError } from '../../base/errors.js';
import type { Damage } from '../../export/page/index-model.js';
import { encodingNamed } from '../../mac/encodings.js';
import type {
  Area,
  Converted,
  DiskRequest,
  Download,
  DownloadRequest,
  DroppedFile,
  ListedItem,
  Matches,
  Progress,
  Recovered,
  Service,
  Shown,
  Survey,
} from '../protocol.js';
import { type Item, type Settings, Shelf, type Showing } from '../shelf.js';
import { packDisk } from './disk-download.js';
import { pack } from './downloads.js';
import { sourcesOf } from './dropped-sources.js';
import { ShownVolume } from './shown-volume.js';
import { TextIndex } from './text-index.js';

/** Long work is cut into turns of this many milliseconds, so that a click need not wait for it. */
const TURN = 150;

/** The next values, for as long as one turn from the first of them. */
function takeTurn<T>(values: Iterator<T, unknown>): { taken: T[]; result?: { value: unknown } } {
  const taken: T[] = [];
  for (let end = Infinity; performance.now() < end; end = Math.min(end, performance.now() + TURN)) {
    const next = values.next();
    if (next.done) return { taken, result: next };
    taken.push(next.value);
  }
  return { taken };
}

const AREA_TITLES = { lost: 'Lost files', deleted: 'Deleted files' } as const;

export class Reader implements Service {
  readonly #onProgress: (progress: Progress) => void;
  readonly #shelf = new Shelf();
  readonly #items: Item[] = [];
  /** By an item's id and the settings that it was read with. */
  readonly #indexes = new Map<string, { volume?: string; index: TextIndex }>();
  #unlisted: Iterator<Item> = [].values();
  #opened: Showing | undefined;
  #areas: Partial<Record<Area, ShownVolume>> = {};
  #settings: Settings = {};
  #cancellations = 0;

  constructor(onProgress: (progress: Progress) => void) {
    this.#onProgress = onProgress;
  }

  drop(files: DroppedFile[]): void {
    this.#unlisted = this.#shelf.itemsIn(sourcesOf(files));
  }

  listMore(settings: Settings): ListedItem[] {
    return this.#listed(takeTurn(this.#unlisted).taken, settings);
  }

  labels({ encoding }: Settings): string[] {
    return this.#items.map((item) => item.naming(encodingNamed(encoding)).label);
  }

  survey(id: number, settings: Settings): Survey {
    const { image, check } = (this.#items[id] as Item).open(settings);
    const condition = check?.().condition;
    if (image instanceof MfsError) return { condition, refusal: image.reason };
    return { condition, name: image.name, fileCount: image.info().fileCount };
  }

  find(id: number, settings: Settings, query: string): Matches | undefined {
    const { volume, index } = cached(this.#indexes, JSON.stringify([id, settings]), () => {
      const { image } = (this.#items[id] as Item).open(settings);
      return image instanceof MfsError
        ? { index: new TextIndex() }
        : { volume: image.name, index: new TextIndex(image) };
    });
    return takeTurn(index.reading).result && { volume, matches: index.find(query), unread: index.unread };
  }

  open(id: number, settings: Settings): Shown {
    [this.#opened, this.#areas, this.#settings] = [undefined, {}, settings];
    this.#opened = (this.#items[id] as Item).open(settings);
    const { image, hasLayout = false, disk } = this.#opened;
    const isDisk = disk !== undefined;
    if (image instanceof MfsError) return { refusal: image.message, layers: [], hasLayout, isDisk };
    const files = new ShownVolume(image);
    this.#areas = { files };
    const layers = [...image.info().containers, image.filesystem];
    return { volume: files.exporter.describe(new Map()), layers, hasLayout, isDisk };
  }

  convert(area: Area, inodes: number[]): Map<number, Converted> {
    const volume = this.#area(area);
    function* previews(): Generator<[number, Converted]> {
      for (const inode of inodes) yield [inode, volume.preview(inode)];
    }
    return new Map(takeTurn(previews()).taken);
  }

  inspect(area: Area, inode: number): Converted & { stat: FileStat } {
    return this.#area(area).inspect(inode);
  }

  check(): Damage | undefined {
    const report = this.#opened?.check?.();
    return report && damageOn(this.#areas.files?.image, report);
  }

  recover(): Recovered[] | undefined {
    const all = this.#opened?.recover?.();
    return (
      all && [...groupBy(all, ({ facts }) => (facts.lost ? 'lost' : 'deleted'))].map((group) => this.#show(...group))
    );
  }

  #show(area: Recovered['area'], forks: readonly Recovery[]): Recovered {
    const shown = new ShownVolume(volumeOfForks(AREA_TITLES[area], forks, this.#settings.encoding), forks);
    this.#areas[area] = shown;
    const facts = forks.map(
      ({ facts: { complete, evidence } }, index) => [FIRST_FILE_ID + index, { complete, evidence }] as const,
    );
    return { area, volume: shown.exporter.describe(new Map()), forks: new Map(facts) };
  }

  enter(inode: number, settings: Settings): ListedItem[] {
    const volume = this.#area('files');
    const holder = { image: volume.image, node: volume.file(inode) };
    const { name, path, modified } = volume.image.stat(holder.node);
    const source = {
      file: imageFileIn(holder),
      name,
      path: volume.image.name + path,
      modified: new Date(modified),
      holder,
    };
    return this.#listed([...new Shelf().itemsIn([source])], settings);
  }

  async download(request: DownloadRequest): Promise<Download | undefined> {
    const volume = this.#area(request.area);
    const steps = pack(volume, request);
    const progress = { done: 0, total: volume.nodes.filter(({ kind }) => kind === 'file').length };
    for (
      const before = this.#cancellations;
      this.#cancellations === before;
      await new Promise((go) => setTimeout(go))
    ) {
      const { taken, result } = takeTurn(steps);
      if (result) return result.value as Download;
      progress.done += taken.length;
      this.#onProgress(progress);
    }
    return undefined;
  }

  downloadDisk(request: DiskRequest): Download {
    const disk = this.#opened?.disk;
    if (!disk) throw new MfsError('EBADF', 'the disk is closed');
    return packDisk(disk, request);
  }

  cancelDownloads(): void {
    this.#cancellations++;
  }

  #listed(items: readonly Item[], { encoding }: Settings): ListedItem[] {
    return items.map((item) => ({ id: this.#items.push(item) - 1, ...item.naming(encodingNamed(encoding)) }));
  }

  #area(area: Area): ShownVolume {
    const volume = this.#areas[area];
    if (!volume) throw new MfsError('EBADF', 'the volume is closed');
    return volume;
  }
}
